"""Where balises are laid: at a spacing, before each stop, and before each fouling."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from railway._track.fouling import Foulings
from railway._track.graph import Network
from railway._track.path import Alignment, Balise
from railway._track.places import Direction, Leg, Stretch
from railway._track.profile import Profile, Station

#: A station's balises, before its stopping place. Each narrows the position in time for the
#: brake to make good what it reveals.
_BEFORE_A_STOP_MM = (200_000, 60_000, 12_000)

#: A balise this far before a fouling lets a train draw up close to it.
_BEFORE_A_FOULING_MM = 100_000

#: Two balises closer than this could be read in one cycle, which keeps only the later.
LEAST_BALISE_GAP_MM = 5_000


def along_a_line(
    line: Profile, spacing_mm: int, foulings_mm: Iterable[tuple[int, int]] = ()
) -> Alignment:
    """The line with its balises, which lie across all of its tracks."""
    length_mm, both = line.length_mm, []
    places_mm = [*range(spacing_mm, length_mm, spacing_mm)]
    for low_mm, high_mm in foulings_mm:
        places_mm += low_mm - _BEFORE_A_FOULING_MM, high_mm + _BEFORE_A_FOULING_MM
    for direction in Direction:
        wanted_mm = {direction.along(at_mm, length_mm) for at_mm in places_mm}
        for station in line.stations:
            stop_mm = station.stop_mm(direction, length_mm)
            wanted_mm.update(stop_mm - before_mm for before_mm in _BEFORE_A_STOP_MM)
        both.append(_numbered((mm for mm in wanted_mm if 0 < mm < length_mm), count(1)))
    profile = line.limits_kmh, line.gradients_permille
    return Alignment(length_mm, *profile, (both[0], both[1]), line.chainage)


def with_balises(
    network: Network, stations: Sequence[Station], spacing_mm: int, given: dict[int, list[int]]
) -> Network:
    """For a network in which each edge has its own alignment. Some edges' positions are `given`."""
    wanted: defaultdict[Leg, set[int]] = defaultdict(set)
    targets: list[tuple[Stretch, bool, tuple[int, ...]]]
    targets = [(s.stretch, True, _BEFORE_A_STOP_MM) for s in stations]
    targets += [
        (side.stretch, False, (_BEFORE_A_FOULING_MM,))
        for fouling in Foulings(network).all
        for side in fouling
    ]
    for (track, *ends_mm), is_the_far_end, distances_mm in targets:
        (edge,) = network.tracks[track]
        for direction in Direction:
            near_mm, far_mm = sorted(
                direction.along(mm, network.edges[edge].length_mm) for mm in ends_mm
            )
            for before_mm in distances_mm:
                at_mm = (far_mm if is_the_far_end else near_mm) - before_mm
                for leg, offset_mm in _on_the_way_to(network, Leg(edge, direction.value), at_mm):
                    wanted[leg].add(offset_mm)
    ids, alignments = count(1), []
    for edge, alignment in enumerate(network.alignments):
        length_mm, both = alignment.length_mm, []
        for direction in Direction:
            if edge in given:
                places_mm = [direction.along(at_mm, length_mm) for at_mm in given[edge]]
            else:
                places_mm = _spread(wanted[Leg(edge, direction.value)], length_mm, spacing_mm)
            both.append(_numbered(places_mm, ids))
        alignments.append(replace(alignment, balises=(both[0], both[1])))
    return replace(network, alignments=tuple(alignments))


def _on_the_way_to(network: Network, leg: Leg, offset_mm: int) -> Iterator[tuple[Leg, int]]:
    """An offset that lies before its leg is on each of the legs that lead there."""
    todo, seen = [(leg, offset_mm)], set()
    while todo:
        leg, offset_mm = place = todo.pop()
        if offset_mm >= 0:
            yield place
        elif place not in seen:
            seen.add(place)
            todo += [(b, offset_mm + network.edges[b.edge].length_mm) for b in network.behind(leg)]


def _spread(wanted_mm: Collection[int], length_mm: int, spacing_mm: int) -> list[int]:
    """With more at no more than the spacing, and all far enough from those of the next edge."""
    clear_mm, parts = LEAST_BALISE_GAP_MM // 2, -(-length_mm // spacing_mm)
    if length_mm < LEAST_BALISE_GAP_MM:
        return []
    even_mm = (length_mm * (2 * part + 1) // (2 * parts) for part in range(parts))
    return [min(max(mm, clear_mm), length_mm - clear_mm) for mm in (*wanted_mm, *even_mm)]


def _numbered(places_mm: Iterable[int], ids: Iterator[int]) -> tuple[Balise, ...]:
    balises: list[Balise] = []
    for at_mm in sorted(places_mm):
        if not balises or at_mm - balises[-1].at_mm >= LEAST_BALISE_GAP_MM:
            balises.append(Balise(next(ids), at_mm))
    return tuple(balises)
