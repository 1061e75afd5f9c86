"""Scenarios as a judge: the cases of `railrig conform`, and the runs of a campaign.

The product is imported only within a job, so that it is the tree's.
"""

import sys
import traceback
from collections.abc import Sequence
from types import FrameType

from checks.mutants.child import Begin, Fate, Verdict, ask_child, judge_in_child
from checks.mutants.scope import MONITOR
from checks.mutants.tree import Tree

_CASE_LIMIT_S = 5
_RUN_LIMIT_S = 60
_CAMPAIGN_SEED = 1


def try_conform(tree: Tree, role: str, first: Sequence[str] = ()) -> Verdict:
    """Run a role's cases, some of them first, until one fails."""
    return judge_in_child(tree.folder, lambda begin: _conform(begin, role, first, _CASE_LIMIT_S))


def require_sound_conform(tree: Tree, role: str, files: Sequence[str]) -> None:
    """With no mutant each case must pass, and the monitor must run nothing that is mutated."""
    mutated = {str(tree.folder / file) for file in files}
    monitor = str(tree.folder / MONITOR)

    def watch(frame: FrameType, *_: object) -> None:
        if frame.f_code.co_filename in mutated:
            for caller, _line in traceback.walk_stack(frame):
                if caller.f_code.co_name == "<module>":
                    return  # it is only being imported
                if caller.f_code.co_filename.startswith(monitor):
                    raise RuntimeError(f"the monitor runs {frame.f_code.co_qualname}")

    def job(begin: Begin) -> Verdict:
        sys.settrace(watch)
        return _conform(begin, role, (), _RUN_LIMIT_S)

    ask_child(tree.folder, job)


def try_campaign(tree: Tree, numbers: Sequence[int]) -> Verdict:
    """Make these runs of a campaign, until one breaks a rule."""

    def job(begin: Begin) -> Verdict:
        from hil._campaign.trial import run_trial

        for number in numbers:
            name = f"run {number} of campaign {_CAMPAIGN_SEED}"
            begin(name, _RUN_LIMIT_S)
            for broken in run_trial(_CAMPAIGN_SEED, number)["violations"]:
                return Verdict(Fate.FAILED, name, f"{broken['kind']}: {broken['detail']}")
        return Verdict(Fate.SURVIVED)

    return judge_in_child(tree.folder, job)


def _conform(begin: Begin, role: str, first: Sequence[str], limit_s: float) -> Verdict:
    import hil
    from hil._conform.controllers import catalogue

    cases = catalogue([role])
    for case in dict.fromkeys([*(case for case in first if case in cases), *cases]):
        begin(case, limit_s)
        if failures := hil.run(cases[case])._failures():
            return Verdict(Fate.FAILED, case, failures[0])
    return Verdict(Fate.SURVIVED)
