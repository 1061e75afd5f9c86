"""Small `[network]` tables for tests."""


def edge(id, start, to, length_m, **keys):
    return {"id": id, "from": start, "to": to, "length_m": length_m, **keys}


def points(id, toe, normal, reverse, **keys):
    return {"id": id, "kind": "points", "toe": toe, "normal": normal, "reverse": reverse, **keys}


def open_ends(*names):
    return [{"id": name, "kind": "open"} for name in names]


def station(name, *tracks, from_m=200, to_m=400):
    platforms = [{"track": track, "from_m": from_m, "to_m": to_m} for track in tracks]
    return {"name": name, "platforms": platforms}


def network(edges, nodes=(), stations=(), **keys):
    return {"kmh": 80, "edges": edges, "nodes": [*nodes], "stations": [*stations], **keys}


def on(graph, *trains, duration_s=900, **keys):
    """A scenario in which each train has to get there."""
    named = [{"id": "TUVW"[number], **train} for number, train in enumerate(trains)]
    return {"duration_s": duration_s, "must_arrive": True, "network": graph, "train": named, **keys}


def loop(**keys):
    """West, a loop whose second track is 300 m longer and runs the other way, and East."""
    edges = [
        edge("west", "W", "A", 1500),
        edge("main", "A", "B", 600),
        edge("loop", "B", "A", 900, **keys),
        edge("east", "B", "E", 1500),
    ]
    nodes = [points("A", "west", "main", "loop"), points("B", "east", "main", "loop")]
    middle = station("Middle", "main", "loop")
    ends = [station("West", "west"), station("East", "east", from_m=1100, to_m=1300)]
    return network(edges, [*nodes, *open_ends("W", "E")], [middle, *ends])


def crossing_tracks(kind):
    """West to east and south to north cross at X. Each arm has a station."""
    arms = ("west", "south", "east", "north")
    edges = [edge(arm, arm.upper(), "X", 1000) for arm in arms]
    node = {"id": "X", "kind": kind, "a": ["west", "south"], "b": ["east", "north"]}
    return network(edges, [node], [station(arm.title(), arm) for arm in arms])


def ring():
    """Three edges of 1 km, each with a station."""
    edges = [edge(f"r{n}", f"N{n}", f"N{(n + 1) % 3}", 1000) for n in range(3)]
    return network(edges, stations=[station(f"S{n}", f"r{n}") for n in range(3)])
