"""A brief and its design, with all that is made of the two."""

from pathlib import Path
from typing import Any

from railway._errors import InputError
from railway._gravity.brief import NoDesignError
from railway._gravity.design import Design, design_line
from railway._gravity.figures import design_figures
from railway._gravity.files import load_brief
from railway._gravity.scenario_keys import scenario_keys


class GravityStudy:
    """Reads a brief, and designs its line. If no design exists, `InputError` says why."""

    def __init__(self, file: Path) -> None:
        self.name, self.brief = load_brief(file)
        try:
            self.design: Design = design_line(self.brief)
        except NoDesignError as error:
            raise InputError(file, "", f"no design exists: {error}") from None

    def figures(self) -> dict[str, Any]:
        """Its times, its profile, its lifts and its brakes."""
        return design_figures(self.design)

    def scenario_keys(self) -> dict[str, Any]:
        """Those of a scenario that runs it."""
        return scenario_keys(self.name, self.brief, self.design)
