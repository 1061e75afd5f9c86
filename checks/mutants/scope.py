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
        ("onboard/_odometry/*.c", "onboard/_protection/*.c", "onboard/span_math.h"),
    ),
    Group(
        "onboard",
        "Python",
        70,
        (
            "onboard/_odometry/*.py",
            "onboard/_protection/*.py",
            "onboard/_authority.py",
            "onboard/_board.py",
            "onboard/_controller.py",
            "onboard/_memo.py",
            "onboard/_on_sight.py",
            "onboard/_session.py",
        ),
    ),
    Group(
        "wayside",
        "Python",
        150,
        (
            "wayside/_separation/*.py",
            "wayside/_interlocking/*.py",
            "wayside/_crossings/*.py",
            "wayside/_radio/*.py",
            "wayside/_control_room/standing.py",
            "wayside/_controller.py",
            "wayside/_limits.py",
            "wayside/_memory.py",
            "wayside/_roster.py",
            "wayside/_traffic.py",
        ),
    ),
    Group(
        "firmware",
        "C",
        15,
        (
            "firmware_sim/firmware/io_core.c",
            "firmware_sim/firmware/lease.c",
            "firmware_sim/firmware/lines_core.c",
            "hal/_serial/frame.c",
        ),
    ),
    Group(
        "link",
        "Python",
        15,
        ("hal/_radio/link.py", "hal/_radio/session.py", "hal/_radio/tags.py"),
    ),
)

#: The monitor. It must run none of a role's files.
MONITOR = "hil/_judge"

#: Left out are the tests of `conform` itself, and slow ones that are about other things.
_LEFT_OUT = (
    *("firmware_sim/test_avr.py", "hil/test_conform.py", "hil/test_controllers.py"),
    *("hil/test_acceptance.py", "hil/test_campaign.py", "hil/test_cli.py", "hil/test_export.py"),
    *("hil/test_gravity.py", "hil/test_report.py", "hil/test_*_study.py", "hil/test_verdicts.py"),
)

#: As pytest's arguments.
TESTS = (
    *("tests/onboard", "tests/wayside", "tests/properties", "tests/hal", "tests/firmware_sim"),
    *("tests/hil", "-m", "not long", *(f"--ignore-glob=*/{name}" for name in _LEFT_OUT)),
)
