"""The two programs on their own, as deploy/ sets them up, with no bench between them."""

import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

from firmware_sim._emulator.harness import CYCLES_PER_MS, Harness
from firmware_sim._firmware import HostBoard
from firmware_sim._native import lib
from hal._boards import Lines
from hal._journal import Journal
from hal._serial_ports import Pty
from hal.serial import Role
from onboard._main import main as onboard
from tests.runs import EXAMPLES, ROOT, eventually, railrig
from tests.wire import RELEASED, Status
from wayside._main import main as wayside

DEPLOY = ROOT / "deploy"
ONE_STATION = "base_stations = [{ site_m = 500, from_m = 0, to_m = 1000 }]"


@pytest.fixture
def site(tmp_path):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    for name in ("onboard", "wayside"):
        text = (DEPLOY / f"{name}.toml").read_text().replace("47000", str(port))
        for folder in (
            "/run/railrig-onboard/",
            "/run/railrig-wayside/",
            "/var/lib/railrig/",
            "/dev/",
        ):
            text = text.replace(folder, "")
        (tmp_path / f"{name}.toml").write_text(f'log = "{name}.log"\n{text}')
    railrig("keys", EXAMPLES / "bench.toml", "--out", tmp_path)
    return tmp_path


@contextmanager
def running(site, name):
    with subprocess.Popen([sys.executable, "-m", name, site / f"{name}.toml"]) as process:
        try:
            yield process
        finally:
            process.terminate()


def order(site, text):
    return CliRunner().invoke(wayside, [str(site / "wayside.toml"), "--order", text])


def test_an_operator_brings_a_train_into_service_and_a_signal_leaves_its_brake_on(site):
    board = HostBoard()

    def serve_board():
        board.write(port.read())
        lib.host_board_advance(board.pins, 5000)
        port.write(board.read())
        return board.pins.core.status.outputs

    def is_braked():
        board.write(port.read())  # its clock stands still, so this is not its timeout
        return Status.read(board.read()).emergency != RELEASED

    def start(*flags):
        return CliRunner().invoke(onboard, [str(site / "onboard.toml"), *flags])

    assert "the train's place is not known" in start().stderr
    assert start("--place").exit_code == 0
    with ExitStack() as stack:
        port = stack.enter_context(closing(Pty(site / "ttyACM0")))
        stack.enter_context(running(site, "wayside"))
        train = stack.enter_context(running(site, "onboard"))
        eventually(lambda: serve_board().emergency_released)
        eventually(lambda: order(site, 'kind = "admit", train = "T", front_m = 150').exit_code == 1)
        assert serve_board().traction == 0
        assert "memo: is in use by another program" in start().stderr
        confirm = 'kind = "confirm_line", trains = []'
        assert (order(site, confirm).stdout, (site / "control").stat().st_mode & 0o777) == (
            "done\n",
            0o600,
        )
        assert order(site, 'kind = "admit", train = "T", front_m = 150').stdout == "done\n"
        port.write(b"\0AT+GCAP\0")
        eventually(lambda: serve_board().traction)
        # The command goes out before the log is written, so a signal could come between them.
        eventually(lambda: "mode supervised" in (site / "onboard.log").read_text())
        train.send_signal(signal.SIGTERM)
        assert train.wait() == 0
        eventually(is_braked)
    log = (site / "onboard.log").read_text()
    assert "mode standby, cause no_authority" in log
    assert "ending; overruns" in log
    assert re.search(r"bad_bytes\W+[1-9]", log)


def test_a_memo_that_cannot_be_made_is_named(site):
    file = site / "onboard.toml"
    file.write_text(file.read_text().replace('"memo"', '"nowhere/memo"'))
    result = CliRunner().invoke(onboard, [str(file), "--place"])
    assert (result.exit_code, "memo: cannot be opened" in result.stderr) == (2, True)


