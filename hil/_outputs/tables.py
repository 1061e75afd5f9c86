"""The table of trains, as the terminal and the report both show it."""

from hil._summary import Summary

TRAIN_HEADINGS = (
    "Train",
    "Entered (s)",
    "Left (s)",
    "Arrivals",
    "Worst stop (m)",
    "Emergency brakes",
    "Handovers",
    "Reports lost",
)


def train_rows(summary: Summary) -> list[tuple[str, ...]]:
    """A row of text for each train, under `TRAIN_HEADINGS`."""
    rows: list[tuple[str, ...]] = []
    for name, train in summary.trains.items():
        worst_m = max((arrival.error_m for arrival in train.arrivals), key=abs, default=None)
        rows.append(
            (
                name,
                "never" if train.entered_s is None else f"{train.entered_s:g}",
                "" if train.left_s is None else f"{train.left_s:g}",
                str(len(train.arrivals)),
                "" if worst_m is None else f"{worst_m:+.2f}",
                str(train.emergency_brakes),
                str(train.handovers),
                str(train.reports_lost),
            )
        )
    return rows
