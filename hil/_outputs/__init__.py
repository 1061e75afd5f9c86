"""What the terminal and the reports share: JUnit XML, the table of trains, whole files."""

from hil._outputs.junit import Case, cases_of, facts_of, write_junit
from hil._outputs.tables import TRAIN_HEADINGS, train_rows
from hil._outputs.whole_file import written_whole

__all__ = [
    "TRAIN_HEADINGS",
    "Case",
    "cases_of",
    "facts_of",
    "train_rows",
    "write_junit",
    "written_whole",
]
