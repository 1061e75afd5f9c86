"""From the `[[train]]` tables to trains."""

from dataclasses import replace
from pathlib import Path

from hil._scenario.line import imported, place_mm
from hil._scenario.model import Train
from hil._scenario.schema import MAX_TRAINS, TrainTable
from onboard._driving.drivers import DriverKind
from onboard._protection.models import worst_rollback_m
from railway._errors import InputError
from railway._files.rolling_stock import import_stock
from railway._line import Line
from railway._stock import ROLLBACK_MM, Stock, generic_stock
from railway._units import GRAVITY_MPS2, milli

_SIZE_KEYS = {"length_m", "max_kmh"}
_STOCK_KEYS = _SIZE_KEYS | {
    "service_brake_mps2",
    "emergency_brake_mps2",
    "brake_delay_s",
    "brake_buildup_s",
    "wheel_mm",
    "teeth",
}

_STOPPING_FACTOR = 1.12
_HOLDING_SPARE_MPS2 = 0.02


def load_trains(
    tables: list[TrainTable], line: Line, file: Path
) -> tuple[tuple[Train, ...], dict[str, frozenset[int]]]:
    """Every train, and for each id of a train or a series, the numbers that it stands for."""
    trains: list[Train] = []
    named: dict[str, frozenset[int]] = {}
    for index, table in enumerate(tables, start=1):
        key = f"train[{index}]"
        first = _first_train(table, len(trains), line, file, key)
        series = _series(first, table, file, key)
        trains += series
        if len(trains) > MAX_TRAINS:
            raise InputError(file, f"{key}.count", f"makes more than {MAX_TRAINS} trains in all")
        for train in series:
            if train.id in named:
                raise InputError(file, f"{key}.id", f"{train.id!r} is used twice")
            named[train.id] = frozenset({train.number})
        if table.count is not None:
            if table.id in named:
                raise InputError(file, f"{key}.id", f"{table.id!r} is used twice")
            named[table.id] = frozenset(train.number for train in series)
    return tuple(trains), named


def _first_train(table: TrainTable, number: int, line: Line, file: Path, key: str) -> Train:
    stock = _stock(table, file, key)
    _check_brakes(stock, line, file, key)
    start_mm = place_mm(line, table.start_m, file, f"{key}.start_m")
    if start_mm < milli(stock.length_m):
        least_m = line.chainage.position_m(milli(stock.length_m))
        cause = f"the rear would be off the line; the front can start from {least_m:.10g} m on"
        raise InputError(file, f"{key}.start_m", cause)
    driver = DriverKind(table.driver)
    ahead = tuple(station for station in line.stations if station.at_mm > start_mm)
    return Train(
        number=number,
        id=table.id,
        stock=stock,
        start_mm=start_mm,
        enter_ms=milli(table.enter_s),
        driver=driver,
        dwell_ms=milli(table.dwell_s),
        calls=ahead if driver is DriverKind.ATO else (),
    )


def _series(first: Train, table: TrainTable, file: Path, key: str) -> list[Train]:
    if table.count is None and table.every_s is None:
        return [first]
    if table.count is None:
        raise InputError(file, f"{key}.count", "is required with every_s")
    if table.every_s is None:
        raise InputError(file, f"{key}.every_s", "is required with count")
    return [
        replace(
            first,
            number=first.number + index,
            id=f"{first.id}{index + 1}",
            enter_ms=first.enter_ms + milli(index * table.every_s),
        )
        for index in range(table.count)
    ]


def _stock(table: TrainTable, file: Path, key: str) -> Stock:
    if table.source is not None:
        with imported(file, key, table.source) as source:
            stock = import_stock(source, table.import_id)
    elif table.import_id is not None:
        raise InputError(file, f"{key}.import_id", "needs import")
    else:
        stock = generic_stock(**table.model_dump(include=_SIZE_KEYS, exclude_none=True))
    stock = replace(stock, **table.model_dump(include=_STOCK_KEYS, exclude_none=True))
    return stock if table.accel_mps2 is None else stock.with_accel(table.accel_mps2)


def _check_brakes(stock: Stock, line: Line, file: Path, key: str) -> None:
    needed_mps2, at_mm, permille = max(
        (_holding_mps2(stock, permille), at_mm, permille)
        for at_mm, permille in line.gradients_permille
    )
    for name in ("service_brake_mps2", "emergency_brake_mps2"):
        if getattr(stock, name) < needed_mps2:
            cause = (
                f"{getattr(stock, name):g} cannot hold the train on the {permille:g} ‰ from "
                f"{line.chainage.position_m(at_mm):.10g} m, which takes {needed_mps2 + 0.005:.2f}"
            )
            raise InputError(file, f"{key}.{name}", cause)
    steepest = max(line.gradients_permille.values)
    if (rolled_m := worst_rollback_m(stock, steepest)) > ROLLBACK_MM / 1000:
        cause = (
            f"if traction fails on the {steepest:g} ‰, the train rolls back {rolled_m:.1f} m "
            f"before its brake holds it, and {ROLLBACK_MM // 1000} m is allowed; "
            "it needs a quicker or a stronger brake"
        )
        raise InputError(file, key, cause)


def _holding_mps2(stock: Stock, permille: float) -> float:
    """On a rise a brake need only hold the train. On a fall it must also stop it."""
    if permille > 0:
        return _HOLDING_SPARE_MPS2 - stock.gravity_mps2(permille)
    return _HOLDING_SPARE_MPS2 - _STOPPING_FACTOR * GRAVITY_MPS2 * permille / 1000
