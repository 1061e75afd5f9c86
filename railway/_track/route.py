"""One train's way through the track graph."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from railway._track.graph import Lie, Link, Network
from railway._track.path import Balise, Path
from railway._track.places import ByTrack, Direction, Leg, Stretch
from railway._track.steps import Steps

T = TypeVar("T")


class Passage(NamedTuple):
    """Points on a route, by their number, and the lie that it needs."""

    points: int
    lie: Lie
    is_facing: bool
    toe_mm: int


class Piece(NamedTuple):
    """As much of a route as keeps to one track. A distance is `zero_mm + sign * position`."""

    track: str
    sign: int
    zero_mm: int
    from_mm: int
    to_mm: int

    def span_mm(self, stretch: Stretch) -> tuple[int, int]:
        """The distances of a stretch's ends, the nearer first, though the piece may end sooner."""
        if self.sign > 0:
            return self.zero_mm + stretch[1], self.zero_mm + stretch[2]
        return self.zero_mm - stretch[2], self.zero_mm - stretch[1]

    def stretch(self, from_mm: int, to_mm: int) -> tuple[str, int, int]:
        """The way back."""
        if self.sign > 0:
            return self.track, from_mm - self.zero_mm, to_mm - self.zero_mm
        return self.track, self.zero_mm - to_mm, self.zero_mm - from_mm


