"""Feeds a recording's inputs to today's controllers, and finds the first output that differs."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import msgpack

from hal._events import Journal
from hal._guest.naming import Guests
from hal._guest.pipe import FAILED
from hal._ports import Reception
from hal._radio.keys import read_keys
from hal._serial.board_link import read_command
from hil._outputs.folder import RECORDING
from hil._record.recording import WAYSIDE, Recording
from hil._rigs.briefing import Cab, onboard_config, seeded_key, wayside_config
from hil._scenario.model import Scenario
from onboard._hosting import program as onboard
from onboard._hosting.briefing import Briefing as OnboardBriefing
from railway._errors import InputError
from wayside._control_room.orders import WaysideDownError
from wayside._control_room.wire import decode_order
from wayside._hosting import program as wayside
from wayside._hosting.briefing import Briefing as WaysideBriefing

_ONBOARD_OUTPUTS = ("the command to the board", "what it sends by radio")
_WAYSIDE_OUTPUTS = ("the slots that it opens", "what it sends by radio", "the lines that it sets")


class Difference(NamedTuple):
    """`cycle` counts the cycles of that program from 1."""

    time_s: float
    program: str
    cycle: int
    detail: str


class Replayed(NamedTuple):
    """How much was fed in, whether the run had reached its end, and the earliest difference."""

    cycles: int
    programs: int
    is_whole: bool
    difference: Difference | None
    #: Those of a user's controller. One that the recorded run had too is no difference.
    failures: list[str]


class _Setting(NamedTuple):
    keys: Sequence[bytes]
    guests: Guests
    scenario: Scenario | None


def replay(
    folder: Path, guests: Guests, scenario: Scenario | None = None, key_file: Path | None = None
) -> Replayed:
    """With a scenario, the controllers are told of that, and not what was recorded.

    No command is ever taken from a recording, so a user's controller must be named again.
    """
    recording = Recording(folder / RECORDING)
    header, ids = recording.header, [train["id"] for train in recording.header["trains"]]
    if scenario and [train.id for train in scenario.trains] != ids:
        raise InputError(scenario.file, "train", "must name the recording's trains, in their order")
    guests = guests.over(scenario.guests) if scenario else guests
    for role, name in header["controllers"].items():
        if not getattr(guests, role):
            raise InputError(folder, "", f"was run with the {role} {name!r}; name it with --{role}")
    key_file = key_file or (Path(header["key_file"]) if header["key_file"] else None)
    keys = read_keys(key_file, ids) if key_file else [seeded_key(header["seed"], n) for n in ids]

    decks: dict[tuple[int, int], _Deck] = {}
    first: Difference | None = None
    with ExitStack() as stack:
        for train, trip, zero_ms, data in recording.reels():
            if (train, trip) not in decks:
                name = "the wayside" if train == WAYSIDE else ids[train]
                deck = _Deck(name, train, _Setting(keys, guests, scenario))
                decks[train, trip] = stack.enter_context(closing(deck))
            first = (
                decks[train, trip].play(data, zero_ms, first.time_s if first else math.inf) or first
            )
    if not (cycles := sum(deck.cycles for deck in decks.values())):
        raise InputError(
            folder / RECORDING, "", "holds no cycle of an onboard or a wayside program"
        )
    failures = [failure for deck in decks.values() for failure in deck.failures]
    return Replayed(cycles, len(decks), recording.summary() is not None, first, failures)


class _Deck:
    """Plays one program's tape, through its restarts."""

    def __init__(self, name: str, train: int, setting: _Setting) -> None:
        self._name, self._train, self._setting = name, train, setting
        self._entries = msgpack.Unpacker(max_buffer_size=0)
        self._journal = Journal()
        self._controller: Any = None
        self._is_done = False
        self.cycles = 0
        self.failures: list[str] = []

    def play(self, data: bytes, zero_ms: int, before_s: float) -> Difference | None:
        """Go on with more of the tape. Only a difference before some time is of interest."""
        for entry in self._feed(data):
            if isinstance(entry, dict) and "start" in entry:
                self._start(entry["start"])
                continue
            time_s = ((entry["time_ms"] if isinstance(entry, dict) else entry[0]) - zero_ms) / 1000
            detail = None if time_s >= before_s else self._compare(entry)
            events = self._journal.events
            self.failures += [f"at {time_s:g} s, {e.detail}" for e in events if e.kind == FAILED]
            events.clear()
            if detail or time_s >= before_s:
                self._is_done = True
                return Difference(time_s, self._name, self.cycles, detail) if detail else None
        return None

    def close(self) -> None:
        """End a guest's process."""
        if hasattr(self._controller, "close"):
            self._controller.close()

    def _feed(self, data: bytes) -> Iterator[Any]:
        if not self._is_done:
            self._entries.feed(data)
            yield from self._entries

    def _start(self, written: dict[str, Any]) -> None:
        """Of a scenario it takes all but what the rig had decided."""
        keys, guests, scenario = self._setting
        self.close()
        if self._train == WAYSIDE:
            ground = WaysideBriefing.read(written, dict(enumerate(keys)))
            if scenario:
                told = replace(wayside_config(scenario), keys=ground.config.keys)
                ground = ground._replace(config=told)
            self._controller = wayside.start_controller(ground, self._journal, guests.wayside)
            return
        briefing = OnboardBriefing.read(written, keys[self._train])
        if scenario and (old := briefing.config).trip < len(scenario.trains[self._train].trips):
            cab = Cab(scenario.trains[self._train], old.trip, (old.front_min_mm, old.front_max_mm))
            kept = {name: getattr(old, name) for name in ("zero_ms", "edge_jitter_us", "key")}
            briefing = briefing._replace(config=replace(onboard_config(scenario, cab), **kept))
        self._controller = onboard.start_controller(briefing, self._journal, guests.onboard)

    def _compare(self, entry: Any) -> str | None:
        if isinstance(entry, dict):
            try:
                refusal, _ = self._controller.order(entry["time_ms"], decode_order(entry["order"]))
            except WaysideDownError as error:
                refusal = str(error)
            what = f"its answer to the order {entry['order']['kind']}"
            return _differs([what], [entry["refusal"] or "done"], [refusal or "done"])
        self.cycles += 1
        if self._train != WAYSIDE:
            now_ms, from_board, heard, *recorded = entry
            outputs = self._controller.step(now_ms, from_board, [Reception(*r) for r in heard])
            return _differs(_ONBOARD_OUTPUTS, recorded, outputs)
        now_ms, heard, failed, levels, *recorded = entry
        inputs = (frozenset(failed), None if levels is None else int(levels, 16))
        outputs = self._controller.step(now_ms, [Reception(*r) for r in heard], *inputs)
        return _differs(_WAYSIDE_OUTPUTS, recorded, wayside.taped(outputs))


def _differs(names: Sequence[str], recorded: Sequence[Any], outputs: Sequence[Any]) -> str | None:
    for name, old, new in zip(
        names, recorded, msgpack.unpackb(msgpack.packb(outputs)), strict=True
    ):
        if old != new:
            return f"{name} was {_worded(old)}, and is now {_worded(new)}"
    return None


def _worded(output: Any) -> str:
    if not output:
        return "nothing"
    if isinstance(output, bytes):
        if command := read_command(output):
            traction, service_brake, emergency = command
            brake = "applied" if emergency else "released"
            return f"traction {traction}, service brake {service_brake}, emergency brake {brake}"
        return output.hex()
    if isinstance(output, list) and isinstance(output[0][1], bytes):
        packets = [
            f"{len(data)} bytes ending {data[-4:].hex()} at station {n}" for n, data in output
        ]
        return " and ".join(packets[:4]) + " and more" * (len(packets) > 4)
    return repr(output)
