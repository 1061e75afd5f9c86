"""The interlocking alone, in plain values."""

from collections.abc import Mapping
from typing import NamedTuple

from railway import InputError, Line, Path
from railway._builders import (
    check_interval,
    check_length,
    check_standing,
    check_whole,
    layout_of,
    route_of,
)
from railway._tables import known
from railway._timetable import Trip
from railway._track import Direction, Layout, Lie, Wiring
from wayside.interlocking._locks import SetRoute
from wayside.interlocking._plan import Plan
from wayside.interlocking._routes import Routes
from wayside.separation._authority import Authority, safe_rear_mm


class _Rules(NamedTuple):
    layout: Layout
    margin_mm: int
    points_margin_mm: int


class Interlocking:
    """Locks routes, works the points, and lets no stop limit pass points that are not proven.

    A stop limit stays `points_margin_mm` short of those, and `margin_mm` short of any other lock.
    Trains go by their numbers, and each one's places are distances along its own path. Trains that
    follow one another share locks, so a `Separation` must keep them apart. It sets any route that
    is safe, even one that leads to a deadlock.
    """

    def __init__(
        self, line: Line, *, margin_mm: int = 20_000, points_margin_mm: int = 20_000
    ) -> None:
        check_length(margin_mm=margin_mm, points_margin_mm=points_margin_mm)
        self._layout = layout_of(line)
        self._rules = _Rules(self._layout, margin_mm, points_margin_mm)
        self._wiring = Wiring(self._layout)
        self._numbers = {each.id: n for n, each in enumerate(self._layout.network.points)}
        self._routes = Routes(0, self._rules)
        self._points = self._routes.points
        self._lengths_mm: dict[int, int] = {}
        self._now_ms = self._outputs = 0

    def admit(
        self, train: int, path: Path, length_mm: int, front_min_mm: int, front_max_mm: int
    ) -> bool:
        """Lock the track under a standing train. False if another has it locked another way."""
        if train in self._routes.by_train:
            raise InputError("", "train", f"{train!r} is on the track already")
        route = route_of(path, self._layout)
        check_standing(path, length_mm, front_min_mm, front_max_mm, self._rules.margin_mm)
        plan = Plan(route, Trip(Direction(route.legs[0].sign)), self._rules)
        held = Authority.standing(train, route, front_min_mm - length_mm, front_max_mm)
        new = SetRoute(held, plan, plan.gate_from(front_max_mm))
        if fits := self._routes.fits(new):
            self._routes.put(new)
            self._lengths_mm[train] = length_mm
        return fits

    def report(self, train: int, front_min_mm: int, front_max_mm: int) -> bool:
        """Take the position of a train that is whole, and free the locks behind it.

        False if that place is outside what it has been granted. Nothing is freed then. All that it
        may stand on is locked, and no points move there, until a report can be believed.
        """
        holder = self._known(train)
        check_interval(front_min_mm, front_max_mm)
        held, length_mm = holder.held, self._lengths_mm[train]
        held.is_astray = held.is_behind(front_max_mm, length_mm) or held.is_beyond(front_min_mm)
        if held.is_astray:
            self._routes.lock_under(holder, front_max_mm)
        else:
            held.safe_rear_mm = max(held.safe_rear_mm, safe_rear_mm(front_min_mm, length_mm))
            self._routes.follow(holder)
        return not held.is_astray

    def set_route(self, train: int, to_mm: int) -> bool:
        """Lock a train's path up to a distance. False if it is locked only part of the way."""
        holder = self._known(train)
        check_whole(to_mm=to_mm)
        return self._routes.set_up_to(holder, to_mm)

    def step(self, now_ms: int, detected: Mapping[str, str | None]) -> dict[str, str]:
        """Take the lie that each points show, and return the lie to which any are to be driven.

        A lie is "normal" or "reverse". Points that are left out show neither. Time counts from 0.
        """
        check_whole(now_ms=now_ms)
        if now_ms < self._now_ms:
            raise InputError("", "now_ms", f"must not go back, from {self._now_ms} to {now_ms}")
        lies = {lie.name.lower(): lie for lie in Lie}
        inputs = 0
        for name, shown in detected.items():
            number = self._numbers[known(name, self._numbers, "points", "", "detected")]
            if shown is not None:
                lie = lies[known(shown, lies, "lie", "", f"detected.{name}")]
                inputs |= self._wiring.points(number, lie)
        self._now_ms = now_ms
        self._points.read(inputs)
        self._points.note_driven(now_ms, self._outputs)  # however long ago the last step was
        outputs = self._outputs = self._points.outputs(now_ms)
        return {
            name: word
            for name, number in self._numbers.items()
            for word, lie in lies.items()
            if outputs & self._wiring.points(number, lie)
        }

    def grant(self, train: int) -> int:
        """The furthest stop limit that its route allows a train. It is taken to hold that now.

        While there is a `halt_mm`, it is no further than that.
        """
        holder = self._known(train)
        held, halts_mm = holder.held, self._points.halts_mm(holder)
        if not halts_mm and not held.is_astray:
            limit_mm, _ = self._points.limit_mm(self._now_ms, holder, self._rules)
            held.stop_limit_mm = max(held.stop_limit_mm, limit_mm)
        return min([held.stop_limit_mm, *halts_mm])

    def halt_mm(self, train: int) -> int | None:
        """Where a train must stop, if points that it has been granted no longer show their lie."""
        return min(self._points.halts_mm(self._known(train)), default=None)

    def remove(self, train: int) -> None:
        """Free all the locks of a train that has been taken off the track."""
        self._routes.drop(self._known(train).held.train)
        del self._lengths_mm[train]

    def _known(self, train: int) -> SetRoute:
        if train not in self._routes.by_train:
            raise InputError("", "train", f"{train!r} is not on the track")
        return self._routes.by_train[train]
