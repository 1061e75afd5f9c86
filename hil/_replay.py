"""Feeds a recording's inputs to today's controllers, and finds the first output that differs."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import msgpack

from hal._external import CONTROLLER_FAILED, ExternalControllers
from hal._keys import read_keys
from hil._recording import RECORDING, WAYSIDE, Recording
from hil._rigs import Cab, onboard_config, seeded_key, wayside_config
from hil._scenario import Scenario, Train
from onboard._controller import OnboardConfig
from onboard._program import OnboardReplay
from railway import InputError
from railway._track import Route
from wayside._program import WaysideReplay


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


def replay(
    folder: Path,
    externals: ExternalControllers,
    scenario: Scenario | None = None,
    key_file: Path | None = None,
) -> Replayed:
    """With a scenario, the controllers are told of that, and not what was recorded.

    No command is ever taken from a recording, so a user's controller must be named again.
    """
    recording = Recording(folder / RECORDING)
    header, ids = recording.header, [train["id"] for train in recording.header["trains"]]
    if scenario and [train.id for train in scenario.trains] != ids:
        raise InputError(scenario.file, "train", "must name the recording's trains, in their order")
    if header.get("is_gravity") and any(externals):
        raise InputError("", "controllers", "a gravity railway has none to replace")
    externals = externals.over(scenario.externals) if scenario else externals
    for role, name in header["controllers"].items():
        if not getattr(externals, role):
            raise InputError(folder, "", f"was run with the {role} {name!r}; name it with --{role}")
    key_file = key_file or (Path(header["key_file"]) if header["key_file"] else None)
    keys = read_keys(key_file, ids) if key_file else [seeded_key(header["seed"], n) for n in ids]

    players: dict[tuple[int, int], _TapePlayer] = {}
    first: Difference | None = None
    with ExitStack() as stack:
        for train, trip, zero_ms, data in recording.tape_parts():
            if (train, trip) not in players:
                name = "the wayside" if train == WAYSIDE else ids[train]
                player = _TapePlayer(name, _program(train, keys, externals, scenario))
                players[train, trip] = stack.enter_context(closing(player))
            first = (
                players[train, trip].play(data, zero_ms, first.time_s if first else math.inf)
                or first
            )
    if not (cycles := sum(player.cycles for player in players.values())):
        raise InputError(
            folder / RECORDING, "", "holds no cycle of an onboard or a wayside program"
        )
    failures = [failure for player in players.values() for failure in player.failures]
    return Replayed(cycles, len(players), recording.summary() is not None, first, failures)


def _program(
    train: int, keys: Sequence[bytes], externals: ExternalControllers, scenario: Scenario | None
) -> OnboardReplay | WaysideReplay:
    if train == WAYSIDE:
        config = wayside_config(scenario) if scenario else None
        return WaysideReplay(dict(enumerate(keys)), externals.wayside, config)

    def told_anew(old: OnboardConfig) -> OnboardConfig:
        if scenario is None or old.trip >= len(scenario.trains[train].trips):
            return old
        cab = Cab(
            scenario.trains[train],
            old.trip,
            (old.front_min_mm, old.front_max_mm),
            _start(scenario.trains[train], old),
        )
        told = onboard_config(scenario, cab)
        if not old.trip or scenario.layout.network.is_uniform:
            return told
        # In a network, only the recording knows where a later trip began.
        return replace(
            told,
            path=old.path,
            fixed_blocks_mm=old.fixed_blocks_mm,
            balise_signals_mm=old.balise_signals_mm,
        )

    return OnboardReplay(keys[train], externals.onboard, told_anew)


class _TapePlayer:
    """Plays one program's tape, through its restarts."""

    def __init__(self, name: str, program: OnboardReplay | WaysideReplay) -> None:
        self._name = name
        self._program = program
        self._entries = msgpack.Unpacker(max_buffer_size=0)
        self._is_done = False
        self.cycles = 0
        self.failures: list[str] = []

    def play(self, data: bytes, zero_ms: int, before_s: float) -> Difference | None:
        """Go on with more of the tape. Only a difference before some time is of interest."""
        for entry in self._feed(data):
            is_cycle = not isinstance(entry, dict)
            if not is_cycle and "start" in entry:
                self._program.start(entry["start"])
                continue
            time_s = (entry[0 if is_cycle else "time_ms"] - zero_ms) / 1000
            detail = None
            if time_s < before_s:
                self.cycles += is_cycle
                detail = self._program.compare(entry)
            self._note_failures(time_s)
            if detail or time_s >= before_s:
                self._is_done = True
                return Difference(time_s, self._name, self.cycles, detail) if detail else None
        return None

    def close(self) -> None:
        """End an external controller's process."""
        self._program.close()

    def _feed(self, data: bytes) -> Iterator[Any]:
        if not self._is_done:
            self._entries.feed(data)
            yield from self._entries

    def _note_failures(self, time_s: float) -> None:
        events = self._program.journal.events
        failed = (event for event in events if event.kind == CONTROLLER_FAILED)
        self.failures += [f"at {time_s:g} s, {event.detail}" for event in failed]
        events.clear()


def _start(train: Train, old: OnboardConfig) -> Route:
    """On a line, any track in the trip's direction gives the same path."""
    start = train.start
    return start.turned(start.from_mm, start.to_mm) if old.trip % 2 else start
