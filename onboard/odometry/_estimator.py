"""Sets the C odometry up for one train on one path, and looks up the balises that it reads."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from onboard._native import ffi, lib
from railway._stock import LEAST_LOAD, MOST_BRAKE_FACTOR, MOST_LOAD, Stock
from railway._track import Path, Steps
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, micro, milli

_STALE: int = lib.ODOMETRY_STALE
_TELEGRAM: int = lib.ODOMETRY_TELEGRAM
_WAITING: int = lib.ODOMETRY_WAITING

_TABLES_KEPT = 16
_LEAST_ROTATING_FACTOR = 1.06
_DRAG_POINTS = 16
_DRAG_BEYOND_TOP_SPEED = 1.5

#: A train is taken to stand after 0.5 s with no edge. It may have slowed from this many a second.
_UNSEEN_EDGES_HZ = 4

#: A balise is read within one cycle's run of the interval.
_LAP_DOUBT_MM = 40_000


class Estimator:
    """For a train that starts at rest, with its front between two distances along its path."""

    def __init__(
        self, stock: Stock, path: Path, front_mm: tuple[int, int], edge_jitter_us: int
    ) -> None:
        self._stock, self._path = stock, path
        self._balises_mm = _places_mm(path)
        pitch_um = milli(stock.edge_pitch_mm())
        wheel = {"tacho": {"pitch_um": pitch_um, "jitter_us": edge_jitter_us}}
        self._setup = {  # it owns the arrays that the C points to
            "effort": _effort_data(stock, path),
            "travel": {"wheel": [wheel, wheel | {"is_free": stock.free_axle}]},
            "position": {"balise_accuracy_um": path.balise_accuracy_mm * 1000},
        }
        self._native = ffi.new("odometry *", self._setup)
        lib.odometry_place(self._native, *front_mm)
        #: An `estimate *` (estimate.h), which each update refreshes in place.
        self.estimate: Any = ffi.addressof(self._native, "estimate")
        #: Is told of a balise that is not on the path, or not where the estimate allowed.
        self.on_surprise: Callable[[str], None] = lambda _: None
        #: The estimate is of where an emergency stop ends, and the train is not there yet. The
        #: emergency brake must stay on meanwhile.
        self.is_lost = False
        #: How many balises it has placed itself by.
        self.fixes = 0

    def update(self, status: Any) -> bool:
        """Take a `board_status *`. False if it is the last one again."""
        news: int = lib.odometry_update(self._native, status)
        if news == _TELEGRAM:
            self._fix(status.telegram.balise)
        if news == _STALE:
            return False
        self.is_lost = news == _WAITING
        return True

    def set_path(self, path: Path) -> None:
        """Take another path, which is the same as the last wherever the train can be."""
        self._path, self._balises_mm, effort = path, _places_mm(path), self._native.effort
        stock = replace(self._stock, length_m=0.001) if effort.parted_mm else self._stock
        effort.gravity_um_s2 = self._gravity = _gravity_um_s2(stock, path.gradients_permille)
        effort.rail_um_s2 = self._rail = _rail_um_s2(
            self._stock, path.gradients_permille, path.adhesion_mps2
        )

    def part(self) -> None:
        """The train has parted, so the length of what is left is not known."""
        self._native.effort.parted_mm = milli(self._stock.length_m)
        self.set_path(self._path)

    def lose(self) -> None:
        """The board has been out of touch for its timeout, so the train is making a stop."""
        lib.odometry_lose(self._native)

    def enter(self, speed_mm_s: tuple[int, int], scale_ppm: tuple[int, int]) -> None:
        """The train is not at rest: it comes in at that speed, and has learned its wheel's size."""
        lib.odometry_enter(self._native, speed_mm_s, scale_ppm)

    def resume(self, speed_mm_s: tuple[int, int], scale_ppm: tuple[int, int]) -> None:
        """The train was not at rest: it had this speed, there, when the program last commanded."""
        lib.odometry_resume(self._native, speed_mm_s, scale_ppm)

    def narrow(self, front_mm: tuple[int, int]) -> bool:
        """The train stands with its front there. False if its own interval rules that out."""
        return bool(lib.odometry_narrow(self._native, *front_mm))

    @property
    def scale_ppm(self) -> tuple[int, int]:
        """Bounds on the wheel's true diameter, over the nominal one."""
        scale = lib.position_scale_ppm(ffi.addressof(self._native, "position"))
        return scale.bounds.lo, scale.bounds.hi

    def _fix(self, balise: int) -> None:
        """On a ring, a path can come to one balise again. It counts where no other lap fits."""
        least_mm, most_mm = self.estimate.front_min_mm, self.estimate.front_max_mm
        if not (places_mm := self._balises_mm.get(balise)):
            self.on_surprise(f"balise {balise} is not on its path, and is ignored")
            return
        if sum(least_mm - _LAP_DOUBT_MM <= mm <= most_mm + _LAP_DOUBT_MM for mm in places_mm) > 1:
            return
        at_mm = min(places_mm, key=lambda mm: max(least_mm - mm, mm - most_mm))
        self.fixes += 1
        if not lib.odometry_fix(self._native, at_mm):
            self.on_surprise(f"balise {balise} lies outside its interval, and is believed")


