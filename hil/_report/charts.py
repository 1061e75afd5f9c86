"""The report's charts, drawn from a trace that is thinned with its peaks kept."""

from collections import defaultdict
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray
from plotly.colors import qualitative

from hil._recording import Block, Floats, Recording, chainage_of, columns
from hil._report.page import BLUE, GREEN, GREY, ORANGE, RED, Figure, figure, line
from hil._report.schematic import Schematic
from hil._summary import Summary
from railway._track import Steps

#: Of the whole run, about this many stretches of time are drawn, by up to six rows each.
_STRETCHES = 5_000

Trace = dict[str, NDArray[Any]]
Traces = dict[int, Trace]


def thinned(recording: Recording) -> Traces:
    """Each train's columns, by its number.

    A stretch keeps its first row, and those with the highest and the lowest speed, the lowest
    pattern, the widest interval and the weakest signal.
    """
    stride = max(sum(block.size for block in recording.blocks()) // _STRETCHES, 1)
    kept: defaultdict[int, list[Block]] = defaultdict(list)
    waiting: defaultdict[int, list[Block]] = defaultdict(list)
    for block in recording.blocks():
        for rows in block.T:
            parts = waiting[train := int(rows["train"][0])]
            parts.append(rows.copy())
            if sum(map(len, parts)) >= 8 * stride:
                kept[train].append(_peaks(np.concatenate(waiting.pop(train)), stride))
    for train, parts in waiting.items():
        kept[train].append(_peaks(np.concatenate(parts), stride))
    return {n: columns(np.concatenate(kept[n]), recording.header) for n in sorted(kept)}


def _peaks(rows: Block, stride: int) -> Block:
    starts = np.arange(0, len(rows), stride)
    stretches = np.minimum(starts[:, np.newaxis] + np.arange(stride), len(rows) - 1)
    width_mm = rows["front_max_mm"].astype(np.int64) - rows["front_min_mm"]
    lows = (-rows["speed_mps"], rows["speed_mps"], rows["pattern_mm_s"], rows["signal_dbm"])
    chosen = [starts + values[stretches].argmin(axis=1) for values in (*lows, -width_mm)]
    peaks: Block = rows[np.unique(np.concatenate([starts, *chosen, [len(rows) - 1]]))]
    return peaks


def colour_of(train: int) -> str:
    """The same in every chart."""
    return str(qualitative.D3[train % len(qualitative.D3)])


def drawn(trace: Trace, column: str, schematic: Schematic) -> Floats:
    """A column of positions, on the diagrams' axis."""
    return schematic.x_m(
        [schematic.numbers[name] for name in trace["track"].tolist()], trace[column]
    )


def time_distance(traces: Traces, header: dict[str, Any], summary: Summary | None = None) -> Figure:
    """Every train's front against time. With a summary, also its authority and the violations."""
    ids = [train["id"] for train in header["trains"]]
    curves, schematic = [], Schematic(header)
    places = ("front_m", "stop_limit_m")
    traces = {
        n: trace | {key: drawn(trace, key, schematic) for key in places}
        for n, trace in traces.items()
    }
    for train, trace in traces.items():
        colour, group = colour_of(train), {"legendgroup": str(train)}
        curves.append(line(ids[train], trace["time_s"], trace["front_m"], colour) | group)
        if summary:
            held_m = np.where(
                np.isnan(trace["stop_limit_m"]), trace["front_m"], trace["stop_limit_m"]
            )
            shade = {"fill": "tonexty", "fillcolor": f"{colour}22", "showlegend": False}
            name = f"stop limit of {ids[train]}"
            curves.append(line(name, trace["time_s"], held_m, colour, width=0.4) | group | shade)
    by_id = {ids[train]: trace for train, trace in traces.items()}
    marks = [found for found in summary.violations if found.train in by_id] if summary else []
    if marks:
        places_m = [
            np.interp(m.time_s, by_id[m.train]["time_s"], by_id[m.train]["front_m"]) for m in marks
        ]
        curves.append(
            line("violation", [found.time_s for found in marks], places_m)
            | {"mode": "markers", "marker": {"symbol": "x", "size": 11, "color": RED}}
            | {"text": [escape(f"{found.kind}: {found.train}", quote=False) for found in marks]}
        )
    chart = figure(curves, "Time (s)", "Position (m)", height=520)
    chart["layout"]["shapes"] = [
        {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "layer": "below",
            **dict.fromkeys(("y0", "y1"), at_m),
            "line": {"color": GREY, "width": 1, "dash": "dot"},
            "label": {
                "text": escape(name, quote=False),
                "textposition": "start",
                "font": {"size": 10},
            },
        }
        for name, at_m in schematic.stations()[:200]
    ]
    return chart


def of_one_train(trace: Trace, train: int, header: dict[str, Any]) -> Figure:
    """Three charts on one time axis: its speed, its position error, and its radio."""
    time_s, front_m = trace["time_s"], trace["front_m"]

    def curve(name: str, values: Any, colour: str, axis: str = "y", **more: Any) -> Figure:
        """The page's script fills in the times, which all of them share."""
        return line(name, [], values, colour, **more.pop("style", {})) | {"yaxis": axis, **more}

    served = np.flatnonzero(~np.isnan(trace["base_station"]))
    handovers = served[1:][np.diff(trace["base_station"][served]) != 0]
    shade = {"fill": "tonexty", "fillcolor": f"{BLUE}33", "style": {"width": 0.5}}
    curves = [
        curve("limit", _limits_kmh(trace, train, header), GREY, style={"shape": "hv"}),
        curve("pattern", trace["pattern_kmh"].round(1), ORANGE),
        curve("speed", trace["speed_kmh"].round(1), BLUE),
        curve(
            "least",
            trace["front_min_m"] - front_m,
            BLUE,
            "y2",
            showlegend=False,
            style={"width": 0.5},
        ),
        curve("claimed interval", trace["front_max_m"] - front_m, BLUE, "y2", **shade),
        curve("signal", trace["signal_dbm"], GREEN, "y3"),
        curve("interference", trace["interference_dbm"], RED, "y3"),
        line("handover", time_s[handovers], np.nan_to_num(trace["signal_dbm"][handovers], nan=-100))
        | {"yaxis": "y3", "mode": "markers", "marker": {"symbol": "diamond", "color": "#202124"}}
        | {"text": [f"to base station {n:.0f}" for n in trace["base_station"][handovers]]},
    ]
    chart = figure(curves, "Time (s)", "Speed (km/h)", height=680)
    layout = chart["layout"]
    for axis, title, domain in (
        ("yaxis2", "Claim less truth (m)", [0.27, 0.51]),
        ("yaxis3", "Radio (dBm)", [0, 0.23]),
    ):
        layout[axis] = layout["yaxis"] | {"title": {"text": title}, "domain": domain}
    layout["yaxis"] |= {"domain": [0.55, 1], "rangemode": "tozero"}
    layout["yaxis2"]["zeroline"], layout["xaxis"]["anchor"] = True, "y3"
    return chart


def _limits_kmh(trace: Trace, train: int, header: dict[str, Any]) -> list[float]:
    """The lowest under any part of the train, and its own maximum. Temporary ones are left out."""
    distance_mm, top_kmh = chainage_of(header).distance_mm, header["trains"][train]["max_kmh"]
    graph, tracks = (
        header.get("network"),
        {name: n for n, (name, *_) in enumerate(header["tracks"])},
    )
    profiles = [
        Steps.of(each)
        for each in (graph["limits_kmh"] if graph else [header["line"]["limits_kmh"]])
    ]
    found: list[float] = []
    under: list[Any] = []
    for track, *ends_m in zip(trace["track"], trace["rear_m"], trace["front_m"], strict=True):
        low_mm, high_mm = sorted(distance_mm(float(end_m)) for end_m in ends_m)
        near = (each for each in header["track_limits"] if each[1] < high_mm and low_mm < each[2])
        under = [each for each in near if (each in under and not graph) or each[0] in (None, track)]
        own_kmh = profiles[tracks[track] if graph else 0].between(low_mm, high_mm)
        is_partly_behind = (
            graph and not 0 <= low_mm <= high_mm <= header["tracks"][tracks[track]][2]
        )
        found.append(
            min(
                top_kmh,
                *own_kmh,
                *(each[3] for each in under),
                *found[-1:] * bool(is_partly_behind),
            )
        )
    return found
