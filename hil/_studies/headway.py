"""The least headway, found by running one train after another until the second has to slow."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Any

from hil._studies.trials import try_out
from railway._design import Switching
from railway._units import KMH_PER_MPS

_STEPS_PER_S = 10

#: The points are tried at this many places within the run between two reports.
_PHASES = 4

#: No headway is sought that is longer than its closed form by more than this.
_MOST_EXCESS_S = 25.5

#: A follower that loses this much of its speed has been held up.
_HELD_UP_KMH = 0.3

#: Automatic driving plans with three quarters of the brake, so this one leaves it every rate.
_BRAKE_FACTOR = 1.4


@dataclass(frozen=True)
class Headway:
    """As it was found, and by the closed form."""

    measured_s: float
    closed_form_s: float


@dataclass(frozen=True)
class HeadwayStudy:
    """Level track, and trains that have reached their speed well before any points."""

    rules: Switching
    length_m: float
    block_m: float
    throw_s: float

    def headways(self) -> dict[str, Headway]:
        """For each way of signalling."""
        rules, length_m = self.rules, self.length_m
        one_set = replace(rules, points_margin_m=rules.margin_m, points_decel_mps2=rules.decel_mps2)
        fixed = {"signalling": "fixed", "block_m": self.block_m}
        return {
            "fixed_block": self._least(rules.headway_s(length_m, self.block_m), None, fixed),
            "moving_block": self._least(rules.headway_s(length_m), None, {}),
            "points_one_set": replace(self, rules=one_set)._over_points(),
            "points_two_sets": self._over_points(),
        }

    def window_s(self) -> float:
        """The longest throw that slows no train which follows at the least headway."""
        headway_s = self._least(self.rules.headway_s(self.length_m), None, {}).measured_s
        throws = range(1, max(math.ceil(_STEPS_PER_S * self.rules.window_s), 0) + 3 * _STEPS_PER_S)
        fitting = bisect_left(
            throws, True, key=lambda n: not self._runs_freely(headway_s, n / _STEPS_PER_S, {})
        )
        return fitting / _STEPS_PER_S

    def _over_points(self) -> Headway:
        closed_form_s = self.rules.headway_over_points_s(self.length_m, self.throw_s)
        return self._least(closed_form_s, self.throw_s, {})

    def _least(self, closed_form_s: float, throw_s: float | None, keys: dict[str, Any]) -> Headway:
        first = math.floor(_STEPS_PER_S * closed_form_s)
        steps = range(first, first + round(_STEPS_PER_S * _MOST_EXCESS_S))
        found = bisect_left(
            steps, True, key=lambda n: self._runs_freely(n / _STEPS_PER_S, throw_s, keys)
        )
        return Headway((first + found) / _STEPS_PER_S, round(closed_form_s, 1))

    def _runs_freely(self, headway_s: float, throw_s: float | None, keys: dict[str, Any]) -> bool:
        """Wherever the points lie against the places from which the leader reports."""
        phases = range(1 if throw_s is None else _PHASES)
        return all(self._is_free(headway_s, throw_s, keys, phase / _PHASES) for phase in phases)

    def _is_free(
        self, headway_s: float, throw_s: float | None, keys: dict[str, Any], shift_s: float
    ) -> bool:
        """Whether the follower loses nothing against the leader, all the way past the points."""
        trial = try_out(self._scenario(headway_s, throw_s, keys, shift_s))
        leader, follower = (trial.trains.get(name) for name in ("A", "B"))
        if not leader or not follower or follower["time_s"][0] > headway_s + 0.5 / _STEPS_PER_S:
            return False
        cycles = len(follower["time_s"])
        return bool((leader["speed_kmh"][:cycles] - follower["speed_kmh"]).max() < _HELD_UP_KMH)

    def _scenario(
        self, headway_s: float, throw_s: float | None, keys: dict[str, Any], shift_s: float
    ) -> dict[str, Any]:
        rules, kmh = self.rules, KMH_PER_MPS * self.rules.speed_mps
        start_m, rising_s = self.length_m + 10, 2 * rules.speed_mps + 20
        points_m = (
            start_m + rules.speed_mps * (rising_s + shift_s) + rules.gap_m + rules.points_gap_m
        )
        run_s = rising_s + (rules.gap_m + rules.points_gap_m + 2 * self.block_m) / rules.speed_mps
        brake_mps2 = min(_BRAKE_FACTOR * max(rules.decel_mps2, rules.points_decel_mps2, 0.5), 3)
        train = {"start_m": start_m, "length_m": self.length_m, "max_kmh": min(1.5 * kmh, 500)}
        train |= {"service_brake_mps2": brake_mps2, "emergency_brake_mps2": brake_mps2}
        length_m = points_m + 4 * rules.gap_m + rules.speed_mps * (headway_s + run_s)
        document: dict[str, Any] = {
            "duration_s": headway_s + run_s,
            "line": {
                "length_m": length_m,
                "speed_limits": [{"from_m": 0, "kmh": kmh}],
                "balise_spacing_m": 200,
            },
            "control": keys | {"margin_m": rules.margin_m, "decel_mps2": rules.decel_mps2},
            "train": [train | {"id": "A"}, train | {"id": "B", "enter_s": headway_s}],
        }
        if throw_s is not None:
            sizes = {
                "length_m": rules.points_length_m,
                "fouling_m": rules.gap_m + rules.points_length_m,
            }
            document["track"] = [{"id": "main"}, {"id": "branch", "from_m": points_m}]
            document["points"] = [
                {"id": "P", "at_m": points_m, "branch": "branch", "throw_s": throw_s, **sizes}
            ]
            document["train"][0]["via"] = ["main"]
            document["train"][1]["via"] = ["branch"]
            document["control"]["points_margin_m"] = rules.points_margin_m
            document["control"]["points_decel_mps2"] = rules.points_decel_mps2
        return document
