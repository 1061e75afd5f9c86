"""`railrig study gravity`: from a brief to a design, its scenario and its charts."""

from pathlib import Path
from typing import Any

import tomli_w

from hil._outputs import written_whole
from railway import InputError
from railway._gravity import GravityStudy

_HEADING = "# Written by railrig study gravity, which may replace it.\n"


def study_gravity(
    file: Path, scenario: Path | None, plot: Path | None
) -> tuple[str, dict[str, Any]]:
    """The name and the figures of a brief's design. It writes the files that are named."""
    for output in (scenario, plot):
        if output and output.exists() and file.exists() and output.samefile(file):
            raise InputError(output, "", "is the brief itself; choose another name")
    study = GravityStudy(file)
    if scenario:
        _write_scenario(study.scenario_keys(), scenario)
    if plot:
        from hil._gravity.charts import write_charts  # plotly is slow to import

        write_charts(study, plot)
    return study.name, study.figures()


def _write_scenario(document: dict[str, Any], file: Path) -> None:
    if file.is_file() and not file.read_bytes().startswith(_HEADING.encode()):
        raise InputError(file, "", "exists, and is not from this study; choose another name")
    with written_whole(file) as draft:
        draft.write_text(_HEADING + tomli_w.dumps(document), encoding="utf-8")
