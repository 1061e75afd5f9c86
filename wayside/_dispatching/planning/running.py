"""How long a train takes along a plan on a free line, with its stops but without their dwells."""

import math
from bisect import bisect_right
from itertools import pairwise

from railway._units import KMH_PER_MPS
from wayside._orders import Vehicle
from wayside.interlocking._plan import Plan

#: Over a whole run, a train has about these shares of its best traction and of its brake.
_TRACTION_SHARE = 0.8
_BRAKE_SHARE = 0.75

#: A train takes its stop limit into account this long before it would have to brake.
_LEAD_S = 4.0


class Running:
    """It knows nothing of gradients. Distances are in mm, and all else is in SI units."""

    def __init__(self, plan: Plan, vehicle: Vehicle) -> None:
        self._accel_mps2 = _TRACTION_SHARE * vehicle.accel_mm_s2 / 1000
        self._brake_mps2 = _BRAKE_SHARE * vehicle.brake_mm_s2 / 1000
        route, marks_mm = plan.route, {call.at_mm for call in plan.trip.stops}
        limits = route.limits_kmh.clipped(route.from_mm, plan.stop_mm).lowest_under(
            vehicle.length_mm
        )
        wanted_mm = {route.from_mm, plan.stop_mm, *marks_mm, *limits.starts_mm}
        cuts_mm = sorted(mm for mm in wanted_mm if route.from_mm <= mm <= plan.stop_mm)
        tops = [min(limits.at(mm) / KMH_PER_MPS, vehicle.top_mm_s / 1000) for mm in cuts_mm]
        speeds = [
            0 if mm in marks_mm else min(tops[max(n - 1, 0) : n + 1])
            for n, mm in enumerate(cuts_mm)
        ]
        lengths_m = [(to_mm - from_mm) / 1000 for from_mm, to_mm in pairwise(cuts_mm)]
        for n, length_m in enumerate(lengths_m):
            speeds[n + 1] = min(
                speeds[n + 1], math.sqrt(speeds[n] ** 2 + 2 * self._accel_mps2 * length_m)
            )
        for n, length_m in reversed([*enumerate(lengths_m)]):
            speeds[n] = min(
                speeds[n], math.sqrt(speeds[n + 1] ** 2 + 2 * self._brake_mps2 * length_m)
            )
        self._places_mm, self._speeds_mps, self._times_s = [float(route.from_mm)], speeds[:1], [0.0]
        for n, to_mm in enumerate(cuts_mm[1:]):
            self._add_phases(to_mm, tops[n], speeds[n + 1])

    def at(self, distance_mm: float) -> tuple[float, float]:
        """When it is at a distance, and how long before that it needs its stop limit beyond it."""
        time_s, speed_mps = self._state(distance_mm)
        return time_s, speed_mps / (2 * self._brake_mps2) + _LEAD_S

    def start_s(self, distance_mm: int, speed_mps: float) -> float:
        """What it loses by having only some speed there."""
        could_mps = self._state(distance_mm)[1]
        if could_mps <= speed_mps:
            return 0
        return (could_mps - speed_mps) ** 2 / (2 * self._accel_mps2 * could_mps)

    def _state(self, distance_mm: float) -> tuple[float, float]:
        places_mm, speeds = self._places_mm, self._speeds_mps
        n = max(bisect_right(places_mm, distance_mm) - 1, 0)
        if n + 1 == len(places_mm) or distance_mm <= places_mm[n]:
            return self._times_s[n], speeds[n]
        run_mm = distance_mm - places_mm[n]
        share = run_mm / (places_mm[n + 1] - places_mm[n])
        speed_mps = math.sqrt(speeds[n] ** 2 + share * (speeds[n + 1] ** 2 - speeds[n] ** 2))
        return self._times_s[n] + run_mm / (500 * (speeds[n] + speed_mps)), speed_mps

    def _add_phases(self, to_mm: int, top_mps: float, last_mps: float) -> None:
        """It gathers speed, holds it and brakes."""
        accel, brake = self._accel_mps2, self._brake_mps2
        from_mm, first_mps = self._places_mm[-1], self._speeds_mps[-1]
        energy = (
            2 * accel * brake * (to_mm - from_mm) / 1000
            + brake * first_mps**2
            + accel * last_mps**2
        )
        peak_mps = min(top_mps, math.sqrt(energy / (accel + brake)))
        for at_mm, speed_mps in (
            (from_mm + 500 * (peak_mps**2 - first_mps**2) / accel, peak_mps),
            (to_mm - 500 * (peak_mps**2 - last_mps**2) / brake, peak_mps),
            (to_mm, last_mps),
        ):
            if (run_mm := at_mm - self._places_mm[-1]) > 0 and (
                sum_mps := speed_mps + self._speeds_mps[-1]
            ):
                self._times_s.append(self._times_s[-1] + run_mm / (500 * sum_mps))
                self._places_mm.append(at_mm)
                self._speeds_mps.append(speed_mps)
