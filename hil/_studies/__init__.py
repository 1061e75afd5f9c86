"""Calculators and comparisons, for `railrig study`."""

from hil._studies.crossing import busy_hour_closed_s
from hil._studies.crossing_charts import write_charts
from hil._studies.headway import HeadwayStudy
from hil._studies.prediction import HEADINGS, compare, rows, write_comparison
from hil._studies.radio import site_stations
from hil._studies.runtime import study_journey, study_runtime

__all__ = [
    "HEADINGS",
    "HeadwayStudy",
    "busy_hour_closed_s",
    "compare",
    "rows",
    "site_stations",
    "study_journey",
    "study_runtime",
    "write_charts",
    "write_comparison",
]