class Route:
    """Legs that are run one after another. Its places are distances, and it begins at `from_mm`."""

    def __init__(self, network: Network, legs: Sequence[Leg], from_mm: int | None = None) -> None:
        self.network = network
        self.legs = tuple(legs)
        self.from_mm = at_mm = network.start_mm(legs[0]) if from_mm is None else from_mm
        self.ends_mm: list[tuple[int, int]] = []
        self.passages: list[Passage] = []
        self.pieces: list[Piece] = []
        for index, leg in enumerate(legs):
            if index:
                settings = _link(network, legs[index - 1], leg).settings
                self.passages += [Passage(*setting, at_mm) for setting in settings]
            track, low_mm, high_mm, *_ = network.edges[leg.edge]
            zero_mm = at_mm - low_mm if leg.sign > 0 else at_mm + high_mm
            self.ends_mm.append((at_mm, at_mm + high_mm - low_mm))
            goes_on = index and self.pieces[-1][:3] == (track, leg.sign, zero_mm)
            first_mm, at_mm = self.pieces.pop().from_mm if goes_on else at_mm, self.ends_mm[-1][1]
            self.pieces.append(Piece(track, leg.sign, zero_mm, first_mm, at_mm))
        self.to_mm = at_mm
        self._nodes_mm = [to_mm for _, to_mm in self.ends_mm[:-1]]
        self._changes_mm = [piece.to_mm for piece in self.pieces[:-1]]

    @classmethod
    def under(
        cls,
        network: Network,
        direction: Direction,
        tracks: Sequence[str],
        span_mm: tuple[int, int],
        from_mm: int | None = None,
    ) -> "Route | None":
        """Under a train that stands on some tracks, its rear's first. None if there is no such.

        `direction` is that on the first track, which begins at `from_mm`.
        """
        sign = direction.value
        legs = [Leg(edge, sign) for edge in network.tracks.get(tracks[0], [])[::sign]]
        if not legs:
            return None
        whole = cls(network, legs, from_mm)
        if whole.to_mm <= span_mm[0]:
            return None
        first = whole.index_at(span_mm[0])
        found, (from_mm, to_mm), ahead = [legs[first]], whole.ends_mm[first], [*tracks[1:]]
        while to_mm < span_mm[1] and (links := network.onward(found[-1])):
            named = [link for link in links if [network.edges[link.leg.edge].track] == ahead[:1]]
            found.append((named or links)[0].leg)
            to_mm += network.edges[found[-1].edge].length_mm
            ahead = ahead[1:] if named else ahead
        return None if ahead else cls(network, found, from_mm)

    @cached_property
    def tracks(self) -> list[str]:
        """In running order."""
        return [piece.track for piece in self.pieces]

    @cached_property
    def starts_on(self) -> list[Passage]:
        """The points of which its first leg is a branch. A train may stand on their blades."""
        links = self.network.onward(self.legs[0].back)[:1]
        trailed = (each for link in links for each in link.settings if not each.is_facing)
        return [Passage(number, lie, True, self.from_mm) for number, lie, _ in trailed]

    @property
    def ends_at_buffers(self) -> bool:
        """Whether no track lies beyond it."""
        return not self.network.onward(self.legs[-1])

    def index_at(self, distance_mm: int) -> int:
        """Which of its legs holds a distance. The first and the last run on beyond it."""
        return bisect_right(self._nodes_mm, distance_mm)

    def piece_at(self, distance_mm: float) -> Piece:
        """The one that a front at some distance is on."""
        return self.pieces[bisect_left(self._changes_mm, distance_mm)]

    def part(self, from_mm: int, to_mm: int) -> "Route":
        """Its legs between two distances, which keep their distances."""
        first = self.index_at(from_mm)
        legs = self.legs[first : max(self.index_at(to_mm - 1), first) + 1]
        return Route(self.network, legs, self.ends_mm[first][0])

    def turned(self, from_mm: int, to_mm: int) -> "Route":
        """Its legs between two distances, for a train that changes ends there."""
        part = self.part(from_mm, to_mm)
        legs = [leg.back for leg in reversed(part.legs)]
        return Route(self.network, legs, self.network.mirror_mm - part.to_mm)

    def then(self, legs: Sequence[Leg]) -> "Route":
        """The same, and further."""
        return Route(self.network, (*self.legs, *legs), self.from_mm) if legs else self

    def within(self, from_mm: int, to_mm: int) -> list[tuple[Piece, int, int]]:
        """Each piece between two distances, and how much of it."""
        changes_mm, found = self._changes_mm, []
        for piece in self.pieces[
            bisect_right(changes_mm, from_mm) : bisect_left(changes_mm, to_mm) + 1
        ]:
            enters_mm, leaves_mm = piece[3:]
            found.append(
                (
                    piece,
                    from_mm if from_mm > enters_mm else enters_mm,
                    to_mm if to_mm < leaves_mm else leaves_mm,
                )
            )
        return found

    def stretches(self, from_mm: int, to_mm: int) -> list[tuple[str, int, int]]:
        """The track between two distances, as a `Stretch` has it: one for each piece."""
        return [piece.stretch(*ends_mm) for piece, *ends_mm in self.within(from_mm, to_mm)]

    def extents(self, stretch: Stretch) -> list[tuple[int, int]]:
        """The distances at which the route enters and leaves a stretch, each time that it does."""
        if stretch.track is None:
            return [self.pieces[0].span_mm(stretch)]
        pieces = self._by_track.get(stretch.track, ())
        return [extent_mm for piece in pieces if (extent_mm := _extent_mm(piece, stretch))]

    def abreast(self, stretch: Stretch) -> list[tuple[int, int]]:
        """As `extents`, but a stretch on a track beside the route counts too."""
        return self.extents(stretch._replace(track=None) if self.network.is_uniform else stretch)

    def meets(self, things: ByTrack[T]) -> Iterator[tuple[int, int, int, T]]:
        """For each thing on the route: from where to where, and the route's sign there."""
        first = self.pieces[0]
        for stretch, thing in things.on.get(None, ()):
            yield *first.span_mm(stretch), first.sign, thing
        for piece in self.pieces:
            for stretch, thing in things.on.get(piece.track, ()):
                if extent_mm := _extent_mm(piece, stretch):
                    yield *extent_mm, piece.sign, thing

    def shift_from(self, other: "Route", at_mm: int, near_mm: int) -> int | None:
        """What to add to another route's distance, for the same place or one beside it on this.

        None unless both run the same way there. Of several laps, the one nearest `near_mm` counts.
        """
        theirs = other.piece_at(at_mm)
        ours = self.pieces[:1] if self.network.is_uniform else self._by_track.get(theirs.track, ())
        shifts_mm = (each.zero_mm - theirs.zero_mm for each in ours if each.sign == theirs.sign)
        return min(shifts_mm, key=lambda mm: abs(at_mm + mm - near_mm), default=None)

    def parts_at_mm(self, other: "Route") -> int | None:
        """Where another route, from the same first leg, takes another way. None if nowhere."""
        pairs = zip(self.legs, other.legs, self.ends_mm, strict=False)
        return next((ends_mm[0] for ours, theirs, ends_mm in pairs if ours != theirs), None)

    def position_mm(self, distance_mm: float) -> tuple[str, float]:
        """The track and the position of a distance."""
        piece = self.piece_at(distance_mm)
        return piece.track, piece.sign * (distance_mm - piece.zero_mm)

    def words(self, distance_mm: float) -> str:
        """A distance, as users know its place."""
        track, at_mm = self.position_mm(distance_mm)
        position = f"{self.network.alignment(track).chainage.position_m(at_mm):.2f} m"
        return position if self.network.is_uniform else f"{position} on {track!r}"

    @cached_property
    def path(self) -> Path:
        """What a train meets on it. The first and the last values run on beyond its ends."""
        network, first = self.network, self.pieces[0]
        if network.is_uniform:
            return network.alignments[0].path(first.sign)
        limits: list[tuple[int, float]] = []
        gradients: list[tuple[int, float]] = []
        balises: list[Balise] = []
        for leg, (from_mm, _) in zip(self.legs, self.ends_mm, strict=True):
            own = network.alignments[network.edges[leg.edge].alignment].path(leg.sign)
            limits += [(from_mm + at_mm, kmh) for at_mm, kmh in own.limits_kmh]
            gradients += [(from_mm + at_mm, value) for at_mm, value in own.gradients_permille]
            balises += [Balise(number, from_mm + at_mm) for number, at_mm in own.balises]
        profile = Steps.of(limits), Steps.of(gradients)
        return Path(Direction(first.sign), network.mirror_mm, *profile, tuple(balises))

    @cached_property
    def track_limits(self) -> list[tuple[int, int, float]]:
        """From and to, and the km/h, of the limits that its path does not have."""
        met = self.meets(self.network.limits_by_track)
        return [(from_mm, to_mm, kmh) for from_mm, to_mm, _, kmh in met]

    @cached_property
    def limits_kmh(self) -> Steps:
        """Its path's limits, with those in them."""
        limits_kmh = self.path.limits_kmh
        for from_mm, to_mm, kmh in self.track_limits:
            limits_kmh = limits_kmh.capped(from_mm, to_mm, kmh)
        return limits_kmh

    @cached_property
    def _by_track(self) -> dict[str, list[Piece]]:
        found: dict[str, list[Piece]] = {}
        for piece in self.pieces:
            found.setdefault(piece.track, []).append(piece)
        return found


def _link(network: Network, before: Leg, after: Leg) -> Link:
    for link in network.onward(before):
        if link.leg == after:
            return link
    raise ValueError(f"{after} does not follow {before}")


def _extent_mm(piece: Piece, stretch: Stretch) -> tuple[int, int] | None:
    """A stretch of no length counts at a piece's very end, too."""
    from_mm, to_mm = piece.span_mm(stretch)
    is_a_place = from_mm == to_mm
    from_mm, to_mm = max(from_mm, piece.from_mm), min(to_mm, piece.to_mm)
    return (from_mm, to_mm) if from_mm < to_mm + is_a_place else None
