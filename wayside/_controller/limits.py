"""How far a train may go: the nearest of all that lies in its way."""

from hal.radio import Obstacle
from railway._stock import ROLLBACK_MM
from wayside._state import State
from wayside._train import Train


class Limits:
    """It moves a train's stop limit on, and works out where the train must halt within it."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._margin_mm = state.config.margin_mm
        self._points_margin_mm = state.config.points_margin_mm
        self._has_gates = bool(state.config.layout.network.foulings)
        self._has_blocks = bool(state.config.layout.zones)

    def extend(self, now_ms: int, train: Train) -> None:
        """Grant what can be. A train that is not heard gets no track under radio control."""
        state, held = self._state, train.held
        is_heard = bool(train.report) and now_ms - train.heard_ms < state.config.radio_timeout_ms
        wanted_mm = asked_mm = min(self._wanted_mm(train), train.plan.end_mm)
        train.halt_mm = self._halt_mm(train)
        if train.halt_mm is not None:
            wanted_mm = min(wanted_mm, train.halt_mm)
        if state.is_frozen or train.is_astray or (train.change and train.change.give_back_mm):
            wanted_mm = held.stop_limit_mm
        elif train.change:
            wanted_mm = min(wanted_mm, train.change.gate_mm - self._points_margin_mm)
        limit_mm = free_mm = self._free_mm(train, wanted_mm)
        gate_mm = None
        if self._has_gates and wanted_mm > held.stop_limit_mm:
            stop_mm = train.report.next_stop_mm if train.report and is_heard else None
            clear_mm = wanted_mm + max(self._margin_mm, self._points_margin_mm)
            state.dispatcher.set_routes(train, clear_mm, stop_mm)
            gate_mm, is_at_points = state.points.limit_mm(now_ms, train, state.config)
            limit_mm = min(limit_mm, gate_mm)
        train.is_held_up = max(limit_mm, held.stop_limit_mm) < asked_mm
        if train.crossing_limit_mm is not None:
            limit_mm = min(limit_mm, train.crossing_limit_mm)
        limit_mm = max(limit_mm, held.stop_limit_mm)
        state.authorities.grant(held, min(limit_mm, self._served_mm(train, limit_mm, is_heard)))

        train.obstacle, train.beyond_mm = Obstacle.OTHER, None
        if held.stop_limit_mm >= train.plan.end_mm:
            train.obstacle = Obstacle.END_OF_ROUTE
        elif held.stop_limit_mm == gate_mm and is_at_points:
            train.obstacle, train.beyond_mm = Obstacle.POINTS, max(free_mm, held.stop_limit_mm)

    def _wanted_mm(self, train: Train) -> int:
        """Under fixed blocks, it ends at a signal."""
        report, held, seen = train.report, train.held, train.circuits
        wanted_mm = report.front_max_mm + report.reach_mm if report else 0
        if not self._has_blocks or not train.vehicle.reach_mm:
            return wanted_mm
        blocks = self._state.blocks
        if seen is None or seen.is_missing:
            return held.stop_limit_mm
        if seen.front:
            told_mm = blocks.next_told_mm(held.route, seen.front)
            wanted_mm = max(wanted_mm, told_mm + train.vehicle.reach_mm)
        if wanted_mm and (
            block := blocks.block_at(held.route, wanted_mm + ROLLBACK_MM + self._margin_mm)
        ):
            wanted_mm = block.to_mm - ROLLBACK_MM - self._margin_mm
        return wanted_mm

    def _free_mm(self, train: Train, wanted_mm: int) -> int:
        """Up to `wanted_mm`, and the margin short of any other train and any occupied block."""
        state, held, within_mm = self._state, train.held, wanted_mm + self._margin_mm
        if self._has_blocks and (block := state.blocks.block_at(held.route, within_mm)):
            within_mm = block.to_mm
        obstacle_mm = state.authorities.obstacle_mm(held, within_mm)
        if obstacle_mm is not None:
            if self._has_blocks:
                obstacle_mm = state.blocks.behind_mm(held.route, obstacle_mm)
            wanted_mm = min(wanted_mm, obstacle_mm - self._margin_mm)
        if train.circuits and (occupied := train.circuits.obstacle):
            wanted_mm = min(wanted_mm, occupied.from_mm - ROLLBACK_MM - self._margin_mm)
        return wanted_mm

    def _served_mm(self, train: Train, wanted_mm: int, is_heard: bool) -> int:
        """How far the train can be told of its limit: by its slots, and through the track."""
        state, held = self._state, train.held
        served_mm = max((state.book(train, wanted_mm) or 0) if is_heard else 0, held.stop_limit_mm)
        if self._has_blocks and (zone_mm := state.blocks.zone_at(held.route.direction, served_mm)):
            return zone_mm[1]
        return served_mm

    def _halt_mm(self, train: Train) -> int | None:
        """A stop order; or, in what it holds, a fault of points, of a block or of a crossing."""
        state, held, seen = self._state, train.held, train.circuits
        halts_mm = [] if train.crossing_halt_mm is None else [train.crossing_halt_mm]
        if state.standing.by_id:
            halts_mm += state.standing.halts_mm(train.number, held.route, held.safe_rear_mm)
        if seen and seen.obstacle and seen.obstacle.from_mm < held.stop_limit_mm:
            halts_mm.append(seen.obstacle.from_mm)
        if self._has_gates:
            halts_mm += state.points.halts_mm(train)
        return min(halts_mm) if halts_mm else None
