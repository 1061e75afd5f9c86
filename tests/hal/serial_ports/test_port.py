"""The serial port, against the ways in which benches have been seen to fail."""

import errno
import fcntl
import grp
import os
import socket
import struct
import termios
from contextlib import closing
from types import SimpleNamespace

import pytest
import serial

from firmware_sim._firmware import HostBoard
from hal._journal import Journal
from hal._ports import RigError
from hal._serial_ports import DEFAULT_BAUD, Pty, SerialPort, close_port, open_port, opening
from onboard._controller import BoardSession
from tests import wire
from tests.runs import ROOT, eventually

TIOCGEXCL = 0x80045440


@pytest.fixture
def pty(tmp_path):
    with closing(Pty(tmp_path / "board")) as pty:
        yield pty


@pytest.fixture
def port(pty):
    with closing(SerialPort(str(pty.link), DEFAULT_BAUD, Journal())) as port:
        port.read()
        yield port


def test_the_handshake_is_retried_while_a_bootloader_eats_the_input():
    board, session = HostBoard(), BoardSession(0, Journal())
    for now_ms in range(0, 1500, 100):
        assert not session.receive(now_ms, b"")
        session.link.identify()
    board.write(session.link.identify())
    assert session.receive(1600, board.read())


@pytest.mark.parametrize("payload", [b"\x03\x01\0\0\0\0", b"\x01\x02\0\0\0\0 and more"])
def test_a_board_of_another_role_or_protocol_is_named_and_never_believed(payload):
    journal = Journal()
    session = BoardSession(0, journal)
    for number in (0, 2):
        assert not session.receive(
            0, wire.frame(number, 4, payload) + wire.Status().wire(number + 1)
        )
    (event,) = journal.events
    assert "needs `railrig flash onboard`" in event.detail


def test_what_a_modem_manager_writes_is_skipped_and_counted():
    board, session = HostBoard(), BoardSession(0, Journal())
    board.write(b"AT+GCAP\r" + session.link.identify())
    assert session.receive(0, b"raspberrypi login: " + board.read())
    assert session.link.bad_bytes == 19


def test_low_latency_is_asked_for(pty, monkeypatch):
    asked = []
    monkeypatch.setattr(serial.Serial, "set_low_latency_mode", lambda _, on: asked.append(on))
    close_port(open_port(str(pty.link), DEFAULT_BAUD))
    assert asked == [True]


def test_the_default_rate_divides_the_boards_clock_exactly():
    assert 16_000_000 % (16 * DEFAULT_BAUD) == 0


def test_a_pty_which_has_no_dtr_and_no_low_latency_mode_is_tolerated(pty, port):
    assert not port.has_dtr
    port.pulse_dtr()
    port.write(b"\x00\r\n\x03\x11")
    assert eventually(pty.read) == b"\x00\r\n\x03\x11"


@pytest.mark.parametrize("by_number", [False, True])
def test_the_link_comes_back_when_the_board_returns_under_another_name(
    tmp_path, monkeypatch, by_number
):
    link, journal = tmp_path / "by-id", Journal()

    def plugged_in():
        return (
            [SimpleNamespace(device=str(link.readlink()), serial_number="A1")]
            if link.exists()
            else []
        )

    monkeypatch.setattr(opening, "comports", plugged_in)
    with closing(SerialPort("usb:A1" if by_number else str(link), DEFAULT_BAUD, journal)) as port:
        with closing(Pty(link)):
            first = link.readlink()
            port.read()
            assert port.failure is None
            other_name = Pty(tmp_path / "spare")
        eventually(lambda: port.read() or port.failure)
        with closing(other_name):
            link.symlink_to(other_name.link.readlink())
            assert link.readlink() != first
            eventually(lambda: port.read() or not port.failure)
            other_name.write(b"back")
            assert eventually(port.read) == b"back"
    assert (journal.events[0].kind, journal.events[-1].kind) == ("port_lost", "port_back")


def test_a_second_program_is_kept_off_and_told_that_the_port_is_busy(pty):
    first = open_port(str(pty.link), DEFAULT_BAUD)
    assert struct.unpack("i", fcntl.ioctl(first.fileno(), TIOCGEXCL, bytes(4))) == (1,)
    with pytest.raises(RigError, match="the port is busy"):
        open_port(str(pty.link), DEFAULT_BAUD)
    close_port(first)
    close_port(open_port(str(pty.link), DEFAULT_BAUD))


def test_permission_denied_names_the_ports_own_group(pty, monkeypatch):
    def denied(*_, **__):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "serial_for_url", denied)
    group = grp.getgrgid(pty.link.stat().st_gid).gr_name
    with pytest.raises(RigError, match=f"permission denied.*usermod -aG {group} "):
        open_port(str(pty.link), DEFAULT_BAUD)


@pytest.mark.parametrize(
    "error", [serial.SerialException("gone"), OSError(5, "gone"), termios.error(5, "gone")]
)
@pytest.mark.parametrize("during", ["read", "write"])
def test_each_error_of_a_hang_up_is_a_lost_link(port, monkeypatch, error, during):
    def fail(*_):
        raise error

    with monkeypatch.context() as patch:
        patch.setattr(*((serial.Serial, "read") if during == "read" else (os, "write")), fail)
        port.read() if during == "read" else port.write(b"x")
    assert "the link is lost" in port.failure
    eventually(lambda: port.read() or not port.failure)


def test_a_peer_that_stops_reading_never_stalls_a_write(pty, port):
    for _ in range(2000):
        port.write(bytes(1000))  # this would hang, or spin, if a full buffer were waited for
    assert port.failure is None
    assert 0 < len(pty.read()) < 2_000_000


def test_a_pyserial_url_is_a_port_too():
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"socket://127.0.0.1:{server.getsockname()[1]}"
        with closing(SerialPort(url, DEFAULT_BAUD, Journal())) as port:
            port.read()
            with server.accept()[0] as peer:
                port.write(b"out")
                peer.sendall(b"in")
                assert (peer.recv(9), eventually(port.read)) == (b"out", b"in")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone", "there is no such port"),
        ("usb:none", "no USB serial port"),
        ("what://", "cannot be opened"),
    ],
)
def test_a_port_that_is_not_there_gets_its_cause(monkeypatch, tmp_path, name, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(RigError, match=message):
        open_port(name, DEFAULT_BAUD)


def test_the_udev_rule_keeps_modem_manager_off_an_arduino():
    rule = (ROOT / "deploy/99-railrig.rules").read_text()
    assert 'ATTRS{idVendor}=="2341"' in rule
    assert 'ENV{ID_MM_DEVICE_IGNORE}="1"' in rule
