"""A page of text, tables and charts in one file that needs no network."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from plotly.offline import get_plotlyjs

from hil._outputs import written_whole

Figure = dict[str, Any]

BLUE, ORANGE, GREEN, RED, GREY = "#1f5fa8", "#d9730d", "#1b7a3d", "#b3261e", "#9aa0a6"

_AXIS = {"gridcolor": "#e6e8eb", "zeroline": False, "automargin": True, "exponentformat": "none"}


class Page:
    """Whatever is given as text stays text."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._parts: list[str] = []
        self._scripts = ["page.js"]
        self._data: dict[str, Any] = {"figures": {}}

    def markup(self, html: str) -> None:
        """Add HTML of railrig's own."""
        self._parts.append(html)

    def heading(self, text: str, level: int = 2) -> None:
        """Add a heading."""
        self.markup(f"<h{level}>{escape(text)}</h{level}>")

    def note(self, text: str) -> None:
        """Add a paragraph."""
        self.markup(f'<p class="quiet">{escape(text)}</p>')

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[str]], name: str = "") -> None:
        """Add a table."""

        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

        body = row(headings, "th") + "".join(row(cells, "td") for cells in rows)
        self.markup(f'<div class="rows"><table class="{name}">{body}</table></div>')

    def chart(self, figure: Figure, name: str = "") -> None:
        """Add a chart."""
        name = name or f"chart-{len(self._data['figures']) + 1}"
        self._data["figures"][name] = figure
        self.markup(f'<div id="{name}"></div>')

    def script(self, file: str, **data: Any) -> None:
        """Add one of railrig's own scripts, and what it needs."""
        self._scripts.append(file)
        self._data |= data

    def write(self, file: Path) -> None:
        """Write the page."""
        folder = files(__package__)
        html = Template(folder.joinpath("page.html").read_text(encoding="utf-8")).substitute(
            title=escape(self._title),
            body="\n".join(self._parts),
            plotly=get_plotlyjs(),
            data=json.dumps(self._data, separators=(",", ":")).replace("<", "\\u003c"),
            script="".join(folder.joinpath(n).read_text(encoding="utf-8") for n in self._scripts),
        )
        with written_whole(file) as draft:
            draft.write_text(html, encoding="utf-8")


def line(name: str, x: ArrayLike, y: ArrayLike, colour: str | None = None, **style: Any) -> Figure:
    """One curve. A NaN makes a gap in it."""
    return {
        "name": escape(name, quote=False),
        "mode": "lines",
        "line": {"color": colour, "width": 1.5, **style},
        "x": numbers(x),
        "y": numbers(y),
    }


def numbers(values: ArrayLike) -> list[float | None]:
    """As JSON can hold them, to two decimals."""
    rounded = np.asarray(values, float).round(2).tolist()
    return [value if value == value else None for value in rounded]


def figure(curves: list[Figure], x_title: str, y_title: str, height: int = 400) -> Figure:
    """A chart of some curves."""
    layout = {
        "height": height,
        "margin": {"t": 24, "r": 10, "b": 40},
        "showlegend": True,
        "legend": {"traceorder": "normal"},
        "xaxis": {**_AXIS, "title": {"text": x_title}},
        "yaxis": {**_AXIS, "title": {"text": y_title}},
    }
    return {"data": curves, "layout": layout}
