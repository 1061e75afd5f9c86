"""Who holds which lock."""

from collections.abc import Iterable, KeysView
from dataclasses import dataclass, field

from wayside.interlocking._plan import Kind, Lock, Plan, Resource
from wayside.separation._authority import Authority


@dataclass(slots=True, eq=False)
class SetRoute:
    """All that the interlocking keeps of one train. It only reads the train's authority."""

    held: Authority
    plan: Plan
    #: The first gate that is not set for it.
    routed_to_mm: int
    locks: list[Lock] = field(default_factory=list)


Holders = list[tuple[SetRoute, Lock]]


class Locks:
    """A train holds every lock of its plan from its safe rear to the first gate not set for it."""

    def __init__(self) -> None:
        self._holders: dict[Resource, Holders] = {}
        #: The same for the points that are locked, by their number.
        self.of_points: dict[int, Holders] = {}
        #: It rises with every change, so that a refusal need not be worked out twice.
        self.version = 0

    def locked(self) -> KeysView[Resource]:
        """All that some train holds."""
        return self._holders.keys()

    def holders(self, resource: Resource) -> Holders:
        """Each with its own lock on a resource."""
        return self._holders.get(resource, [])

    def update(self, train: SetRoute) -> None:
        """After its rear, its plan or its first unset gate has changed."""
        held = train.plan.held(train.held.safe_rear_mm, train.routed_to_mm)
        if held != train.locks:
            self.release(train)
            train.locks = held
            for lock in held:
                holders = self._holders.setdefault(lock.resource, [])
                holders.append((train, lock))
                if lock.resource[0] is Kind.POINTS:
                    self.of_points[lock.resource[1]] = holders

    def release(self, train: SetRoute) -> None:
        """Free all of a train's locks."""
        for lock in train.locks:
            holders = self._holders[lock.resource]
            holders.remove((train, lock))
            if not holders:
                del self._holders[lock.resource]
                if lock.resource[0] is Kind.POINTS:
                    del self.of_points[lock.resource[1]]
        train.locks = []
        self.version += 1

    def conflicts(self, wanted: Iterable[Lock]) -> list[Lock]:
        """Those of some locks that are held in another setting: on a loop, even by one train."""
        return [
            lock
            for lock in wanted
            if any(held.setting != lock.setting for _, held in self._holders.get(lock.resource, ()))
        ]
