"""Which trains are planned together."""

from collections.abc import Mapping
from math import inf

from wayside._dispatching.planning.runs import horizon_mm
from wayside._dispatching.services import Service
from wayside.interlocking._plan import Resource

_MOST_TRAINS = 8


def group_around(focus: Service, services: Mapping[int, Service]) -> list[Service]:
    """A train, and those that it is to meet soonest, or that these are to meet."""
    ahead = {number: _ahead_mm(each) for number, each in {**services, focus.number: focus}.items()}
    found, todo = {focus.number: focus}, [focus.number]
    while todo and len(found) < _MOST_TRAINS:
        ours, met = ahead[todo.pop(0)], []
        for number in services.keys() - found.keys():
            theirs = ahead[number]
            runs_mm = [ours[each] + theirs[each] for each in ours.keys() & theirs.keys()]
            # One that is to turn back may meet any other, so it is taken in if there is room.
            if runs_mm or (services[number].later and len(services) <= _MOST_TRAINS):
                met.append((min(runs_mm, default=inf), number))
        for _, number in sorted(met)[: _MOST_TRAINS - len(found)]:
            found[number] = services[number]
            todo.append(number)
    return [found[number] for number in sorted(found)]


def _ahead_mm(service: Service) -> dict[Resource, int]:
    """How far a train has to run until it first needs each resource."""
    plan, front_mm = service.route.plan, service.train.front_mm
    locks = plan.held(service.rear_mm, horizon_mm(plan, front_mm))
    return {lock.resource: max(lock.from_mm - front_mm, 0) for lock in reversed(locks)}
