"""report.html: one file that needs no network."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from hil._outputs.charts import speed_against_pattern, thinned, time_distance
from hil._outputs.tables import TRAIN_HEADINGS, train_rows
from hil._record.recording import Recording
from hil._summary import Summary


def write_report(recording: Recording, summary: Summary, file: Path) -> None:
    """Write the report of a finished run."""
    header = recording.header
    traces = thinned(recording)
    figures = {
        "diagram": time_distance(traces, header, summary),
        "speeds": [speed_against_pattern(trace, header) for trace in traces.values()],
    }
    violations = [
        (f"{found.time_s:g}", found.kind, found.train, found.detail) for found in summary.violations
    ]
    events = [
        (f"{event.time_s:g}", event.kind, event.train or "", event.detail)
        for event in summary.events
    ]
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    html = page.substitute(
        name=escape(summary.name),
        verdict=summary.verdict,
        facts=escape(f"{summary.simulated_s:g} s on the rig {summary.rig}, seed {summary.seed}"),
        digest=summary.digest,
        violations=_table(("Time (s)", "Rule", "Train", "What happened"), violations)
        if violations
        else "<p>Every rule held.</p>",
        events=_table(("Time (s)", "Event", "Train", "Detail"), events)
        if events
        else "<p>None.</p>",
        trains=_table(TRAIN_HEADINGS, train_rows(summary)),
        choices="".join(f"<option>{escape(header['trains'][n]['id'])}</option>" for n in traces),
        figures=json.dumps(figures, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
    )
    file.write_text(html, encoding="utf-8")


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return (
        "<table>" + row(headings, "th") + "".join(row(cells, "td") for cells in rows) + "</table>"
    )
