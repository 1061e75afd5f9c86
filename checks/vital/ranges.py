"""Frama-C's Eva finds no overflow, and no other undefined behaviour, over the stated ranges."""

import re
from dataclasses import dataclass
from pathlib import Path

from checks.tools import CheckError, run
from checks.vital.tree import functions_in

_OPTIONS = (
    "-c11",
    "-cpp-extra-args=-I.",
    "-warn-signed-overflow",
    "-warn-signed-downcast",
    "-eva",
    "-eva-no-print",
    "-eva-no-show-progress",
    "-eva-msg-key=-initial-state",
)
_REACH_OPTIONS = ("-then", "-metrics", "-metrics-eva-cover")

_ALARM = re.compile(r"^\[eva:alarm\] (\S+) Warning:((?:.*\n)(?:  .*\n)*)", re.MULTILINE)
_CLEAN = ("No errors or warnings raised", " 0 alarms generated")
_REACHED = re.compile(r"^  (\w+): (\d+) stmts out of (\d+)", re.MULTILINE)


@dataclass(frozen=True)
class Analysis:
    """A driver in eva/, which states the ranges, and the files that it drives."""

    driver: str
    machine: str
    sources: tuple[str, ...]
    #: These only say which cases Eva keeps apart. None makes it assume anything.
    precision: tuple[str, ...] = ()
    #: The functions of those files of which this analysis shows nothing.
    unproved: tuple[str, ...] = ()
    #: Files that WP proves, for which the driver has a stand-in.
    replaced: tuple[str, ...] = ()

    def check(self, tree: Path) -> str:
        """No alarm, and every statement reached: what Eva does not reach, it has not proved."""
        files = [file for pattern in self.sources for file in sorted(tree.glob(pattern))]
        files = [file for file in files if file.name not in self.replaced]
        command = ["frama-c", f"-machdep={self.machine}", f"checks/vital/eva/{self.driver}"]
        command += [*map(str, files), *_OPTIONS, *self.precision, *_REACH_OPTIONS]
        output = run(command, tree)
        if not all(phrase in output for phrase in _CLEAN):
            alarms = [f"{at} {' '.join(what.split())}" for at, what in _ALARM.findall(output)]
            raise CheckError("\n".join(alarms) or output)
        whole = {name for name, reached, total in _REACHED.findall(output) if reached == total}
        functions = {name for file in files for name in functions_in(file)}
        functions -= set(self.unproved)
        if missed := functions - whole:
            raise CheckError(f"{self.driver} does not reach all of {', '.join(sorted(missed))}")
        return f"no alarm in {len(functions)} functions, on {self.machine}"


FIRMWARE = Analysis(
    "firmware.c",
    "gcc_x86_16",
    (
        "firmware_sim/_firmware/io_core.c",
        "firmware_sim/_firmware/lease.c",
        "firmware_sim/_firmware/lines_core.c",
        "firmware_sim/_firmware/shift_line.c",
        "hal/serial/*.c",
    ),
    (
        "-eva-split-return-function=board_read_command:0,is_whole:full",
        "-eva-slevel-function=io_core_receive:10,board_read_command:10,board_link_receive:30",
        "-eva-slevel-function=is_whole:4,frame_read:4",
    ),
)

PATTERN = Analysis(
    "pattern.c",
    "gcc_x86_64",
    ("onboard/protection/pattern.c", "onboard/protection/hill.c", "onboard/protection/crawl.c"),
)

ODOMETRY = Analysis(
    "odometry.c",
    "gcc_x86_64",
    ("onboard/odometry/*.c",),
    (
        "-eva-slevel-function=grip_watch:8,travel_reckon:8",
        "-eva-slevel-function=actuator_forecast:140,hindsight_review:30",
    ),
    replaced=("polyline.c",),
    unproved=(
        "actuate",
        "asked_at",
        "at_most",
        "begin",
        "brake_at",
        "brake_order",
        "carry",
        "count",
        "count_the_stop",
        "effort_update",
        "feel",
        "feel_outputs",
        "forces_at",
        "give_or_take",
        "guess_error_um",
        "has_stopped",
        "hear",
        "lasted_us",
        "learn",
        "learn_response",
        "likely_step_um",
        "note_edges",
        "note_standstill",
        "odometry_fix",
        "odometry_lose",
        "odometry_narrow",
        "odometry_resume",
        "odometry_update",
        "position_fix",
        "pull_at",
        "rank",
        "reckon_the_stop",
        "shows_the_brake",
        "stated_forces",
        "tacho_update",
        "time_brakes",
        "track",
        "travel_since",
        "travel_update",
        "watch",
        "weigh",
        "weighted",
    ),
)
