"""Places and stretches as a table gives them: by positions, and by a `track` where needed."""

from pathlib import Path

from railway._errors import InputError
from railway._tables import known
from railway._track import Network, Stretch


def read_track(network: Network, track: str | None, file: Path | str, key: str) -> str | None:
    """`key` is that of the table. On a line, no track stands for all."""
    if track is not None:
        return known(track, network.tracks, "track", file, f"{key}.track")
    if not network.is_uniform:
        raise InputError(file, f"{key}.track", "is required in a [network]")
    return None


def read_position(
    network: Network, track: str | None, position_m: float, file: Path | str, key: str
) -> int:
    """`key` is that of the position, which must be on the line, or on its track in a network."""
    alignment = network.alignment(track)
    chainage, what = alignment.chainage, "the line" if network.is_uniform else repr(track)
    at_mm = chainage.distance_mm(position_m)
    if not 0 <= at_mm <= alignment.length_mm:
        ends_m = chainage.position_m(0), chainage.position_m(alignment.length_mm)
        cause = "{:.10g} m is off {}, which runs from {:.10g} m to {:.10g} m"
        raise InputError(file, key, cause.format(position_m, what, *ends_m))
    return at_mm


def read_place(
    network: Network, track: str | None, at_m: float, file: Path | str, key: str
) -> Stretch:
    """From a table's `track` and `at_m`. It has no length."""
    track = read_track(network, track, file, key)
    at_mm = read_position(network, track, at_m, file, f"{key}.at_m")
    return Stretch(track, at_mm, at_mm)


def read_stretch(
    network: Network,
    track: str | None,
    ends_m: tuple[float | None, float | None],
    file: Path | str,
    key: str,
) -> Stretch:
    """From `track`, `from_m` and `to_m`, in either order. In a network, an end may be left out."""
    track, ends_mm = read_track(network, track, file, key), []
    for name, at_m, end in zip(("from_m", "to_m"), ends_m, (1, 2), strict=True):
        if at_m is not None:
            ends_mm.append(read_position(network, track, at_m, file, f"{key}.{name}"))
        elif network.is_uniform:
            raise InputError(file, f"{key}.{name}", "is required")
        else:
            ends_mm.append(
                network.whole(track).low_mm if end == 1 else network.whole(track).high_mm
            )
    if ends_mm[0] == ends_mm[1]:
        raise InputError(file, f"{key}.to_m", "must differ from from_m")
    return Stretch(track, min(ends_mm), max(ends_mm))
