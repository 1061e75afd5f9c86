"""Campaigns draw from all that the loader accepts. Each bound that they do not reach is named."""

from collections import defaultdict
from typing import get_args

import pytest
from annotated_types import Ge, Le
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hil._campaign.scenarios import numbered_scenario
from hil._scenario import ScenarioFile, faults, load_scenario, temporary_scenario
from railway._files import MIN_KMH
from railway._track import MAX_KMH, MAX_PERMILLE
from wayside._control_room.order_book import _KINDS as ORDERS

LINES, GRAPHS = 2500, 400

#: Places are bounded by their line, and not by their own range.
PLACES = ("from_m", "to_m", "at_m", "start_m", "front_m", "sites_m", "signals_m", "balises_m")

#: By reason, the ends of ranges that are left out. A key with no end stands for both.
LEFT_OUT = {
    "it only makes a run wait": (
        *("duration_s", "fault.at_s most", "fault.for_s most", "fault.forecast_s most"),
        *("fault.delay_s most", "order.at_s most", "order.for_s most", "train.enter_s most"),
        *("train.stay_s", "train.dwell_s most", "train.calls.dwell_s"),
        *("train.calls.depart_s most", "train.calls.pass_s most"),
    ),
    "no seed is nearer to an edge than another": ("seed",),
    "it changes only the clock, the delays or what a feed's stops are matched to": (
        *("start_time", "train.calls.arrive_s"),
        *("network.stations.platforms.lat", "network.stations.platforms.lon"),
    ),
    "a series is the same as its trains written out": ("train.count", "train.every_s"),
    "it changes only the figures for energy": ("train.efficiency",),
    "it is outside the fault envelope": ("fault.fraction most", "adhesion.mu"),
    "too little leaves the line uncovered, so it is left to be planned": ("radio.power_dbm",),
    "a track must have room for it, and those of a network are short": (
        *("points.length_m most", "points.fouling_m most"),
        *("network.nodes.length_m most", "network.nodes.fouling_m most"),
    ),
    "it is a short way to write what is drawn in full": (
        *("line.before_start_m", "line.beyond_end_m", "network.kmh", "network.edges.permille"),
    ),
    "a run on a graph would take hours, and lines try the same": (
        *("network.edges.kmh least", "network.edges.length_m most", "train.laps most"),
    ),
    "no generated train could stop from that speed in time": ("train.start_kmh most",),
}


def ranges(annotation, path, marks=()):
    """Each key below a type, with each end of its range."""
    for mark in marks:
        if isinstance(mark, FieldInfo):
            yield from ranges(None, path, mark.metadata)
        elif isinstance(mark, Ge):
            yield f"{path} least", mark.ge
        elif isinstance(mark, Le):
            yield f"{path} most", mark.le
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            if name not in (*PLACES, "gravity", "controllers"):
                yield from ranges(field.annotation, f"{path}.{name}".strip("."), field.metadata)
    for part in get_args(annotation):
        yield from ranges(part, path, [part])


def numbers(value, path):
    if isinstance(value, dict):
        for name, each in value.items():
            yield from numbers(each, f"{path}.{name}".strip("."))
    elif isinstance(value, list):
        for each in value:
            yield from numbers(each, path)
    elif isinstance(value, int | float):
        yield path, value


def loaders_bounds():
    bounds = dict(ranges(ScenarioFile, ""))
    for kind, model in faults.KINDS.items():
        if kind not in ("brake_weak", "load", "brake_strong", "vehicle_stall"):  # see below
            bounds |= ranges(model, "fault")
    for model in ORDERS.values():
        bounds |= ranges(model, "order")
    del bounds["fault.station least"]  # a number, and no quantity
    for key in ("block_m least", "block_m most"):
        del bounds[f"control.{key}"]  # a zone over the whole line is the same
    return bounds | {
        "line.speed_limits.kmh least": MIN_KMH,
        "line.speed_limits.kmh most": MAX_KMH,
        "line.gradients.permille least": -MAX_PERMILLE,
        "line.gradients.permille most": MAX_PERMILLE,
    }


@pytest.fixture(scope="module")
def documents():
    lines = [numbered_scenario(1, number, 1) for number in range(LINES)]
    return [*lines, *(numbered_scenario(1, 3 * number) for number in range(GRAPHS))]


def test_every_bound_of_the_loader_is_drawn_or_else_named(documents):
    drawn = defaultdict(set)
    for path, value in numbers(documents, ""):
        drawn[path].add(value)
    named = {key for keys in LEFT_OUT.values() for key in keys}
    missed = {key for key, bound in loaders_bounds().items() if bound not in drawn[key.split()[0]]}
    assert {key for key in missed if named.isdisjoint({key, key.split()[0]})} == set()
    assert named - missed - {key.split()[0] for key in missed} == set()


def test_loads_and_brakes_are_drawn_to_the_ends_of_the_envelope_and_no_further(documents):
    drawn = [fault for document in documents for fault in document["fault"]]
    for kind, ends in (("load", (0.7, 1.3)), ("brake_strong", (1, 1.5))):
        factors = [fault["factor"] for fault in drawn if fault["kind"] == kind]
        assert (min(factors), max(factors)) == ends
    assert {fault["kind"] for fault in drawn} == faults.KINDS.keys() - {
        "brake_weak",
        "vehicle_stall",
    }


def test_the_loader_accepts_what_is_drawn(documents):
    for document in documents[:100] + documents[-100:]:
        with temporary_scenario(document) as file:
            assert len(load_scenario(file).trains) == len(document["train"])
