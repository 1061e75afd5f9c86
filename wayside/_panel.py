"""The signaller's panel: all that dispatching can see of the two vital layers, and ask of them."""

from collections.abc import KeysView

from railway._track import Route
from wayside.interlocking._locks import Holders, SetRoute
from wayside.interlocking._plan import Lock, Plan, Resource
from wayside.interlocking._routes import Routes
from wayside.separation._limits import Limits


class Panel:
    """Each request is checked. Whoever keeps the store takes the trains in `changed`."""

    def __init__(self, routes: Routes, limits: Limits) -> None:
        self._routes, self._limits = routes, limits
        self.changed: set[int] = set()

    @property
    def version(self) -> int:
        """It rises whenever a lock changes."""
        return self._routes.locks.version

    def locked(self) -> KeysView[Resource]:
        """All that is locked."""
        return self._routes.locks.locked()

    def holders(self, resource: Resource) -> Holders:
        """Those that have locked a resource."""
        return self._routes.locks.holders(resource)

    def conflicts(self, wanted: list[Lock]) -> list[Lock]:
        """Those of some locks that cannot be had now."""
        return self._routes.locks.conflicts(wanted)

    def lie_the_other_way(self, lock: Lock) -> bool:
        """Whether points show the lie that a lock on them does not want."""
        return self._routes.points.is_detected(lock._replace(setting=1 - lock.setting))

    def behind_mm(self, route: Route, rear_mm: int) -> int:
        """A safe rear, as the signalling there would know it."""
        return self._limits.blocks.behind_mm(route, rear_mm)

    def may_change(self, train: int) -> bool:
        """Whether it is known where a train is, and what it holds."""
        grant = self._limits.by_train[train]
        return grant.is_settled and not grant.held.is_astray and grant.entry_mm is None

    def is_held_up(self, train: int) -> bool:
        """Whether a train has less than it asks for, with no fault and no order as the cause."""
        grant = self._limits.by_train.get(train)
        return grant is not None and grant.is_held_up and grant.halt_mm is None

    def asked_ms(self, train: int) -> int | None:
        """When a train was first sent the request to give track back."""
        return self._limits.by_train[train].asked_ms

    def set_route(self, train: int, to_mm: int) -> bool:
        """Pass each gate short of a distance. False if one of them cannot be passed yet."""
        return self._routes.set_up_to(self._routes.by_train[train], to_mm)

    def change_route(self, train: int, plan: Plan, gate_mm: int) -> bool:
        """Cancel a route from a gate on, for a plan. False if the train may pass that gate."""
        own: SetRoute = self._routes.by_train[train]
        if not self.may_change(train) or not self._routes.cancel_from(own, gate_mm, plan):
            return False
        held = own.held
        held.route = plan.route
        held.held_to_mm = max(min(held.held_to_mm, own.routed_to_mm), held.stop_limit_mm)
        self._limits.authorities.put(held)
        self.changed.add(train)
        return True

    def ask_back(self, train: int, limit_mm: int | None) -> None:
        """Ask a train to take a shorter stop limit; or, with None, ask no longer."""
        grant = self._limits.by_train[train]
        if limit_mm is not None:
            limit_mm = min(max(limit_mm, grant.held.safe_rear_mm), grant.held.stop_limit_mm)
        grant.give_back_mm, grant.asked_ms = limit_mm, None
        self.changed.add(train)
