"""The public `Line`, `Path` and `Train`, and the model that each stands for."""

from railway._builders.line import (
    Line,
    Path,
    check_length,
    check_span,
    check_whole,
    layout_of,
    path_of,
    route_of,
)
from railway._builders.train import Train, stock_of

__all__ = [
    "Line",
    "Path",
    "Train",
    "check_length",
    "check_span",
    "check_whole",
    "layout_of",
    "path_of",
    "route_of",
    "stock_of",
]