def test_a_damaged_store_grants_nothing_and_is_named_in_the_log(site):
    (site / "wayside.db").write_bytes(b"rubbish" * 999)
    with running(site, "wayside"):
        refused = eventually(
            lambda: order(site, 'kind = "admit", train = "T", front_m = 150').stdout
        )
    assert refused == "refused: the line is not confirmed\n"
    assert "wayside.db.damaged-1" in (site / "wayside.log").read_text()


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ('kind = "lift", id = "x"', 3, "no wayside answers"),
        ("kind lift", 2, "must be TOML keys"),
        ('kind = "stop_train", train = "T"', 2, "order.id: is required"),
        ('kind = "stop_train", train = "T", id = "x", for_s = 1', 2, "is for scenarios"),
        ('kind = "admit", train = "X", front_m = 1', 2, "there is no train 'X'"),
    ],
)
def test_an_order_that_cannot_be_given_says_why(site, text, status, message):
    result = order(site, text)
    assert (result.exit_code, message in result.stderr) == (status, True)


@pytest.mark.parametrize(
    ("program", "old", "new", "message"),
    [
        (onboard, "", "", None),
        (wayside, "", "", None),
        (onboard, "peer =", "per =", "radio.per: unknown key; did you mean 'peer'?"),
        (onboard, '"127.0.0.1:', '"127.0.0.1', "radio.peer: must be HOST:PORT"),
        (onboard, "number = 0", 'calls = ["Hat"]', "train.calls[1]: there is no station 'Hat'"),
        (onboard, "number = 0", 'calls = ["Halt"]', None),
        (onboard, "number = 0", 'import_id = "x"', "train.import_id: needs import"),
        (onboard, "peer =", "# peer =", "radio: needs one of peer and modem"),
        (wayside, "120", '120\n[[train]]\nid = "U"\nnumber = 0', "number: 0 is used twice"),
        (wayside, "[radio]", f"[radio]\n{ONE_STATION}", None),
        (wayside, "[radio]", f"[radio]\n{ONE_STATION}".replace("500", "5000"), "[1].site_m: 5000"),
        (wayside, "listen =", "# listen =", "radio: needs one of listen and modem"),
        (wayside, 'id = "T"', 'id = "U"', "keys.U: is missing"),
    ],
)
def test_check_accepts_the_shipped_files_and_names_a_fault_by_key(site, program, old, new, message):
    file = site / ("onboard.toml" if program is onboard else "wayside.toml")
    file.write_text(file.read_text().replace(old, new))
    result = CliRunner().invoke(program, [str(file), "--check"])
    assert (result.exit_code, (message or "valid") in result.output) == (2 if message else 0, True)


@pytest.mark.usefixtures("avr_toolchain")
def test_the_waysides_link_works_the_emulated_board_and_reads_nothing_without_it():
    class Port:
        unsent, plugged = b"", True

        def write(self, data):
            self.unsent += data

        def read(self):
            sent, self.unsent = self.unsent, b""
            return chips.step(100 * CYCLES_PER_MS, (sent, b"")).said[0] if self.plugged else b""

    port = Port()
    lines = Lines(port, 8, Journal())
    with Harness([Role.WAYSIDE], ["0C1>0D4"]) as chips:
        for now_ms in range(0, 600, 100):
            inputs = lines.read(now_ms)
            lines.write(0b10)
        assert inputs == 0b100
        port.plugged = False
        assert lines.read(1000) is None


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
@pytest.mark.parametrize("name", ["onboard", "wayside"])
def test_systemd_finds_no_fault_in_a_unit(tmp_path, name):
    unit = tmp_path / f"railrig-{name}.service"
    installed = str(Path(sys.executable).parents[1])
    unit.write_text((DEPLOY / unit.name).read_text().replace("/opt/railrig", installed))
    result = subprocess.run(
        ["systemd-analyze", "verify", unit], capture_output=True, text=True, check=False
    )
    assert unit.name not in result.stderr
