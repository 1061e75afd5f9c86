"""The public `Line`, `Path` and `Train`, and the model that each stands for."""

from railway._builders.checks import (
    check_interval,
    check_length,
    check_span,
    check_standing,
    check_whole,
)
from railway._builders.line import Line, Path, layout_of, path_of, route_of
from railway._builders.train import Train, stock_of

__all__ = [
    "Line",
    "Path",
    "Train",
    "check_interval",
    "check_length",
    "check_span",
    "check_standing",
    "check_whole",
    "layout_of",
    "path_of",
    "route_of",
    "stock_of",
]
