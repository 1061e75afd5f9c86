"""The boards' firmware: one portable C core, its port in memory, and its images for the AVR."""

from firmware_sim._firmware.flash import write_image
from firmware_sim._firmware.host_lines import MOST_LINES, HostLines
from firmware_sim._firmware.host_port import HostBoard
from firmware_sim._firmware.images import build_image, is_own_build
from firmware_sim._firmware.segments import SegmentCutter

__all__ = [
    "MOST_LINES",
    "HostBoard",
    "HostLines",
    "SegmentCutter",
    "build_image",
    "is_own_build",
    "write_image",
]
