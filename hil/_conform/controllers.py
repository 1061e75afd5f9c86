"""A controller's cases. Each is a scenario, whose name says what it demands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from hal._external import ExternalController, ExternalControllers, OlderProtocolError
from hil._bench import Bench
from hil._conform.requirements import Result
from hil._scenario import load_scenario
from hil._summary import Summary
from railway import InputError
from railway._tables import suggestion


def catalogue(roles: Sequence[str], chosen: Sequence[str] = ()) -> dict[str, Path]:
    """The files of some roles' cases, as `ROLE/NAME`. A choice may leave the role out."""
    folder = Path(__file__).parent
    files = {
        f"{role}/{f.stem}": f for role in roles for f in sorted((folder / role).glob("*.toml"))
    }
    for name in chosen:
        if not any(name in (case, file.stem) for case, file in files.items()):
            raise InputError("", "case", f"there is none named {name!r}; {suggestion(name, files)}")
    return {
        case: f for case, f in files.items() if not chosen or case in chosen or f.stem in chosen
    }


def run_case(file: Path, externals: ExternalControllers) -> Summary:
    """Where no external controller is named, railrig's own controller takes the place."""
    with Bench._of(replace(load_scenario(file), externals=externals), None) as bench:
        return bench.finish()


def try_controller(
    role: str, external: ExternalController, cases: dict[str, Path], *, are_chosen: bool
) -> Iterator[Result]:
    """It runs against railrig's own other half. If it cannot even start, that fails every case.

    Cases of a later protocol than any that it can start are left out, unless they are chosen.
    """
    dead: Sequence[str] = ()
    refused, newest = [], 1
    for case, file in cases.items():
        if file.parent.name != role:
            continue
        if dead:
            yield Result(role, case, load_scenario(file).name, dead, file)
            continue
        try:
            summary = run_case(file, ExternalControllers(**{role: external}))
        except OlderProtocolError as error:
            refused.append(Result(role, case, load_scenario(file).name, [str(error)], file))
            continue
        if any(v.kind == "controller" and v.time_s == 0 for v in summary.violations):
            dead = summary._failures()[:1]
        result = Result(role, case, summary.name, dead or summary._failures(), file)
        newest = max(newest, result.protocol)
        yield result
    yield from (each for each in refused if are_chosen or each.protocol <= newest)
