"""report.html: the verdict, and then all that is needed to see why."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from hil._outputs import train_table
from hil._recording import Recording
from hil._report.charts import Traces, colour_of, drawn, of_one_train, thinned, time_distance
from hil._report.events import timeline
from hil._report.page import Page, numbers
from hil._report.schematic import Schematic
from hil._summary import Summary
from railway._tables import clock_s, clock_text

_MOST_EVENTS = 5_000


def write_report(recording: Recording, summary: Summary, file: Path) -> None:
    """Write the report of a finished run."""
    header, traces = recording.header, thinned(recording)
    page = Page(f"{summary.verdict.upper()}: {summary.name}")
    _verdict(page, summary)

    page.heading("Time and distance")
    page.note("The shade ahead of a train is its authority. Drag to zoom; double-click to go back.")
    page.chart(time_distance(traces, header, summary), "diagram")

    page.heading("The track")
    page.markup('<p class="quiet" id="moment"></p><svg id="track" role="img"></svg>')
    page.markup(
        f'<input id="time" aria-label="Time" type="range" step="0.1" max="{summary.simulated_s}">'
    )

    page.heading("One train")
    choices = "".join(f"<option>{escape(header['trains'][n]['id'])}</option>" for n in traces)
    page.markup(f'<select id="train" aria-label="Train">{choices}</select><div id="one"></div>')

    page.heading("Events")
    events = timeline(recording, summary)
    _timed_table(page, summary, ("Event", "Train", "Cause or detail"), events)
    if more := len(events[_MOST_EVENTS:]):
        page.note(f"{more} later ones are left out.")

    page.heading("Trains")
    page.table(*train_table(summary))
    for note in summary.notes:
        page.note(note)
    page.note(f"Digest {summary.digest}")
    page.script("report.js", trains=_trains(traces, header), track=_track(recording, summary))
    page.write(file)


def _verdict(page: Page, summary: Summary) -> None:
    verdict = f'<span class="verdict {summary.verdict}">{summary.verdict}</span>'
    page.markup(f"<h1>{verdict} {escape(summary.name)}</h1>")
    start = f" from {summary.start_time}" * bool(summary.start_time)
    facts = f"{summary.simulated_s:g} s{start} on the rig {summary.rig}, seed {summary.seed}."
    page.note(facts if summary.violations else f"Every rule held. {facts}")
    if summary.violations:
        rows = [
            (v.time_s, v.kind + " (expected)" * v.expected, v.train, v.detail)
            for v in summary.violations
        ]
        _timed_table(page, summary, ("Rule", "Train", "What happened"), rows)
    if summary.expectations:
        results = [
            (e.name, "met" if e.met else f"NOT MET: {e.detail}") for e in summary.expectations
        ]
        page.table(("Expectation", "Result"), results)
    if summary.warnings:
        warnings = [(each.kind, each.detail) for each in summary.warnings[:_MOST_EVENTS]]
        page.table(("Warning", "What was not tried"), warnings)


def _timed_table(
    page: Page,
    summary: Summary,
    headings: Sequence[str],
    rows: Sequence[tuple[float, str, str, str]],
) -> None:
    start_s = clock_s(summary.start_time)
    cells = [
        (f"{time_s:g}", *([] if start_s is None else [clock_text(start_s + time_s)]), *words)
        for time_s, *words in rows[:_MOST_EVENTS]
    ]
    page.table(("Time (s)", *["Clock"] * (start_s is not None), *headings), cells, "timed")


def _trains(traces: Traces, header: dict[str, Any]) -> list[dict[str, Any]]:
    schematic = Schematic(header)
    return [
        {
            "id": header["trains"][train]["id"],
            "colour": colour_of(train),
            "length_m": header["trains"][train]["length_m"],
            "time_s": numbers(trace["time_s"]),
            "track": [schematic.rows[schematic.numbers[name]] for name in trace["track"].tolist()],
            "sign": np.sign(drawn(trace, "front_m", schematic) - drawn(trace, "rear_m", schematic))
            .astype(int)
            .tolist(),
            "jumps": np.flatnonzero(trace["track"][1:] != trace["track"][:-1]).tolist(),
            "chart": of_one_train(trace, train, header),
        }
        for train, trace in traces.items()
    ]


def _track(recording: Recording, summary: Summary) -> dict[str, Any]:
    schematic = Schematic(recording.header)
    closures = [(schematic.at_m(c.track, c.at_m), c.from_s, c.to_s) for c in summary.closures]
    return schematic.drawing() | {"lies": recording.lies(), "closures": closures}
