"""All the fixed equipment of a railway: its track, its stations, and how it is signalled."""

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from railway._stock import ROLLBACK_MM
from railway._track.crossing import Crossing
from railway._track.fouling import Foulings
from railway._track.graph import Network
from railway._track.line_form import LineForm
from railway._track.places import ByTrack, Stretch
from railway._track.profile import Station
from railway._track.route import Route
from railway._track.zones import Signalling, Zone

#: A signal that would stand closer than this to the points' own is left out.
_LEAST_BLOCK_MM = 30_000


@dataclass(frozen=True)
class Layout:
    """Wherever no zone is, trains run under moving block."""

    network: Network
    stations: tuple[Station, ...] = ()
    zones: tuple[Zone, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    #: The same railway as tracks along one line, if it was given so. Format 1 of the controllers'
    #: protocol, of the store and of the recording are in those terms.
    line_form: LineForm | None = field(default=None, repr=False)

    @classmethod
    def of(cls, form: LineForm) -> "Layout":
        """The graph that a line stands for."""
        return cls(form.graph(), form.line.stations, form.zones, form.crossings, form)

    @cached_property
    def foulings(self) -> Foulings:
        """Where there is room for only one train."""
        return Foulings(self.network)

    @cached_property
    def stations_by_name(self) -> dict[str, list[Station]]:
        """In a graph, a station has an entry for each platform."""
        found: dict[str, list[Station]] = {}
        for station in self.stations:
            found.setdefault(station.name, []).append(station)
        return found

    def zones_along(self, route: Route, *kinds: Signalling) -> list[tuple[int, int]]:
        """The distances between which the signalling is of some kinds. Neighbours are joined."""
        found: list[tuple[int, int]] = []
        for from_mm, to_mm, _, zone in sorted(route.meets(self._zones), key=lambda met: met[0]):
            if zone.signalling in kinds:
                first_mm = found.pop()[0] if found and found[-1][1] == from_mm else from_mm
                found.append((first_mm, to_mm))
        return found

    def stops_along(self, route: Route) -> list[tuple[int, Station]]:
        """The distance at which a front would stop at each station, in running order."""
        met = ((to_mm, station) for _, to_mm, _, station in route.meets(self._stations))
        return sorted(met, key=lambda stop: stop[0])

    def crossings_along(self, route: Route) -> list[tuple[int, int, int]]:
        """The distance of each crossing, the route's sign there, and the crossing's number."""
        return sorted({met[1:] for met in route.meets(self._crossings)})

    def circuits_along(self, route: Route) -> list[tuple[int, int, int]]:
        """From where to where each track circuit lies, and its number."""
        return sorted((from_mm, to_mm, n) for from_mm, to_mm, _, n in route.meets(self._circuits))

    @cached_property
    def circuits(self) -> tuple[Stretch, ...]:
        """The track circuits, by track and then by position. Each is one block."""
        found, zones = [], self._zones.on
        for track in self.network.tracks if zones else ():
            whole, at_points_mm = self.network.whole(track), self._joints_at_points_mm(track)
            for _, zone in (*zones.get(None, ()), *zones.get(track, ())):
                low_mm, high_mm = max(zone.low_mm, whole.low_mm), min(zone.high_mm, whole.high_mm)
                signals_mm = (mm for mm in zone.signals_mm if _is_apart(mm, at_points_mm))
                within_mm = {mm for mm in (*at_points_mm, *signals_mm) if low_mm < mm < high_mm}
                if low_mm < high_mm:
                    cuts_mm = (low_mm, *sorted(within_mm), high_mm)
                    found += [Stretch(track, *ends_mm) for ends_mm in pairwise(cuts_mm)]
        return tuple(found)

    def _joints_at_points_mm(self, track: str | None) -> list[int]:
        """A train that has left a circuit cannot roll back into what that circuit guards."""
        return sorted(
            at_mm
            for (_, low_mm, high_mm), _ in self.foulings.by_track.on.get(track, ())
            for at_mm in (low_mm - ROLLBACK_MM, high_mm + ROLLBACK_MM)
        )

    @cached_property
    def _zones(self) -> ByTrack[Zone]:
        return ByTrack((zone.stretch, zone) for zone in self.zones)

    @cached_property
    def _stations(self) -> ByTrack[Station]:
        return ByTrack((station.stretch, station) for station in self.stations)

    @cached_property
    def _crossings(self) -> ByTrack[int]:
        numbered = enumerate(self.crossings)
        return ByTrack((place, number) for number, each in numbered for place in each.stretches)

    @cached_property
    def _circuits(self) -> ByTrack[int]:
        return ByTrack((circuit, number) for number, circuit in enumerate(self.circuits))


def _is_apart(at_mm: int, others_mm: list[int]) -> bool:
    first = bisect_left(others_mm, at_mm - _LEAST_BLOCK_MM)
    return first == len(others_mm) or others_mm[first] > at_mm + _LEAST_BLOCK_MM
