"""Generates networks, their signalling, and trains with timetables that cross and turn back."""

from itertools import pairwise

from hil._campaign.railways import Table, draw_limits, draw_place_m, draw_train, used_from_m
from hil._campaign.random_source import RandomSource
from railway._track import MAX_KMH, MAX_LENGTH_M

#: A network is laid out in parts of this length. Each end has a terminus, and the rest may have
#: a loop, crossovers or a gauntlet.
_PART_M = 1500
_PLATFORM_M = 320
_LONGEST_TRAIN_M = 300


class NetworkDraft:
    """A single track with passing loops, or a double track with crossovers."""

    def __init__(self, rng: RandomSource) -> None:
        self._rng = rng
        self._parts = rng.roll(3, 6)
        self._length_m = self._parts * _PART_M
        self._mains = ["up", "down"] if rng.one_in(2) else ["main"]
        self._tracks: list[Table] = [{"id": name} for name in self._mains]
        self._points: list[Table] = []
        self._gauntlets: list[Table] = []
        self._stations: list[Table] = [self._station(0, 450)]
        if len(self._mains) == 2:
            for track in self._tracks:
                track["direction"] = track["id"]
        for part in range(self._parts):
            self._lay(part)
        self._stations.append(self._station(self._parts - 1, _PART_M - 130))
        self.line = draw_limits(rng, self._length_m) | {"stations": self._stations}

    def tables(self) -> Table:
        """The keys of a scenario that describe the track."""
        return {"track": self._tracks, "points": self._points, "gauntlet": self._gauntlets}

    def train(self, name: str) -> Table:
        """A `[[train]]` that starts at a terminus."""
        rng, is_up = self._rng, self._rng.one_in(2)
        rows = self.line["gradients"]
        both_ways = [*rows, *({"permille": -row["permille"]} for row in rows)]
        train = draw_train(rng, self.line | {"gradients": both_ways}, name, _LONGEST_TRAIN_M)
        return train | {
            "start_m": 450 if is_up else self._length_m - 450,
            "track": self._mains[0 if is_up != rng.one_in(8) else -1],
            "direction": "up" if is_up else "down",
            "enter_s": rng.pick((0, 0, 40, 150, 400)),
            "via": self.some_tracks(),
            "calls": self._calls(is_up, rng.pick((1, 1, 2, 3))),
        }

    def some_tracks(self) -> list[str]:
        """None, or a few."""
        picks = (self._rng.pick(self._tracks)["id"] for _ in range(self._rng.roll(0, 2)))
        return list(dict.fromkeys(picks))

    def _calls(self, is_up: bool, trips: int) -> list[Table]:
        rng, calls, here = self._rng, list[Table](), 0 if is_up else len(self._stations) - 1
        for _ in range(trips):
            ahead = range(here + 1, len(self._stations)) if is_up else range(here - 1, -1, -1)
            if not ahead:
                break
            here = rng.pick(ahead) if rng.one_in(4) else ahead[-1]
            for place in ahead[: ahead.index(here) + 1]:
                call: Table = {"station": self._stations[place]["name"]}
                if rng.one_in(2):
                    call["track"] = rng.pick(self._tracks)["id"]
                if rng.one_in(3):
                    is_pass = place != here and rng.one_in(2)
                    call["pass_s" if is_pass else "depart_s"] = 10 * rng.roll(0, 80)
                calls.append(call)
            is_up = not is_up
        return calls

    def _lay(self, part: int) -> None:
        rng, at_m = self._rng, part * _PART_M
        if part in (0, self._parts - 1):
            toe_m = at_m + (750 if part == 0 else _PART_M - 750)
            if len(self._mains) == 2:
                self._crossover(toe_m if part == 0 else toe_m - 150)
            elif rng.one_in(2):
                name = self._track("bay", *((0, toe_m) if part == 0 else (toe_m, self._length_m)))
                self._join("main", name, toe_m)
            return
        what = rng.pick(("loop", "loop", "crossover", "gauntlet", "station", "nothing"))
        if what == "loop":
            track, name = rng.pick(self._mains), self._track("loop", at_m + 150, at_m + 1350)
            self._join(track, name, at_m + 150, int(rng.usually((50, 50, 20, 200), 1, 200)))
            self._join(track, name, at_m + 1350)
        elif what == "crossover" and len(self._mains) == 2:
            self._crossover(at_m + 50)
            self._crossover(at_m + 1250)
        elif what == "gauntlet" and len(self._mains) == 2:
            self._gauntlets.append(
                {"tracks": self._mains, "from_m": at_m + 600, "to_m": at_m + 900}
            )
            return
        if what != "nothing":
            self._stations.append(self._station(part, 950))

    def _crossover(self, at_m: int) -> None:
        name = self._track("crossover", at_m, at_m + 150)
        first, second = self._mains[:: self._rng.pick((1, -1))]
        self._join(first, name, at_m)
        self._join(second, name, at_m + 150)

    def _track(self, what: str, from_m: int, to_m: int) -> str:
        name = f"{what} {len(self._tracks)}"
        kmh = self._rng.usually((40, 80, 25), 5, MAX_KMH)
        track = {"id": name, "from_m": from_m, "to_m": to_m, "kmh": kmh}
        if what == "loop" and len(self._mains) == 1:
            track["direction"] = "down"
        self._tracks.append(track)
        return name

    def _join(self, track: str, branch: str, at_m: int, fouling_m: int = 50) -> None:
        keys = {"id": f"P{len(self._points) + 1}", "at_m": at_m, "track": track, "branch": branch}
        rng = self._rng
        sizes = {"length_m": rng.usually((20, 4), 1, fouling_m), "fouling_m": fouling_m}
        limit = {"kmh": rng.pick((5, 25, MAX_KMH))} if rng.is_unusual() else {}
        throw_s = rng.usually((5, 0.5, 12), 0.1, 600)
        self._points.append(keys | sizes | limit | {"throw_s": throw_s})

    def _station(self, part: int, within_m: int) -> Table:
        at_m = part * _PART_M + within_m
        return {"name": f"S{at_m}", "at_m": at_m, "platform_m": _PLATFORM_M}


def draw_zones(rng: RandomSource, line: Table) -> list[Table]:
    """`[[zone]]` tables: some of the line or all of it, with blocks that may be short."""
    within_m = (draw_place_m(rng, line, 100) for _ in range(rng.roll(0, 3)))
    cuts_m = sorted({used_from_m(line), line["length_m"], *within_m})
    zones = []
    for from_m, to_m in pairwise(cuts_m):
        signalling = rng.pick(("fixed", "ats_p", "moving"))
        if signalling != "moving":
            block_m = rng.usually((400, 100, 1000), 50, MAX_LENGTH_M)
            blocks = {"signalling": signalling, "block_m": block_m}
            zones.append({"from_m": from_m, "to_m": to_m, **blocks})
    return zones
