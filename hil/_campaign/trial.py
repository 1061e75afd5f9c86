"""One run of a campaign, boiled down to what the campaign keeps of it."""

import traceback
from dataclasses import asdict
from typing import Any

import tomli_w

from hil._bench import run
from hil._campaign.scenarios import numbered_scenario
from hil._scenario.drafts import drafted


def scenario_text(seed: int, number: int) -> str:
    """The file of one run."""
    return tomli_w.dumps(numbered_scenario(seed, number))


def run_trial(seed: int, number: int) -> dict[str, Any]:
    """The result, as plain data. It depends on the two arguments alone."""
    result: dict[str, Any] = {"run": number}
    document = numbered_scenario(seed, number)
    with drafted(document) as file:
        try:
            summary = run(file)
        except OSError:
            raise
        except Exception as error:  # a controller that crashes is a finding like any other
            detail = traceback.format_exception_only(error)[-1].strip().replace(str(file), "")
            return result | {"violations": [{"kind": "crash", "detail": detail}]}
    on_track = [train for train in summary.trains.values() if train.entered_s is not None]
    last_s = {name: train.left_s or summary.simulated_s for name, train in summary.trains.items()}
    faults = [
        fault["kind"]
        for fault in document["fault"]
        if fault.get("at_s", 0) < last_s.get(fault.get("train"), summary.simulated_s)
    ]
    return result | {
        "violations": [asdict(violation) for violation in summary.violations[:1]],
        "digest": summary.digest,
        "train_s": round(sum(sum(train.modes_s.values()) for train in on_track), 3),
        "moving_s": round(sum(train.moving_s for train in on_track), 3),
        "features": _features(document),
        "faults": sorted(set(faults)),
        "modes": sorted({mode for train in on_track for mode in train.modes_s}),
        "margins": summary.margins,
    }


def _features(document: dict[str, Any]) -> list[str]:
    signalling = {zone["signalling"] for zone in document.get("zone", ())}
    extras = ["prediction"] * document["control"].get("prediction", False)
    extras += ["crossings"] * bool(document.get("crossing"))
    return sorted({"network" if "track" in document else "plain_line", *signalling, *extras})
