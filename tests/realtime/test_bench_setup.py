"""`railrig doctor` and `railrig flash`."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

import pytest

from firmware_sim._emulator.harness import BENCH_WIRES, CYCLES_PER_MS, Harness
from firmware_sim._firmware import HostBoard, build_image
from hal._serial_ports import Pty
from hal.serial import Role
from hil._bench_setup.machine import Machine
from tests.runs import railrig, toml, unavailable


@contextmanager
def served(step):
    """Calls `step` again and again in a thread, as a board at the far end of a pty."""
    done = threading.Event()

    def serve():
        while not done.wait(0.001):
            step()

    with ThreadPoolExecutor(1) as pool:
        serving = pool.submit(serve)
        try:
            yield
        finally:
            done.set()
        serving.result()


def failures(result):
    return [line[6:] for line in result.stdout.splitlines() if line.startswith("FAIL")]


def test_a_sound_bench_passes_every_check(write, emulated_ports):
    result = railrig("doctor", write(toml({"train": [{"id": "T", **emulated_ports}]})))
    assert (result.exit_code, failures(result), result.stdout.count("wired rightly")) == (0, [], 5)
    assert all(
        words in result.stdout for words in ("cycle jitter", "round trip", "stimulus firmware")
    )


def test_boards_that_are_swapped_are_named(write, emulated_ports):
    swapped = {"id": "T", "io": emulated_ports["stimulus"], "stimulus": emulated_ports["io"]}
    result = railrig("doctor", write(toml({"train": [swapped]})))
    assert result.exit_code == 3
    assert "has stimulus firmware" in failures(result)[0]


@pytest.mark.usefixtures("avr_toolchain")
def test_wires_that_are_crossed_or_missing_are_named(tmp_path, write):
    wrong = {"1D4>0D4": "1D4>0D5", "1D5>0D5": "1D5>0D4"}
    wires = [wrong.get(wire, wire) for wire in BENCH_WIRES if wire not in ("1B1>0B1", "0C3>1C3")]
    with ExitStack() as stack:
        chips = stack.enter_context(Harness([Role.ONBOARD, Role.STIMULUS], wires))
        ports = [stack.enter_context(closing(Pty(tmp_path / name))) for name in ("io", "stimulus")]

        def step():
            said = chips.step(CYCLES_PER_MS, [port.read() for port in ports]).said
            for port, data in zip(ports, said, strict=True):
                port.write(data)

        with served(step):
            result = railrig(
                "doctor", write(toml({"train": [{"id": "T", "io": "io", "stimulus": "stimulus"}]}))
            )
    assert failures(result) == [
        "T, wheel sensor 2: 37 edges were counted as 0 on sensor 1 and -37 on sensor 2; "
        "check D4, D5 and ground",
        "T, telegram: a telegram did not arrive; check D8, D9, D10 and ground",
        "T, emergency brake: the line does not follow; check A3 and ground",
    ]


def test_junk_on_a_port_is_put_down_to_its_likely_cause(tmp_path):
    board = HostBoard()
    with closing(Pty(tmp_path / "port")) as port:

        def step():
            board.write(port.read())
            port.write(b"AT\r" + board.read())

        with served(step):
            result = railrig("doctor", "--port", port.link)
    assert "bytes of junk: a modem manager or a login console" in result.stdout


@pytest.mark.parametrize(
    ("device", "files", "words"),
    [
        ("ttyS0", {"proc/device-tree/model": "Raspberry Pi 4 Model B"}, "mini-UART"),
        ("ttyAMA10", {"proc/device-tree/model": "Raspberry Pi 5 Model B"}, "debug header"),
        ("ttyAMA0", {"proc/cmdline": "quiet console=serial0,115200"}, "login console"),
        ("ttyACM0", {"proc/77/comm": "ModemManager\n"}, "install the udev rule"),
        ("ttyUSB0", {"sys/class/tty/ttyUSB0/device/latency_timer": "16\n"}, "for 16 ms"),
    ],
)
def test_the_traps_of_a_machine_are_named(tmp_path, device, files, words):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "serial0").symlink_to(tmp_path / device)
    pointer, trap = Machine(tmp_path).port(str(tmp_path / "serial0"))
    assert pointer.text == f"points to {tmp_path / device}"
    assert words in trap.text


def test_a_program_that_has_the_port_open_is_named(tmp_path):
    (tmp_path / "proc/77/fd").mkdir(parents=True)
    (tmp_path / "proc/77/comm").write_text("minicom\n")
    (tmp_path / "proc/77/fd/3").symlink_to(tmp_path / "ttyACM0")
    (finding,) = Machine(tmp_path).port(str(tmp_path / "ttyACM0"))
    assert finding.text == "is open in minicom, process 77"


class Bootloader:
    """As much of the STK500 protocol as an Arduino's bootloader speaks."""

    ARGUMENTS = {0x41: 1, 0x42: 20, 0x45: 5, 0x55: 2, 0x56: 4, 0x64: 3, 0x74: 3}

    def __init__(self, port):
        self.port, self.heard, self.address = port, b"", 0
        self.flash = bytearray(b"\xff" * 32768)

    def step(self):
        heard = self.heard = self.heard + self.port.read()
        if not heard:
            return
        size = int.from_bytes(heard[1:3])
        length = 2 + self.ARGUMENTS.get(heard[0], 0) + (size if heard[0] == 0x64 else 0)
        if len(heard) >= length:
            self.heard = heard[length:]
            page = slice(self.address, self.address + size)
            if heard[0] == 0x55:
                self.address = 2 * int.from_bytes(heard[1:3], "little")
            elif heard[0] == 0x64:
                self.flash[page] = heard[4 : 4 + size]
            answers = {0x41: b"\x03", 0x56: b"\0", 0x74: self.flash[page], 0x75: b"\x1e\x95\x0f"}
            self.port.write(b"\x14" + answers.get(heard[0], b"") + b"\x10")


@pytest.mark.usefixtures("avr_toolchain")
def test_avrdude_writes_the_image_through_a_bootloader(tmp_path):
    if not shutil.which("avrdude"):
        unavailable("avrdude is not installed")
    with closing(Pty(tmp_path / "uno")) as port:
        bootloader = Bootloader(port)
        with served(bootloader.step):
            result = railrig("flash", "stimulus", "--port", port.link)
    assert (result.exit_code, result.stderr) == (0, "")
    assert bootloader.flash.startswith(build_image(Role.STIMULUS).binary.read_bytes())
    assert "no such port" in railrig("flash", "stimulus", "--port", tmp_path / "gone").stderr
