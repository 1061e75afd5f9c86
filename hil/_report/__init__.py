"""The HTML report, and the parts of a page that studies use too. It brings plotly."""

from hil._report.charts import thinned, time_distance
from hil._report.page import BLUE, GREEN, GREY, ORANGE, RED, Page, figure, line
from hil._report.report import write_report

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "RED",
    "Page",
    "figure",
    "line",
    "thinned",
    "time_distance",
    "write_report",
]
