"""Small maps and feeds for tests, with places in metres east and north of 0° N, 10° E."""

import zipfile

import tomli_w

from hil._scenario import load_scenario
from railway._track import Leg

#: A degree on the equator, on the WGS 84 ellipsoid.
EAST_M, NORTH_M = 111_319.49, 110_574.28

DAILY = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
DAILY += "all,1,1,1,1,1,1,1,20260101,20261231\n"


def degrees(east_m, north_m):
    return f"{north_m / NORTH_M:.7f}", f"{10 + east_m / EAST_M:.7f}"


def stop(name, **tags):
    return {"railway": "stop", "name": name, **tags}


def osm(nodes, ways):
    """A node is (east, north) or (east, north, tags), and a way its nodes or (nodes, tags)."""

    def tagged(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    text = ""
    for number, (east_m, north_m, *tags) in nodes.items():
        lat, lon = degrees(east_m, north_m)
        text += f'<node id="{number}" lat="{lat}" lon="{lon}">{tagged(dict(*tags))}</node>\n'
    for number, way in enumerate(ways, start=1):
        refs, tags = way if isinstance(way, tuple) else (way, {})
        listed = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        text += f'<way id="{number}">{listed}{tagged({"railway": "rail"} | tags)}</way>\n'
    return f'<osm version="0.6">\n{text}</osm>\n'


def feed(stops, trips, **files):
    """A stop is (east, north) or None. A trip is "A 06:00, B 06:05", and on the route R."""
    times = (
        (name, number, *call.strip().rpartition(" ")[::2])
        for name, calls in trips.items()
        for number, call in enumerate(calls.split(","))
    )
    return {
        "routes": "route_id,route_short_name,route_type\nR,Red,1\n",
        "stops": "stop_id,stop_name,stop_lat,stop_lon\n"
        + "".join(
            f"{name},{name},{','.join(degrees(*at) if at else ('', ''))}\n"
            for name, at in stops.items()
        ),
        "calendar": DAILY,
        "trips": "route_id,service_id,trip_id\n" + "".join(f"R,all,{name}\n" for name in trips),
        "stop_times": "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
        + "".join(f"{t},{n},{s},{at.strip('-')},{at.strip('-')}\n" for t, n, s, at in times),
    } | files


def write_zip(file, files, folder="", encoding="utf-8"):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            if text is not None:
                archive.writestr(f"{folder}{name}.txt", text.encode(encoding))
    return file


def loaded(folder, **document):
    file = folder / "scenario.toml"
    file.write_text(tomli_w.dumps({"duration_s": 3600} | document), encoding="utf-8")
    return load_scenario(file, to_run=False)


def moves(network):
    """Each pair of tracks between which a train can run, but for those beyond open ends."""
    inside = [n for n, edge in enumerate(network.edges) if not edge.is_outside]
    return {
        " ".join(sorted((network.edges[number].track, network.edges[link.leg.edge].track)))
        for number in inside
        for sign in (1, -1)
        for link in network.onward(Leg(number, sign))
        if not network.edges[link.leg.edge].is_outside
    }


def notes(scenario):
    return "\n".join(map(str, scenario.notes))
