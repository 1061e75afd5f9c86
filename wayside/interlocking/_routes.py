"""The layer of interlocking: whether a route may be set, changed or cancelled."""

from railway._track import Wiring
from wayside.interlocking._locks import Locks, SetRoute
from wayside.interlocking._plan import Plan, Rules
from wayside.interlocking._points import PointsControl


class Routes:
    """It refuses whatever is not safe, whoever asks. It sets any route that is, even into a jam."""

    def __init__(self, now_ms: int, rules: Rules) -> None:
        self.by_train: dict[int, SetRoute] = {}
        self.locks = Locks()
        count, wiring = len(rules.layout.network.points), Wiring(rules.layout)
        self.points = PointsControl(now_ms, count, wiring, self.locks)

    def fits(self, train: SetRoute) -> bool:
        """Whether a train that is not on the track yet could have all of its locks."""
        return not self.locks.conflicts(
            train.plan.held(train.held.safe_rear_mm, train.routed_to_mm)
        )

    def put(self, train: SetRoute) -> None:
        """Enter a train, with its locks."""
        self.by_train[train.held.train] = train
        self.locks.update(train)

    def drop(self, number: int) -> None:
        """Free all the locks of a train."""
        self.locks.release(self.by_train.pop(number))

    def follow(self, train: SetRoute) -> None:
        """Free the locks behind a train whose safe rear has moved on."""
        if len(train.locks) > 1:
            self.locks.update(train)

    def lock_under(self, train: SetRoute, to_mm: int) -> None:
        """A train that is astray may be anywhere up to a distance, whoever else has locked that."""
        train.routed_to_mm = max(train.routed_to_mm, train.plan.gate_from(to_mm))
        self.locks.update(train)

    def set_up_to(self, train: SetRoute, to_mm: int) -> bool:
        """Pass each gate short of a distance. False if one of them cannot be passed yet."""
        plan = train.plan
        while train.routed_to_mm < min(to_mm, plan.to_mm):
            if self.locks.conflicts(plan.gates[train.routed_to_mm]):
                return False
            train.routed_to_mm = plan.gate_from(train.routed_to_mm + 1)
            self.locks.update(train)
        return True

    def cancel_from(self, train: SetRoute, gate_mm: int, plan: Plan) -> bool:
        """Free the gates from a distance on, and go by a plan that is the same up to there.

        False, and nothing changes, if the train may pass that distance.
        """
        old, held = train.plan, train.held
        is_same_start = (
            plan.route.legs[0] == old.route.legs[0] and plan.route.from_mm == old.route.from_mm
        )
        parts_mm = old.parts_at_mm(plan)
        gate_mm = min(gate_mm, plan.to_mm, plan.to_mm if parts_mm is None else parts_mm)
        if not is_same_start or held.is_astray or gate_mm < held.stop_limit_mm:
            return False
        self.locks.release(train)
        routed_to_mm = plan.gate_from(min(train.routed_to_mm, gate_mm))
        if fits := self.fits(SetRoute(held, plan, routed_to_mm)):
            train.plan, train.routed_to_mm = plan, routed_to_mm
        self.locks.update(train)
        return fits
