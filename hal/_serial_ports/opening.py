"""Opens a serial port for one program alone, and says plainly why it cannot."""

import errno
import fcntl
import grp
import os
import termios
from contextlib import suppress
from pathlib import Path

import serial
from serial.tools.list_ports import comports

from hal._ports import RigError

#: Whatever pyserial raises when the device has gone. SerialException is an OSError.
LINK_ERRORS = (OSError, termios.error)

_BY_USB_SERIAL = "usb:"

#: For ports that have no descriptor to write to. pyserial spins on a timeout of zero.
_WRITE_TIMEOUT_S = 0.005


def device_of(name: str) -> str:
    """The device or URL that a name stands for now. `usb:NUMBER` is a USB serial number."""
    if not name.startswith(_BY_USB_SERIAL):
        return name
    number = name.removeprefix(_BY_USB_SERIAL)
    for port in comports():
        if port.serial_number == number:
            return str(port.device)
    raise RigError(f"{name}: no USB serial port has that number; `railrig doctor` lists them")


def open_port(name: str, baud: int) -> serial.Serial:
    """A port whose reads never wait."""
    device = device_of(name)
    try:
        port: serial.Serial = serial.serial_for_url(
            device, baud, timeout=0, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
        )
    except (*LINK_ERRORS, ValueError, KeyError) as error:
        raise RigError(f"{name}: {_why_not(device, error)}") from None
    if is_device(port):
        # pyserial's own lock is advisory, and a modem manager takes no notice of it.
        with suppress(*LINK_ERRORS):
            fcntl.ioctl(port.fileno(), termios.TIOCEXCL)
        # A USB adapter would hold bytes for 16 ms. Ptys and some drivers have no such mode.
        with suppress(*LINK_ERRORS, ValueError, NotImplementedError):
            port.set_low_latency_mode(True)
    return port


def close_port(port: serial.Serial) -> None:
    """Let go of a port, whatever state it is in."""
    if is_device(port):
        with suppress(*LINK_ERRORS):
            fcntl.ioctl(port.fileno(), termios.TIOCNXCL)
        with suppress(*LINK_ERRORS):
            port.reset_output_buffer()  # or closing would wait for a peer that does not read
    with suppress(*LINK_ERRORS):
        port.close()


def is_device(port: object) -> bool:
    """Whether it is a terminal device, and not one of pyserial's URLs."""
    return isinstance(port, serial.Serial)


def group_of(device: str) -> str:
    """The name of the group that owns a device."""
    number = Path(device).stat().st_gid
    try:
        return grp.getgrgid(number).gr_name
    except KeyError:
        return str(number)


def _why_not(device: str, error: Exception) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.EBUSY, errno.EAGAIN):
        return "the port is busy: another program has it open"
    if code == errno.EACCES and os.access(Path(device).parent, os.X_OK):
        group = group_of(device)
        remedy = f"run `sudo usermod -aG {group} $USER`, and log in again"
        return f"permission denied; the port belongs to the group {group}: {remedy}"
    if code == errno.ENOENT:
        return "there is no such port; is the board plugged in?"
    return f"cannot be opened: {error}"
