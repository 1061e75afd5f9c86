"""The same disturbed run, with prediction control and without."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path

from hil._bench import Bench
from hil._recording import RECORDING, Recording
from hil._scenario import load_scenario
from hil._scenario.faults import PlatformHold
from hil._summary import Summary
from railway import InputError

WITH, WITHOUT, UNDISTURBED = "with", "without", "undisturbed"
HEADINGS = ("", "With", "Without", "Ratio")


@dataclass(frozen=True)
class Outcome:
    """One run. Delay is at each train's last stop, against the run with no hold."""

    energy_kwh: float
    stops_between_stations: int
    total_delay_s: float
    substations_kwh: dict[str, float]
    delays_s: dict[str, float]
    verdict: str


def compare(file: Path, out: Path) -> dict[str, Outcome]:
    """Make the three runs, each in a folder of its name."""
    load_scenario(file)
    names = (WITH, WITHOUT, UNDISTURBED)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        runs = dict(zip(names, pool.map(_run, [file] * 3, [out] * 3, names), strict=True))
    return {name: _outcome(runs[name], runs[UNDISTURBED]) for name in (WITH, WITHOUT)}


def _run(file: Path, out: Path, name: str) -> Summary:
    scenario = replace(load_scenario(file), prediction=name == WITH)
    if name == UNDISTURBED:
        kept = (entry for entry in scenario.faults if not isinstance(entry.fault, PlatformHold))
        scenario = replace(scenario, faults=tuple(kept))
    with Bench._of(scenario, out / name) as bench:
        summary = bench.finish(report=False)
    for train in scenario.trains:
        if len(summary.trains[train.id].arrivals) < len(train.calls):
            cause = f"is too short for {train.id!r} to make its calls in the run {name!r}"
            raise InputError(file, "duration_s", cause)
    return summary


def _outcome(run: Summary, undisturbed: Summary) -> Outcome:
    delays_s = {
        name: round(
            max(train.arrivals[-1].time_s - undisturbed.trains[name].arrivals[-1].time_s, 0), 1
        )
        for name, train in run.trains.items()
        if train.arrivals
    }
    return Outcome(
        energy_kwh=round(sum(run.substations_kwh.values()), 1),
        stops_between_stations=sum(train.stops_between_stations for train in run.trains.values()),
        total_delay_s=round(sum(delays_s.values()), 1),
        substations_kwh=run.substations_kwh,
        delays_s=delays_s,
        verdict=run.verdict,
    )


def rows(outcomes: dict[str, Outcome]) -> list[tuple[str, ...]]:
    """Text under `HEADINGS`."""
    ours, other = outcomes[WITH], outcomes[WITHOUT]
    figures: list[tuple[str, float, float]] = [
        ("Energy (kWh)", ours.energy_kwh, other.energy_kwh),
        *((f"  at {k}", kwh, other.substations_kwh[k]) for k, kwh in ours.substations_kwh.items()),
        ("Stops between stations", ours.stops_between_stations, other.stops_between_stations),
        ("Total delay (s)", ours.total_delay_s, other.total_delay_s),
        *((f"  of {k}", delay_s, other.delays_s[k]) for k, delay_s in ours.delays_s.items()),
    ]
    numbers = [
        (name, f"{one:.0f}", f"{two:.0f}", f"{one / two:.1%}" if two else "")
        for name, one, two in figures
    ]
    return [*numbers, ("Verdict", ours.verdict, other.verdict, "")]


def write_comparison(outcomes: dict[str, Outcome], out: Path, file: Path) -> None:
    """A page with both time-distance diagrams."""
    from hil._report import Page, thinned, time_distance

    page = Page("Prediction control")
    for name in (WITHOUT, WITH):
        recording = Recording(out / name / RECORDING)
        page.heading(f"{recording.header['name']}, {name} prediction")
        page.chart(time_distance(thinned(recording), recording.header))
    page.table(HEADINGS, rows(outcomes))
    page.write(file)
