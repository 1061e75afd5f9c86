"""Each target feeds chunks to a decoder and to all that acts on its result.

Random bytes would never pass a CRC or a seal. So most targets put a right one around each chunk,
as a faulty peer would.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import cast

from firmware_sim._firmware import HostBoard
from hal._boards import BoardLink
from hal._carriers.datagrams import FAILED, decode_numbers, decode_packet, encode_numbers
from hal._journal import Journal
from hal._ports import Reception
from hal.radio import GroundLink, PositionReport, RejectedError, StopLimit, TrainLink
from hal.radio._advice import decode_forecast, decode_prediction
from hal.radio._messages import decode_limit, decode_report
from hal.radio._packets import with_crc
from hal.serial._frames import MAX_PAYLOAD, Frames, Kind
from hil._rigs import onboard_config, wayside_config
from hil._rigs.start_configs import admission, first_cab
from hil._scenario import load_scenario
from onboard._controller import Onboard
from wayside._controller import Wayside
from wayside._orders import ConfirmLine

_SCENARIO = load_scenario(Path(__file__).with_name("line.toml"))
_ONBOARD = onboard_config(_SCENARIO, first_cab(_SCENARIO, _SCENARIO.trains[0]))
_WAYSIDE = wayside_config(_SCENARIO)
_CYCLE_MS = 100

_REPORT = PositionReport(0, _ONBOARD.front_min_mm, _ONBOARD.front_max_mm).encode()
_LIMIT = StopLimit(0, 0, 500_000, station=1, next_station=2, handover_mm=0).encode()


def fuzz(data: bytes) -> None:
    """The first byte picks the target. Chunks follow, each after a byte with its length."""
    if data:
        TARGETS[data[0] % len(TARGETS)](list(_chunks(data[1:])))


def _chunks(data: bytes) -> Iterator[bytes]:
    while data:
        yield data[1 : 1 + data[0]]
        data = data[1 + data[0] :]


def _over(sound: bytes, chunk: bytes) -> bytes:
    """A sound message with the chunk's bits flipped, so that small inputs reach far."""
    size = max(len(sound), len(chunk))
    number = int.from_bytes(sound, "little") ^ int.from_bytes(chunk, "little")
    return number.to_bytes(size, "little")


def _heard(packet: bytes) -> list[Reception]:
    return [Reception(packet, 1, True, -60, -108)]


def junk_between_frames(chunks: list[bytes]) -> None:
    """Whatever came before it, the next whole frame is read."""
    sender, reader = Frames(), Frames()
    for chunk in chunks:
        payload = chunk[:MAX_PAYLOAD]
        frames = list(reader.read(chunk + sender.write(Kind.RADIO_END, payload)))
        assert frames[-1] == (Kind.RADIO_END, payload)


def frames_to_the_board(chunks: list[bytes]) -> None:
    """It goes on answering, and never gives traction under the emergency brake."""
    board, sender, link = HostBoard(), Frames(), BoardLink()
    for chunk in filter(None, chunks):
        board.write(sender.write(cast(Kind, chunk[0]), chunk[1 : 1 + MAX_PAYLOAD]))
        assert link.receive(board.read())
        assert link.status.outputs.emergency_released or not link.status.outputs.traction


def frames_from_the_board(chunks: list[bytes]) -> None:
    """With no stop limit, no status makes the program release its brake."""
    onboard, board = Onboard(_ONBOARD, Random(0).randbytes, Journal()), HostBoard()
    reader, sender, truth = Frames(), Frames(), BoardLink()
    for cycle, chunk in enumerate([b"", b"", b"", *chunks, b""]):
        board.pins.now_us += 1000 * _CYCLE_MS
        sent = board.read()
        truth.receive(sent)
        outputs = truth.status.outputs
        assert outputs.service_brake == 255 or not outputs.emergency_released
        frames = reader.read(sent)
        wire = (sender.write(cast(Kind, k), _over(p, chunk[: len(p)])) for k, p in frames)
        board.write(onboard.step(cycle * _CYCLE_MS, b"".join(wire), ())[0])


def packets_with_no_key(chunks: list[bytes]) -> None:
    """Both ends reject them all. The layers around the link give back what they were given."""
    train = TrainLink(0, _ONBOARD.key, 4000, Random(0).randbytes)
    ground = GroundLink(_WAYSIDE.keys, 4000, Random(1).randbytes)
    train.hello(0)
    for chunk in chunks:
        for link in (train, ground):
            try:
                link.open(0, with_crc(chunk))
            except RejectedError:
                continue
            raise AssertionError("a packet with no seal was accepted")
        for decode in (decode_report, decode_limit, decode_forecast, decode_prediction):
            message = decode(chunk)
            assert message is None or len(message.encode()) == len(chunk)
        heard, numbers = decode_packet(chunk), decode_numbers(FAILED, chunk)
        assert heard is None or chunk.endswith(heard.data)
        assert numbers is None or encode_numbers(FAILED, numbers) == chunk


def sealed_to_the_wayside(chunks: list[bytes]) -> None:
    """Whatever a train reports, it is granted nothing beyond the rear of the next."""
    wayside = Wayside(0, _WAYSIDE, {}, Random(0).randbytes, Journal())
    wayside.order(0, ConfirmLine(()))
    for each in _SCENARIO.trains:
        wayside.order(0, admission(_SCENARIO, first_cab(_SCENARIO, each)))
    ahead = _SCENARIO.trains[1]
    link = TrainLink(0, _ONBOARD.key, 4000, Random(1).randbytes)
    link.open(0, wayside.step(0, _heard(link.hello(0)), frozenset()).packets[0][1])
    for chunk in chunks:
        outputs = wayside.step(0, _heard(link.seal(0, _over(_REPORT, chunk))), frozenset())
        assert outputs.grants.get(0, 0) < ahead.start_mm - 1000 * ahead.stock.length_m


def sealed_to_the_train(chunks: list[bytes]) -> None:
    """Whatever the wayside says, the program goes on commanding its board."""
    onboard, board = Onboard(_ONBOARD, Random(0).randbytes, Journal()), HostBoard()
    link = GroundLink(_WAYSIDE.keys, 4000, Random(1).randbytes)
    waiting, answers = list(chunks), list[Reception]()
    for now_ms in range(0, (len(chunks) + 6) * _CYCLE_MS, _CYCLE_MS):
        board.pins.now_us += 1000 * _CYCLE_MS
        if waiting and (packet := link.seal(now_ms, 0, _over(_LIMIT, waiting[0]))):
            answers += _heard(packet)
            del waiting[0]
        command, packets = onboard.step(now_ms, board.read(), answers)
        assert command
        board.write(command)
        answers = []
        for _, packet in packets:
            try:
                if welcome := link.open(now_ms, packet).welcome:
                    answers += _heard(welcome)
            except RejectedError:
                continue
    assert not waiting


TARGETS: tuple[Callable[[list[bytes]], None], ...] = (
    junk_between_frames,
    frames_to_the_board,
    frames_from_the_board,
    packets_with_no_key,
    sealed_to_the_wayside,
    sealed_to_the_train,
)
