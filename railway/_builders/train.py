"""A train that is built in Python."""

import pathlib
from dataclasses import asdict, dataclass

from railway._errors import InputError
from railway._stock import Stock


@dataclass(frozen=True, kw_only=True)
class Train:
    """A multiple unit, by the keys of a scenario's `[[train]]`. Bad data raises `InputError`.

    It pulls at `accel_mps2` up to half of its top speed, and with constant power from there.
    """

    length_m: float = 120
    max_kmh: float = 100
    accel_mps2: float = 1.0
    service_brake_mps2: float = 0.9
    emergency_brake_mps2: float = 1.1
    brake_delay_s: float = 0.3
    brake_buildup_s: float = 0.7
    wheel_mm: float = 860
    teeth: int = 90
    free_axle: bool = False

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if value is None:
                raise InputError("", f"train.{name}", "must be a number, not None")
        stock_of(self)


def stock_of(train: Train) -> Stock:
    """What the rest of railrig takes in place of a train."""
    # These bring pydantic, which is slow to import.
    from railway._files import StockTable, load_stock
    from railway._tables import checked

    if not isinstance(train, Train):
        raise InputError("", "train", f"must be a Train, not a {type(train).__name__}")
    return load_stock(checked(StockTable, asdict(train), "", "train"), pathlib.Path(), "train")
