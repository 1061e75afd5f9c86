"""Who holds which lock."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, Protocol, TypeVar

from wayside.interlocking._plan import Lock, Plan, Resource
from wayside.separation._authority import Authority


class Holder(Protocol):
    """What the interlocking needs to know of a train."""

    held: Authority
    #: The first gate that is not set for it.
    routed_to_mm: int
    locks: list[Lock]
    #: It may be anywhere that it has locked.
    is_astray: bool

    @property
    def plan(self) -> Plan:
        """Of its present trip."""


H = TypeVar("H", bound=Holder)


class Locks(Generic[H]):
    """A train holds every lock of its plan from its safe rear to the first gate not set for it."""

    def __init__(self) -> None:
        self.holders: defaultdict[Resource, dict[H, Lock]] = defaultdict(dict)
        #: It rises with every change, so that a refusal need not be worked out twice.
        self.version = 0

    def update(self, train: H) -> None:
        """After its rear, its plan or its first unset gate has changed."""
        held = train.plan.held(train.held.safe_rear_mm, train.routed_to_mm)
        if held != train.locks:
            self.release(train)
            train.locks = held
            for lock in held:
                self.holders[lock.resource][train] = lock

    def release(self, train: H) -> None:
        """Free all of a train's locks."""
        for lock in train.locks:
            del self.holders[lock.resource][train]
        train.locks = []
        self.version += 1

    def conflicts(self, train: H, wanted: Iterable[Lock]) -> list[Lock]:
        """Those of some locks that another train holds in another setting."""
        return [
            lock
            for lock in wanted
            if any(
                held.setting != lock.setting and other is not train
                for other, held in self.holders[lock.resource].items()
            )
        ]
