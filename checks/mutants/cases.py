"""Scenarios as a judge: the cases of `railrig conform`, and the runs of a campaign.

The product is imported only within a job, so that it is the tree's.
"""

import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import FrameType

from checks.mutants.child import Begin, Fate, Verdict, judge_in_child
from checks.mutants.scope import CASES, MONITOR, ROLES
from checks.mutants.survey import Survey, Surveyor, take_survey
from checks.mutants.tree import Tree
from checks.tools import ROOT

_CASE_LIMIT_S = 5
_RUN_LIMIT_S = 60
_CAMPAIGN_SEED = 1


def try_conform(tree: Tree, cases: Sequence[str]) -> Verdict:
    """Run these cases in this order, until one fails."""

    def job(begin: Begin) -> Verdict:
        from railway import InputError

        files = _catalogue(ROLES)
        for case in cases:
            begin(case, _CASE_LIMIT_S)
            # The loader asks the braking model whether a train is fit. Its refusal is no kill.
            with suppress(InputError):
                if failures := _failures(files[case]):
                    return Verdict(Fate.FAILED, case, failures[0])
        return Verdict(Fate.SURVIVED)

    return judge_in_child(tree.folder, job)


def cases_of(role: str) -> list[str]:
    """The names of a role's cases."""
    return [f"{role}/{file.stem}" for file in sorted((ROOT / CASES / role).glob("*.toml"))]


def survey_conform(tree: Tree, role: str, files: Sequence[str]) -> Survey:
    """With no mutant each case must pass, and the monitor must run none of those files."""
    mutated = {str(tree.folder / file) for file in files}
    monitor = str(tree.folder / MONITOR)

    def refuse_the_monitor(frame: FrameType, event: str, _: object) -> None:
        if event == "call" and frame.f_code.co_filename in mutated:
            callers = (caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame))
            if any(caller.startswith(monitor) for caller in callers):
                raise RuntimeError(f"the monitor runs {frame.f_code.co_qualname}")

    def job(begin: Begin, surveyor: Surveyor) -> Verdict:
        cases = _catalogue([role])
        sys.setprofile(refuse_the_monitor)
        for case, file in cases.items():
            begin(case, _RUN_LIMIT_S)
            with surveyor.watching(case):
                if failures := _failures(file):
                    return Verdict(Fate.FAILED, case, failures[0])
        return Verdict(Fate.SURVIVED)

    return take_survey(tree, files, job)


def try_campaign(tree: Tree, numbers: Sequence[int]) -> Verdict:
    """Make these runs of a campaign, until one breaks a rule."""

    def job(begin: Begin) -> Verdict:
        from hil._campaign import Campaign
        from hil._campaign.trial import run_trial

        for number in numbers:
            name = f"run {number} of campaign {_CAMPAIGN_SEED}"
            begin(name, _RUN_LIMIT_S)
            for broken in run_trial(Campaign(_CAMPAIGN_SEED, shrinks=False), number)["violations"]:
                return Verdict(Fate.FAILED, name, f"{broken['kind']}: {broken['detail']}")
        return Verdict(Fate.SURVIVED)

    return judge_in_child(tree.folder, job)


def _catalogue(roles: Sequence[str]) -> dict[str, Path]:
    from hil._conform import catalogue

    return catalogue(roles)


def _failures(case: Path) -> list[str]:
    """With the controllers in this process, a run is the same to the bit as through the pipe."""
    from hal._external import ExternalControllers
    from hil._conform.controllers import run_case

    return run_case(case, ExternalControllers())._failures()
