"""The report's two charts, drawn from a trace that is thinned with its peaks kept."""

from collections import defaultdict
from html import escape
from typing import Any

import numpy as np
from plotly.colors import qualitative

from hil._outputs.columns import Floats, measures
from hil._record.header import chainage_of
from hil._record.recording import Recording
from hil._summary import Summary

#: Of the whole run, about this many stretches of time are drawn, by three rows each.
_STRETCHES = 12_000

Figure = dict[str, Any]
Traces = dict[int, dict[str, Floats]]

_AXIS = {"gridcolor": "#e6e8eb", "zeroline": False, "automargin": True, "separatethousands": False}


def thinned(recording: Recording) -> Traces:
    """Each train's columns. A stretch keeps its ends, its top speed and its lowest pattern."""
    stride = max(sum(block.size for block in recording.blocks()) // _STRETCHES, 1)
    kept = defaultdict(list)
    for block in recording.blocks():
        starts = np.arange(0, len(block), stride)
        stretches = np.minimum(starts[:, np.newaxis] + np.arange(stride), len(block) - 1)
        for rows in block.T:
            fastest = starts + rows["speed_mps"][stretches].argmax(axis=1)
            tightest = starts + rows["pattern_mm_s"][stretches].argmin(axis=1)
            chosen = np.unique(np.concatenate([starts, fastest, tightest, [len(block) - 1]]))
            kept[int(rows["train"][0])].append(rows[chosen])
    return {
        train: measures(np.concatenate(kept[train]), recording.header) for train in sorted(kept)
    }


def time_distance(traces: Traces, header: dict[str, Any], summary: Summary | None = None) -> Figure:
    """Every train's front against time, with stations and violations marked."""
    ids = [train["id"] for train in header["trains"]]
    colours = qualitative.D3
    data = [
        _line(escape(ids[train]), trace["time_s"], trace["front_m"], colours[train % len(colours)])
        for train, trace in traces.items()
    ]
    if summary and summary.violations:
        marks = [(found, traces[ids.index(found.train)]) for found in summary.violations]
        data.append(
            {
                "name": "violation",
                "mode": "markers",
                "marker": {"symbol": "x", "size": 11, "color": "#b3261e"},
                "x": [found.time_s for found, _ in marks],
                "y": [np.interp(found.time_s, at["time_s"], at["front_m"]) for found, at in marks],
                "text": [escape(f"{found.kind}: {found.train}") for found, _ in marks],
            }
        )
    layout = _layout("Time (s)", "Position of the front (m)", height=520)
    stations = [
        (name, chainage_of(header).position_m(mm)) for name, mm, *_ in header["line"]["stations"]
    ]
    layout["shapes"] = [
        {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": position_m,
            "y1": position_m,
            "layer": "below",
            "line": {"color": "#9aa0a6", "width": 1, "dash": "dot"},
            "label": {"text": escape(name), "textposition": "start", "font": {"size": 10}},
        }
        for name, position_m in stations
    ]
    return {"data": data, "layout": layout}


def speed_against_pattern(trace: dict[str, Floats], header: dict[str, Any]) -> Figure:
    """One train's speed, its pattern and the line's limits, against position."""
    line = header["line"]
    steps = [*line["limits_kmh"], (line["length_mm"], line["limits_kmh"][-1][1])]
    places_m = np.array([chainage_of(header).position_m(at_mm) for at_mm, _ in steps])
    limit = _line("line limit", places_m, np.array([kmh for _, kmh in steps]), "#9aa0a6")
    limit["line"]["shape"] = "hv"
    data = [
        limit,
        _line("pattern", trace["front_m"], trace["pattern_kmh"], "#d9730d"),
        _line("speed", trace["front_m"], trace["speed_kmh"], "#1f5fa8"),
    ]
    layout = _layout("Position of the front (m)", "Speed (km/h)", height=400)
    layout["yaxis"]["rangemode"] = "tozero"
    return {"data": data, "layout": layout}


def _line(name: str, x: Floats, y: Floats, colour: str) -> dict[str, Any]:
    return {
        "name": name,
        "mode": "lines",
        "line": {"color": colour, "width": 1.5},
        "x": x.round(2).tolist(),
        "y": [value if value == value else None for value in y.round(1).tolist()],
    }


def _layout(x_title: str, y_title: str, height: int) -> dict[str, Any]:
    return {
        "height": height,
        "margin": {"t": 24, "r": 10},
        "showlegend": True,
        "xaxis": {**_AXIS, "title": {"text": x_title}, "exponentformat": "none"},
        "yaxis": {**_AXIS, "title": {"text": y_title}, "exponentformat": "none"},
    }
