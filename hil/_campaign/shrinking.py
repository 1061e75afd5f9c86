"""Takes out of a failing scenario all that its failure does not need."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

Table = dict[str, Any]
#: A scenario's first violation, as plain data. None if it has none, or cannot be loaded.
Trial = Callable[[Table], Table | None]
#: The keys and places in lists that lead to a part of a scenario.
Place = tuple[str | int, ...]

_MOST_TRIALS = 120
#: A smaller scenario may fail later, and is given this much and as long again.
_SPARE_S = 60
#: The most telling come first, since the trials may run out.
_LISTS = (
    *(("fault",), ("adhesion",), ("order",), ("train",), ("crossing",), ("zone",), ("gauntlet",)),
    *(("line", "gradients"), ("line", "speed_limits"), ("line", "stations")),
)
#: Without these a train is another one, or may be in the way for good.
_KEPT_OF_A_TRAIN = {"id", "start_m", "track", "direction", "entry", "exit", "driver", "stay_s"}


class _OutOfTrialsError(Exception):
    """What has been taken out so far has to do."""


def shrink(document: Table, violation: Table, trial: Trial) -> tuple[Table, Table]:
    """A smaller scenario that fails in the same way, and its violation."""
    search = _Search(document, violation, trial)
    with suppress(_OutOfTrialsError):
        search.run()
    search.end_at_the_violation()
    return search.document, search.violation


class _Search:
    """No step leaves the fault envelope, so a failure stays the controller's."""

    def __init__(self, document: Table, violation: Table, trial: Trial) -> None:
        self.document, self.violation = document, violation
        self._trial = trial
        self._trials_left = _MOST_TRIALS

    def run(self) -> None:
        self._try(_without(self.document, [("must_arrive",)]))
        for place in _LISTS:
            self._halve(place, 0, len(_at(self.document, place) or ()))
        if "line" in self.document:
            self._try(_without(self.document, list(_of_the_network(self.document))))
        for place in (("control",), ("radio",)):
            self._drop_keys(place, list(_at(self.document, place) or ()))
        # With `must_arrive`, a default could make a train fail that is simply too weak or slow.
        for number in range(len(self.document["train"])) if not self._must_arrive else ():
            self._drop_keys(("train", number), self._optional_keys(number))

    def end_at_the_violation(self) -> None:
        if "time_s" in self.violation and not self._must_arrive:
            self._trials_left = 1
            self._take(self.document | {"duration_s": math.floor(self.violation["time_s"]) + 2})

    @property
    def _must_arrive(self) -> bool:
        return bool(self.document.get("must_arrive"))

    def _halve(self, place: Place, first: int, end: int) -> None:
        """Drop a list's entries together, or else by halves, the later half first."""
        entries = [(*place, number) for number in range(first, end)]
        if entries and not self._try(_without(self.document, entries)) and end - first > 1:
            self._halve(place, (first + end) // 2, end)
            self._halve(place, first, (first + end) // 2)

    def _drop_keys(self, place: Place, keys: list[str]) -> None:
        """The same for the keys of a table, which then take their defaults."""
        places = [(*place, key) for key in keys]
        if keys and not self._try(_without(self.document, places)) and len(keys) > 1:
            self._drop_keys(place, keys[len(keys) // 2 :])
            self._drop_keys(place, keys[: len(keys) // 2])

    def _optional_keys(self, number: int) -> list[str]:
        is_worn = any(fault["kind"] == "wheel_wear" for fault in self.document.get("fault", ()))
        on_the_rail = (
            {"emergency_brake_mps2", "max_kmh"} if self.document.get("adhesion") else set()
        )
        kept = _KEPT_OF_A_TRAIN | on_the_rail | ({"wheel_mm"} if is_worn else set())
        return [key for key in self.document["train"][number] if key not in kept]

    def _try(self, smaller: Table) -> bool:
        if smaller == self.document or not smaller.get("train") or _awaits_confirmation(smaller):
            return False
        if smaller.get("adhesion") and _declared(smaller) != _declared(self.document):
            return False
        if "time_s" in self.violation and not smaller.get("must_arrive"):
            enough_s = math.ceil(2 * self.violation["time_s"]) + _SPARE_S
            smaller["duration_s"] = min(smaller["duration_s"], enough_s)
        return self._take(smaller)

    def _take(self, smaller: Table) -> bool:
        if not self._trials_left:
            raise _OutOfTrialsError
        self._trials_left -= 1
        found = self._trial(smaller)
        if found is None or _manner(found) != _manner(self.violation):
            return False
        self.document, self.violation = smaller, found
        return True


def _manner(violation: Table) -> list[str]:
    """A train can be stuck in several ways, which the first words tell apart."""
    words = violation["detail"].split()[:2] if violation["kind"] in ("stuck", "crash") else []
    return [violation["kind"], *words]


def _at(document: Any, place: Place) -> Any:
    for step in place:
        document = document[step] if isinstance(step, int) else (document or {}).get(step)
    return document


def _without(document: Table, places: list[Place]) -> Table:
    """A copy, less also the faults and orders of a train that is gone, and lists that are empty."""
    smaller = deepcopy(document)
    for *owner, last in reversed(places):
        holder = _at(smaller, tuple(owner))
        if isinstance(last, int) or last in holder:
            del holder[last]
    names = {None, *(train["id"] for train in smaller["train"])}
    for key in ("fault", "order"):
        smaller[key] = [each for each in smaller.get(key, ()) if each.get("train") in names]
    if "line" in smaller:
        smaller["line"] = _filled(smaller["line"])
    return _filled(smaller)


def _filled(table: Table) -> Table:
    return {key: value for key, value in table.items() if value not in ([], {})}


def _of_the_network(document: Table) -> Iterator[Place]:
    yield from ((key,) for key in ("track", "points", "gauntlet"))
    for number, train in enumerate(document["train"]):
        yield from (("train", number, key) for key in ("track", "via"))
        for place, call in enumerate(train.get("calls", ())):
            if isinstance(call, dict):
                yield "train", number, "calls", place, "track"


def _declared(document: Table) -> list[Table]:
    """A poor rail is inside the envelope only with its order."""
    return [order for order in document.get("order", ()) if order["kind"] == "low_adhesion"]


def _awaits_confirmation(document: Table) -> bool:
    """Whether the store is lost, and the line is never confirmed again."""
    lost_s = [each.get("at_s", 0) for each in document.get("fault", ()) if each.get("lose_store")]
    orders = (each for each in document.get("order", ()) if each["kind"] == "confirm_line")
    return bool(lost_s) and not any(each.get("at_s", 0) >= max(lost_s) for each in orders)
