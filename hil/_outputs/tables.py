"""The table of trains, as the terminal and the report both show it."""

from hil._summary import Summary, TrainSummary
from railway._tables import clock_s, clock_text


def train_table(summary: Summary) -> tuple[list[str], list[list[str]]]:
    """Its headings, and a row of text for each train."""
    start_s = clock_s(summary.start_time)
    has_times = any(a.delay_s is not None for t in summary.trains.values() for a in t.arrivals)
    unit = " (s)" * (start_s is None)
    headings = ["Train", f"Entered{unit}", f"Left{unit}", "Arrivals"]
    headings += ["Worst delay (s)"] * has_times
    headings += ["Worst stop (m)", "Emergency brakes", "Handovers", "Reports lost"]

    def moment(at_s: float | None, without: str) -> str:
        if at_s is None:
            return without
        return f"{at_s:g}" if start_s is None else clock_text(start_s + at_s)

    return headings, [
        [
            name,
            moment(train.entered_s, "never"),
            moment(train.left_s, ""),
            str(len(train.arrivals)),
            *[_worst_delay(train)] * has_times,
            _worst_stop(train),
            *map(str, (train.emergency_brakes, train.handovers, train.reports_lost)),
        ]
        for name, train in summary.trains.items()
    ]


def _worst_delay(train: TrainSummary) -> str:
    delays_s = [each.delay_s for each in train.arrivals if each.delay_s is not None]
    return f"{max(delays_s):+.0f}" if delays_s else ""


def _worst_stop(train: TrainSummary) -> str:
    errors_m = [each.error_m for each in train.arrivals]
    return f"{max(errors_m, key=abs):+.2f}" if errors_m else ""
