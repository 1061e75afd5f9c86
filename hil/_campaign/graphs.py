"""Generates track graphs: lines and rings, with loops, diamonds, slips, triangles and termini."""

from hil._campaign.railways import Table
from hil._campaign.random_source import RandomSource
from railway._track import MAX_KMH, MAX_LENGTH_M

PLATFORM_M = 320

_EDGE_KMH = (80, 40, 60, 120)
_STEEPEST_PERMILLE = (0, 10, 25, 35)


class GraphDraft:
    """A spine of single track, in parts. It is closed to a ring, or has something at each end."""

    def __init__(self, rng: RandomSource) -> None:
        self._rng = rng
        self._steepest = rng.pick(_STEEPEST_PERMILLE)
        self._count = 0
        self.edges: list[Table] = []
        self.nodes: list[Table] = []
        self.stations: list[Table] = []
        #: The open ends that lead to every station, and pairs of those of tracks that only cross.
        self.gates: list[str] = []
        self.crossing_tracks: list[tuple[str, str]] = []
        #: Long edges with no platform, on which a train may start or a road may cross.
        self.open_line: list[Table] = []
        self.is_ring = rng.one_in(3)
        first = last = self._plain(self._node())
        parts = [self._loop, self._loop, self._halt, self._diamond, self._junction, self._triangle]
        for _ in range(rng.roll(1, 3)):
            last = rng.pick(parts)(last)
        last = self._loop(last)
        if self.is_ring:
            last = self._halt(last)
            last["to"] = first["from"]
        else:
            for edge, end in ((first, "from"), (last, "to")):
                rng.pick((self._open_end, self._buffers, self._balloon, self._scissors))(
                    edge, edge[end]
                )

    def table(self) -> Table:
        """`[network]`."""
        stations = [{key: each[key] for key in ("name", "platforms")} for each in self.stations]
        spacing_m = self._rng.usually((500, 500, 100, 2000), 20, MAX_LENGTH_M)
        lengths_m = {edge["id"]: edge["length_m"] for edge in self.edges}
        for node in (node for node in self.nodes if "length_m" in node):
            branches = node["a"] + node["b"] if "a" in node else [node["normal"], node["reverse"]]
            node["length_m"] = min(node["length_m"], *(lengths_m[name] for name in branches))
        return {
            "edges": self.edges,
            "nodes": self.nodes,
            "stations": stations,
            "balise_spacing_m": spacing_m,
        }

    def lap(self) -> list[str]:
        """The stations of a ring, in their order."""
        return [station["name"] for station in self.stations if "branch" not in station]

    def _node(self) -> str:
        self._count += 1
        return f"N{self._count}"

    def _edge(self, start: str, to: str, length_m: int, *, either_way: bool = True) -> Table:
        """Its positions may run against the spine."""
        rng = self._rng
        ends = (to, start) if either_way and rng.one_in(3) else (start, to)
        edge: Table = {
            "id": f"e{len(self.edges) + 1}",
            "from": ends[0],
            "to": ends[1],
            "length_m": length_m,
        }
        edge["kmh"] = rng.usually(_EDGE_KMH, 20, MAX_KMH)
        if self._steepest and rng.one_in(2):
            starts_m = sorted({0, *(rng.roll(0, length_m - 1) for _ in range(rng.roll(0, 2)))})
            slopes = (rng.amount(-self._steepest, self._steepest, 0.5) for _ in starts_m)
            edge["gradients"] = [
                {"from_m": m, "permille": p} for m, p in zip(starts_m, slopes, strict=True)
            ]
        self.edges.append(edge)
        return edge

    def _plain(self, start: str) -> Table:
        """The next edge of the spine, whose far end is still free."""
        edge = self._edge(start, self._node(), self._rng.pick((900, 1500, 800)), either_way=False)
        self.open_line.append(edge)
        return edge

    def _points(self, node: str, toe: Table, *branches: Table) -> None:
        rng = self._rng
        normal, reverse = (branch["id"] for branch in branches[:: rng.pick((1, 1, -1))])
        fouling_m = rng.usually((50, 50, 20), 1, 100)
        sizes = {"length_m": rng.usually((20, 4), 1, fouling_m), "fouling_m": fouling_m}
        sizes["length_m"] = min(sizes["length_m"], fouling_m)
        limit = {"kmh": rng.pick((5, 25, MAX_KMH))} if rng.is_unusual() else {}
        keys = {
            "id": node,
            "kind": "points",
            "toe": toe["id"],
            "normal": normal,
            "reverse": reverse,
        }
        self.nodes.append(keys | sizes | limit | {"throw_s": rng.usually((5, 0.5, 12), 0.1, 600)})

    def _station(self, *edges: Table, is_on_a_branch: bool = False) -> None:
        platforms = [
            {"track": edge["id"], "from_m": from_m, "to_m": from_m + PLATFORM_M}
            for edge in edges
            for from_m in [(edge["length_m"] - PLATFORM_M) // 2]
        ]
        station = {"name": f"S{len(self.stations) + 1}", "platforms": platforms}
        self.stations.append(station | {"branch": True} if is_on_a_branch else station)

    def _halt(self, before: Table) -> Table:
        """A short edge between two joints, and a platform on the spine."""
        self._edge(before["to"], joint := self._node(), self._rng.pick((1, 12, 150)))
        self._station(self._edge(joint, end := self._node(), 700))
        return self._plain(end)

    def _loop(self, before: Table) -> Table:
        """Two tracks of unequal length, or three whose points lie close together."""
        rng, start, end = self._rng, before["to"], self._node()
        tracks = [self._edge(start, end, rng.pick((900, 1200)))]
        if rng.one_in(4):
            nodes = self._node(), self._node()
            leads = [
                self._edge(a, b, rng.pick((35, 80)))
                for a, b in zip((start, end), nodes, strict=True)
            ]
            tracks += [self._edge(*nodes, length_m) for length_m in (900, 1000)]
            for node, lead in zip(nodes, leads, strict=True):
                self._points(node, lead, *tracks[1:])
        else:
            tracks.append(self._edge(start, end, rng.pick((900, 1000, 1400))))
            leads = tracks[1:] * 2
        after = self._plain(end)
        self._points(start, before, tracks[0], leads[0])
        self._points(end, after, tracks[0], leads[1])
        self._station(*tracks[rng.one_in(4) :])
        return after

    def _diamond(self, before: Table) -> Table:
        """Another track crosses the spine, perhaps with slips."""
        node, kind = before["to"], self._rng.pick(("diamond", "single_slip", "double_slip"))
        after, ends = self._plain(node), (self._node(), self._node())
        one, other = (self._edge(node, end, 600) for end in ends)
        sides = {"a": [before["id"], one["id"]], "b": [after["id"], other["id"]]}
        self.nodes += [
            {"id": node, "kind": kind, **sides},
            *({"id": end, "kind": "open"} for end in ends),
        ]
        self.crossing_tracks.append(ends)
        return after

    def _junction(self, before: Table) -> Table:
        """A branch that is reached from one side, or else by reversing beyond its points."""
        node = before["to"]
        after, branch = self._plain(node), self._edge(node, end := self._node(), 900)
        self._points(node, *[before, after][:: self._rng.pick((1, -1))], branch)
        self._branch(branch, end)
        return after

    def _triangle(self, before: Table) -> Table:
        left, right, top = before["to"], self._node(), self._node()
        base, after = self._edge(left, right, 800), self._plain(right)
        sides = [self._edge(node, top, self._rng.pick((600, 750))) for node in (left, right)]
        stem = self._edge(top, end := self._node(), 900)
        self._points(left, before, base, sides[0])
        self._points(right, after, base, sides[1])
        self._points(top, stem, *sides)
        self._branch(stem, end)
        return after

    def _branch(self, edge: Table, end: str) -> None:
        self._station(edge, is_on_a_branch=True)
        if self._rng.one_in(2):
            self._open_end(edge, end)

    def _open_end(self, edge: Table, node: str) -> None:
        self.nodes.append({"id": node, "kind": "open"})
        self.gates.append(node)

    def _buffers(self, edge: Table, node: str) -> None:
        self._station(self._edge(node, self._node(), self._rng.pick((700, PLATFORM_M + 20))))

    def _balloon(self, edge: Table, node: str) -> None:
        """A reversing loop, by which a train comes back with no change of ends."""
        joint = self._node()
        halves = [self._edge(node, joint, length_m) for length_m in (900, 700)]
        self._points(node, edge, *halves)
        self._station(halves[0])

    def _scissors(self, edge: Table, node: str) -> None:
        """The spine parts into two tracks, and each leads to both platforms of a terminus."""
        near, far, centre = [self._node(), self._node()], [self._node(), self._node()], self._node()
        leads = [self._edge(node, each, 500) for each in near]
        straights = [self._edge(*ends, 120) for ends in zip(near, far, strict=True)]
        inward, outward = ([self._edge(each, centre, 61) for each in side] for side in (near, far))
        platforms = [self._edge(each, self._node(), 600) for each in far]
        self._points(node, edge, *leads)
        for n in (0, 1):
            self._points(near[n], leads[n], straights[n], inward[n])
            self._points(far[n], platforms[n], straights[n], outward[n])
        sides = {"a": [each["id"] for each in inward], "b": [each["id"] for each in outward[::-1]]}
        self.nodes.append({"id": centre, "kind": "diamond", **sides, "fouling_m": 25})
        self._station(*platforms)
