"""Serial ports: real ones through pyserial, and pseudo-terminals that stand in for them."""

from hal._serial_ports.opening import close_port, device_of, open_port
from hal._serial_ports.port import DEFAULT_BAUD, SerialPort
from hal._serial_ports.pty import Pty

__all__ = ["DEFAULT_BAUD", "Pty", "SerialPort", "close_port", "device_of", "open_port"]
