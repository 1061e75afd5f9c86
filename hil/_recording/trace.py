"""The trace: a row for each cycle of each train on the track, handled in blocks."""

from struct import Struct
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from firmware_sim._plant import TRUTH, TrackState
from onboard._controller import FIELDS
from railway._track import Route

_BLOCK_ROWS = 16_384

#: Rows by cycle and train: each column is one train, from the block's first cycle to its last.
Block: TypeAlias = NDArray[np.void]

#: What the onboard program shows.
SHOWN = np.dtype([(name, f"<{code}") for name, code in FIELDS])

#: What the bench sees of the ground: the stop limit last granted, the serving base station, and
#: the levels at the train's antenna.
_GROUND_FIELDS = (
    ("granted_mm", "i"),
    ("base_station", "H"),
    ("signal_dbm", "h"),
    ("interference_dbm", "h"),
)
GROUND = np.dtype([(name, f"<{code}") for name, code in _GROUND_FIELDS])
GROUND_ROW = Struct("<" + "".join(code for _, code in _GROUND_FIELDS))

#: In place of a level, for a train that has heard nothing yet.
NO_LEVEL = -(2**15)

#: Distances are in the direction of the trip. All up to `traction` is the truth, and so is the
#: last: on the front's track, a distance is `zero_mm` plus `direction` times the position.
ROW = np.dtype(
    [
        ("time_ms", "<u4"),
        ("train", "<u2"),
        ("trip", "<u2"),
        ("direction", "i1"),
        ("track", "<u2"),
        ("front_m", "<f8"),
        ("speed_mps", "<f4"),
        ("wheel_kw", "<f4"),
        ("count_1", "<u4"),
        ("count_2", "<u4"),
        ("balise", "<u4"),
        ("brake", "u1"),
        ("service_brake", "u1"),
        ("traction", "u1"),
        *SHOWN.descr,
        *GROUND.descr,
        ("zero_mm", "<i4"),
    ]
)


class BlockBuilder:
    """Gathers the cycles of some trains, each on one trip, as bytes, and makes blocks of them."""

    def __init__(self, trips: dict[int, int]) -> None:
        self._trains = list(trips)
        self._trips = list(trips.values())
        self._most_cycles = max(_BLOCK_ROWS // max(len(trips), 1), 1)
        self._times_ms: list[int] = []
        self._truth, self._shown, self._ground = bytearray(), bytearray(), bytearray()

    @property
    def is_full(self) -> bool:
        """Whether it is time to take a block."""
        return len(self._times_ms) >= self._most_cycles

    def add(self, time_ms: int, truth: bytes, shown: bytes, ground: bytes | bytearray) -> None:
        """One cycle: a `TRUTH`, a `SHOWN` and a `GROUND` for each train."""
        self._truth += truth
        self._shown += shown
        self._ground += ground
        self._times_ms.append(time_ms)  # last, so that a cycle which is interrupted is left out

    def take(self, track_state: TrackState) -> Block:
        """The cycles gathered since the last call."""
        times_ms, self._times_ms = self._times_ms, []
        parts = ((self._truth, TRUTH), (self._shown, SHOWN), (self._ground, GROUND))
        self._truth, self._shown, self._ground = bytearray(), bytearray(), bytearray()
        block = np.empty((len(times_ms), len(self._trains)), ROW)
        block["time_ms"] = np.array(times_ms, ndmin=2).T
        block["train"], block["trip"] = self._trains, self._trips
        for data, layout in parts:
            rows = np.frombuffer(data, layout)[: block.size].reshape(block.shape)
            for name in layout.names or ():
                block[name] = rows[name]
        for column, train in enumerate(self._trains if block.size else ()):
            _place_on(track_state.ways[train], block[:, column])
        return block


def digested(block: Block) -> bytes:
    """What a run's digest is made of. It leaves `zero_mm` out, which follows from the tracks."""
    return block.view(np.uint8).reshape(-1, ROW.itemsize)[:, : -ROW["zero_mm"].itemsize].tobytes()


def _place_on(way: Route, rows: Block) -> None:
    fronts_mm = 1000 * rows["front_m"]
    pieces = [
        piece for piece, _, _ in way.within(int(fronts_mm.min()) - 1, int(fronts_mm.max()) + 2)
    ]
    chosen = np.searchsorted([piece.to_mm / 1000 for piece in pieces[:-1]], rows["front_m"])
    values = np.array(
        [(way.network.numbers[track], sign, zero_mm) for track, sign, zero_mm, _, _ in pieces]
    )
    rows["track"], rows["direction"], rows["zero_mm"] = values[chosen if pieces[1:] else 0].T
