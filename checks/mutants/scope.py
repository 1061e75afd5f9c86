"""What is mutated, and which tests may kill. No other module here names a file of the product."""

from typing import NamedTuple


class Group(NamedTuple):
    """Files that are sampled and reported together."""

    part: str
    language: str
    size: int
    patterns: tuple[str, ...]


#: The parts that `railrig conform` judges. The tests alone judge the others.
ROLES = ("onboard", "wayside")

GROUPS = (
    Group(
        "onboard",
        "C",
        90,
        ("onboard/odometry/*.c", "onboard/protection/*.c", "onboard/span_math.h"),
    ),
    Group(
        "onboard",
        "Python",
        70,
        (
            "onboard/odometry/_estimator.py",
            "onboard/protection/_curve.py",
            "onboard/protection/_models.py",
            "onboard/protection/_supervisor.py",
            "onboard/_radio/authority.py",
            "onboard/_controller/board.py",
            "onboard/_controller/controller.py",
            "onboard/_controller/memo.py",
            "onboard/_controller/on_sight.py",
            "onboard/_radio/session.py",
        ),
    ),
    Group(
        "wayside",
        "Python",
        150,
        (
            "wayside/separation/_authority.py",
            "wayside/separation/_blocks.py",
            "wayside/separation/_limits.py",
            "wayside/separation/_occupancy.py",
            "wayside/separation/_paths.py",
            "wayside/interlocking/_locks.py",
            "wayside/interlocking/_plan.py",
            "wayside/interlocking/_points.py",
            "wayside/interlocking/_routes.py",
            "wayside/_dispatching/deadlock.py",
            "wayside/_dispatching/route_changes.py",
            "wayside/_dispatching/route_setting.py",
            "wayside/_crossings/*.py",
            "wayside/_radio/*.py",
            "wayside/_control_room/standing.py",
            "wayside/_controller/controller.py",
            "wayside/_controller/layers.py",
            "wayside/_panel.py",
            "wayside/_records.py",
            "wayside/_controller/admissions.py",
            "wayside/_controller/traffic.py",
        ),
    ),
    Group(
        "firmware",
        "C",
        15,
        (
            "firmware_sim/_firmware/io_core.c",
            "firmware_sim/_firmware/lease.c",
            "firmware_sim/_firmware/lines_core.c",
            "hal/serial/frame.c",
        ),
    ),
    Group(
        "link",
        "Python",
        15,
        ("hal/radio/_link.py", "hal/radio/_session.py", "hal/radio/_tags.py"),
    ),
)

#: The monitor. It must run none of a role's files.
MONITOR = "hil/_monitor"

#: The cases of `railrig conform`, in a folder for each role.
CASES = "hil/_conform"

#: Left out are the tests of `conform` itself, and slow ones that are about other things.
_LEFT_OUT = (
    *("test_avr.py", "hil/test_controllers.py", "hil/test_acceptance.py", "test_verdicts.py"),
    *(f"hil/{room}/*" for room in ("conform", "campaign", "cli", "exports", "gravity", "report")),
    *("hil/studies/test_headway.py", "hil/studies/test_radio.py"),
)

#: As pytest's arguments.
TESTS = (
    *("tests/onboard", "tests/wayside", "tests/properties", "tests/hal", "tests/firmware_sim"),
    *("tests/hil", "-m", "not long", *(f"--ignore-glob=*/{name}" for name in _LEFT_OUT)),
)
