"""An onboard I/O board's cases. A stimulus board drives its inputs and reads its outputs."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing

from hal._boards import Edges, Segment, since_us
from hal._ports import RigError
from hal._probes import BoardPairTester, Probe
from hal.serial import BOARD_TIMEOUT_MS, Role
from hil._bench_setup import wires
from hil._conform.requirements import Result

_PAST_TIMEOUT_S = 1.4 * BOARD_TIMEOUT_MS / 1000
_TURNING = Edges(40, 100, 400)


def _counts_back(pair: BoardPairTester) -> str | None:
    """It counts down when the train rolls back"""
    back = _TURNING._replace(number=-_TURNING.number)
    counted = pair.count(Segment(20_000, (back, back)))
    return (
        None if counted == [back.number] * 2 else f"{back.number} edges were counted as {counted}"
    )


def _latches(pair: BoardPairTester) -> str | None:
    """It latches the counts at the moment of a telegram"""
    before = pair.status().wheels[0].count
    pair.play(
        Segment(20_000, (_TURNING, _TURNING), (_TURNING.first_us + 9.5 * _TURNING.period_us, 7))
    )
    latched = since_us(pair.status().reading.counts[0], before)
    return None if abs(latched - 10) <= 1 else f"it came after 10 edges, and {latched} were latched"


def _cuts_traction(pair: BoardPairTester) -> str | None:
    """Under the emergency brake, its status shows no traction"""
    # The stimulus board cannot tell: like a train, it lets the brake's line cut traction.
    pair.command(200, 0, True)
    return "traction stayed on" if pair.last_status.outputs.traction else None


def _times_out(pair: BoardPairTester) -> str | None:
    """Its outputs drop within 500 ms of the status that was last answered"""
    answered_us = pair.status().time_us
    pair.send(pair.encode(200, 0, False))
    if not pair.outputs().emergency_released:
        return "the brake was never released"
    time.sleep(_PAST_TIMEOUT_S)
    if pair.outputs().emergency_released or pair.last_status.outputs.traction:
        return f"they still stood after {1000 * _PAST_TIMEOUT_S:.0f} ms"
    held_ms = since_us(pair.status().changed_us, answered_us) / 1000
    return (
        None if held_ms <= BOARD_TIMEOUT_MS else f"by its own clock they stood for {held_ms:.0f} ms"
    )


def _ignores_damage(pair: BoardPairTester) -> str | None:
    """It ignores a command whose CRC is wrong"""
    pair.command(0, 0, True)
    pair.send(pair.encode(0, 0xC3, False).replace(b"\xc3\xa5", b"\xc7\xa5"))
    return "it released the brake" if pair.outputs().emergency_released else None


def _ignores_delay(pair: BoardPairTester) -> str | None:
    """It ignores a command that answers a status of more than 500 ms ago"""
    pair.command(0, 0, True)
    command = pair.encode(0, 0, False)
    time.sleep(_PAST_TIMEOUT_S)
    pair.send(command)
    return "it released the brake" if pair.outputs().emergency_released else None


_CASES: dict[str, Callable[[BoardPairTester], str | None]] = {
    "rolling-back": _counts_back,
    "latch": _latches,
    "no-traction-against-brake": _cuts_traction,
    "timeout": _times_out,
    "damaged-command": _ignores_damage,
    "late-command": _ignores_delay,
}


def try_board(train: str, io_port: str, stimulus_port: str, baud: int) -> Iterator[Result]:
    """A stimulus board that fails is the rig's failure, and raises. The I/O board's is a result."""
    with closing(Probe(stimulus_port, baud)) as stimulus, closing(Probe(io_port, baud)) as io:
        stimulus.identify(Role.STIMULUS)
        pair = BoardPairTester(io, stimulus)

        def result(case: str, title: str, fault: str | None) -> Result:
            return Result("board", f"board of {train}/{case}", title, [fault] if fault else [])

        case, title = "handshake", "It says that it is an onboard I/O board, and sends its status"
        try:
            io.identify(Role.ONBOARD)
            pair.status()
            yield result(case, title, None)
            title = "It goes on answering while its wires are tested"
            for what, _, fault in wires(pair):
                yield result(what.replace(" ", "-"), f"It carries the {what}", fault)
            for case, test in _CASES.items():
                title = str(test.__doc__)
                yield result(case, title, test(pair))
        except RigError as error:
            yield result(case, title, str(error))
