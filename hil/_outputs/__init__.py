"""What the terminal and the reports share: JUnit XML, the table of trains, whole files."""

from hil._outputs.junit import Case, cases_of, facts_of, write_junit
from hil._outputs.tables import train_table
from hil._outputs.whole_file import written_whole

__all__ = [
    "Case",
    "cases_of",
    "facts_of",
    "train_table",
    "write_junit",
    "written_whole",
]
