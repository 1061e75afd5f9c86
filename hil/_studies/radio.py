"""Where to put base stations."""

from dataclasses import dataclass

from railway import InputError
from railway._design import Propagation, fewest_stations
from railway._track import Chainage


@dataclass(frozen=True)
class Site:
    """One base station, and the positions between which its signal is enough."""

    site_m: float
    from_m: float
    to_m: float


def site_stations(
    model: Propagation, length_m: float, chainage: Chainage, budget_db: float, overlap_m: float
) -> list[Site]:
    """The fewest stations that cover a line, for the loss that the link can bear."""
    try:
        stations = fewest_stations(model, length_m, budget_db, overlap_m)
    except ValueError as stuck:
        place_m = chainage.position_m(1000 * stuck.args[0])
        cause = f"is too low: no base station carries the coverage on from {place_m:.0f} m"
        raise InputError("", "--power-dbm", cause) from None
    return [
        Site(*(round(chainage.position_m(1000 * at_m), 1) for at_m in station))
        for station in stations
    ]
