"""A train and its journey, as a scenario and the program's own configuration both give them."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from onboard._config import DriverKind, Rates
from onboard.protection._brake_check import check_brakes, ways_of
from railway._files import JourneyTable, StockTable, Timetable, load_stock
from railway._stock import Stock
from railway._tables import Name, Rate, Table
from railway._timetable import Trip
from railway._track import Layout, Route
from railway._units import milli


class MissionTable(StockTable, JourneyTable):
    """A train's data, its journey, and who drives it."""

    id: Name
    driver: Literal["ato", "reckless", "parked"] = "ato"


class RatesTable(Table):
    """The decelerations that the signalling assumes."""

    decel_mps2: Rate | None = None
    points_decel_mps2: Rate | None = None

    @property
    def rates(self) -> Rates:
        """As the controller takes them."""
        return Rates(self.decel_mps2, self.points_decel_mps2)


class Mission(NamedTuple):
    """A checked table. `start_mm` is the distance of the front, in the first trip's direction."""

    stock: Stock
    driver: DriverKind
    start: Route
    start_mm: int
    trips: tuple[Trip, ...]


def load_mission(table: MissionTable, layout: Layout, file: Path, key: str) -> Mission:
    """For a train that is put on the track. It must be able to make every trip."""
    stock, driver = load_stock(table, file, key), DriverKind(table.driver)
    start, start_mm, trips = Timetable(table, layout, file, key).journey(milli(stock.length_m))
    if driver is not DriverKind.ATO:  # its calls only choose its way
        passes = tuple(replace(call, stops=False) for call in trips[0].calls)
        trips = (replace(trips[0], calls=passes if table.calls else ()),)
    check_brakes(stock, ways_of(stock, start, start_mm, trips), file, key)
    return Mission(stock, driver, start, start_mm, trips)