def unseen_speed_mps(stock: Stock) -> float:
    """The speed from which a train may still be slowing when it is first taken to stand."""
    return _UNSEEN_EDGES_HZ * stock.edge_pitch_mm() / 1000


def _effort_data(stock: Stock, path: Path) -> dict[str, object]:
    top_mps = _DRAG_BEYOND_TOP_SPEED * stock.max_kmh / KMH_PER_MPS
    drag_speeds = [top_mps * point / _DRAG_POINTS for point in range(_DRAG_POINTS + 1)]
    return {
        "pull_um_s2": _polyline(
            (milli(speed), force / stock.inertia_kg) for speed, force in stock.traction
        ),
        "drag_um_s2": _polyline(
            (milli(speed), stock.resistance.at(speed) / stock.inertia_kg) for speed in drag_speeds
        ),
        "gravity_um_s2": _gravity_um_s2(stock, path.gradients_permille),
        "rail_um_s2": _rail_um_s2(stock, path.gradients_permille, path.adhesion_mps2),
        "load_ppm": (micro(LEAST_LOAD), micro(MOST_LOAD)),
        "strongest_ppm": micro(MOST_BRAKE_FACTOR),
        "service_brake_um_s2": micro(stock.service_brake_mps2),
        "emergency_brake_um_s2": micro(stock.emergency_brake_mps2),
        "traction_ppm": {
            "delay_us": micro(stock.traction_delay_s),
            "rise_per_s": micro(1 / stock.traction_rise_s),
            "fall_per_s": micro(1 / stock.traction_cutoff_s),
        },
        "brake_um_s2": {
            "delay_us": micro(stock.brake_delay_s),
            "sooner_us": micro(stock.brake_pipe_s),
            "rise_per_s": micro(stock.brake_slew_mps3),
            "fall_per_s": micro(stock.release_slew_mps3),
        },
    }


@lru_cache(_TABLES_KEPT)
def _rail_um_s2(stock: Stock, gradients: Steps, adhesion_mps2: Steps) -> dict[str, object]:
    """The emergency brake's rate, or what is declared. Wheels that slide store no energy, so
    gravity then acts on a train as if it had none; what that can add is taken off here."""
    spinning_share = 1 - 1 / max(stock.rotating_factor, _LEAST_ROTATING_FACTOR)
    extra_mps2 = spinning_share * GRAVITY_MPS2 / 1000
    rates = Steps.of(
        (
            at_mm,
            min(adhesion_mps2.at(at_mm), stock.emergency_brake_mps2)
            - extra_mps2 * abs(gradients.at(at_mm)),
        )
        for at_mm in sorted({*gradients.starts_mm, *adhesion_mps2.starts_mm[1:]})
    ).lowest_under(milli(stock.length_m))
    corners = sorted({at_mm - before for at_mm in rates.starts_mm for before in (1, 0)})
    return _polyline((at_mm, max(rates.at(at_mm), 0)) for at_mm in corners)


@lru_cache(_TABLES_KEPT)
def _gravity_um_s2(stock: Stock, gradients: Steps) -> dict[str, object]:
    length_mm = milli(stock.length_m)
    return _polyline(
        (front_mm, stock.gravity_mps2(gradients.mean(front_mm - length_mm, front_mm)))
        for front_mm in gradients.changes_under(length_mm)
    )


def _places_mm(path: Path) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for number, at_mm in path.balises:
        found.setdefault(number, []).append(at_mm)
    return found


def _polyline(points_mps2: Iterable[tuple[int, float]]) -> dict[str, object]:
    points = dict(points_mps2)
    return {
        "x": ffi.new("int32_t[]", list(points)),
        "y": ffi.new("int32_t[]", [micro(mps2) for mps2 in points.values()]),
        "points": len(points),
    }
