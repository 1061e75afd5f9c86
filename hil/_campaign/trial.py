"""One run of a campaign, boiled down to what the campaign keeps of it."""

import traceback
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hal._external import NEWEST_PROTOCOL, ExternalControllers, OlderProtocolError, name_controllers
from hil._bench import run_to_first_violation
from hil._campaign.scenarios import numbered_scenario
from hil._campaign.shrinking import Table, shrink
from hil._scenario import load_scenario, temporary_scenario
from hil._summary import Summary, plain_fields
from railway import InputError


class Campaign(NamedTuple):
    """All that fixes each run. A user's controllers are named as from `folder`."""

    seed: int
    onboard: str | None = None
    wayside: str | None = None
    folder: Path = Path()
    shrinks: bool = True

    def externals(self) -> ExternalControllers:
        """On this machine."""
        return name_controllers(self.onboard, self.wayside, self.folder)


def run_trial(campaign: Campaign, number: int) -> dict[str, Any]:
    """The result, as plain data. It depends on the two arguments alone."""
    externals, protocol = campaign.externals(), NEWEST_PROTOCOL
    while True:
        document = numbered_scenario(campaign.seed, number, protocol)
        try:
            summary, violation = _run(document, externals)
            break
        except OlderProtocolError:  # it is tried on what an older version can do instead
            protocol -= 1
    result: dict[str, Any] = {"run": number, "violations": []}
    if violation:
        if campaign.shrinks:
            result["shrunk"], violation = shrink(document, violation, partial(_fails, externals))
        result["violations"] = [violation]
    return result | (_reached(document, summary) if summary else {})


def _run(document: Table, externals: ExternalControllers) -> tuple[Summary | None, Table | None]:
    """The summary, unless the run has crashed, and the first violation, if there is any."""
    with temporary_scenario(document) as file:
        scenario = load_scenario(file)
        try:
            summary = run_to_first_violation(scenario, externals)
        except (OSError, OlderProtocolError):
            raise
        except Exception as error:  # a controller that crashes is a finding like any other
            detail = traceback.format_exception_only(error)[-1].strip().replace(str(file), "")
            return None, {"kind": "crash", "detail": detail}
    found = (asdict(each, dict_factory=plain_fields) for each in summary.violations)
    return summary, next(found, None)


def _fails(externals: ExternalControllers, document: Table) -> Table | None:
    try:
        return _run(document, externals)[1]
    except InputError:
        return None


def _reached(document: Table, summary: Summary) -> dict[str, Any]:
    on_track = [train for train in summary.trains.values() if train.entered_s is not None]
    last_s = {name: train.left_s or summary.simulated_s for name, train in summary.trains.items()}
    faults = [
        fault["kind"]
        for fault in document["fault"]
        if fault.get("at_s", 0) < last_s.get(fault.get("train"), summary.simulated_s)
    ]
    return {
        "digest": summary.digest,
        "train_s": round(sum(sum(train.modes_s.values()) for train in on_track), 3),
        "moving_s": round(sum(train.moving_s for train in on_track), 3),
        "features": _features(document),
        "faults": sorted(set(faults)),
        "modes": sorted({mode for train in on_track for mode in train.modes_s}),
        "margins": summary.margins,
    }


def _features(document: Table) -> list[str]:
    signalling = {zone["signalling"] for zone in document.get("zone", ())}
    extras = ["prediction"] * document["control"].get("prediction", False)
    extras += ["crossings"] * bool(document.get("crossing"))
    extras += ["real_rail"] * bool(document.get("adhesion"))
    extras += {order["kind"] for order in document["order"]} & {"low_adhesion"}
    extras += ["air_brakes"] * any("air_brake" in train for train in document["train"])
    kind = "graph" if "network" in document else "network" if "track" in document else "plain_line"
    return sorted({kind, *signalling, *extras})
