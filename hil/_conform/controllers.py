"""A controller's cases. Each is a scenario, whose name states the requirement."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hal._guest.naming import Guest, Guests
from hil._bench import Bench
from hil._scenario.load import load_scenario
from railway._errors import InputError
from railway._files.tables import suggestion


class Result(NamedTuple):
    """A case has passed if there is no line that says why not."""

    case: str
    requirement: str
    failures: Sequence[str]
    #: The scenario that repeats it, if it is one.
    file: Path | None = None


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


def try_controller(role: str, guest: Guest, cases: dict[str, Path]) -> Iterator[Result]:
    """It runs against railrig's own other half. If it cannot even start, that fails every case."""
    dead: Sequence[str] = ()
    for case, file in cases.items():
        if file.parent.name == role:
            scenario = replace(load_scenario(file), guests=Guests(**{role: guest}))
            failures = dead
            if not dead:
                with Bench._of(scenario, None) as bench:
                    summary = bench.finish()
                failures = summary._failures()
                if any(v.kind == "controller" and v.time_s == 0 for v in summary.violations):
                    dead = failures = failures[:1]
            yield Result(case, scenario.name, failures, file)
