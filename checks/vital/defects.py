"""The defects that are planted in a copy of the sources, to show that each check can fail."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from checks.tools import CheckError
from checks.vital.contracts import CURVE, POLYLINE, POSITION


@dataclass(frozen=True)
class Defect:
    """One replacement in one file."""

    check: str
    name: str
    file: str
    sound: str
    faulty: str
    #: A pattern that the check's failure must match, so that no other failure passes for it.
    symptom: str
    #: The part of a slow check that meets the defect.
    shortcut: Callable[[Path], str] | None = None

    def plant(self, tree: Path) -> None:
        """Put it into a copy of the sources."""
        file = tree / self.file
        text = file.read_text(encoding="utf-8")
        if text.count(self.sound) != 1:
            raise CheckError(f"{self.file} must hold `{self.sound}` once, for a defect to replace")
        file.write_text(text.replace(self.sound, self.faulty), encoding="utf-8")


DEFECTS = (
    Defect(
        "sanitize",
        "a write past a buffer",
        "hal/serial/board_wire.c",
        "bytes_put_u32(&payload[37],",
        "bytes_put_u32(&payload[39],",
        r"AddressSanitizer: stack-buffer-overflow",
    ),
    Defect(
        "sanitize",
        "clocks compared as signed numbers",
        "hal/serial/wrap.h",
        "forward = later - earlier;",
        "forward = (uint32_t)((int32_t)later - (int32_t)earlier);",
        r"wrap\.h:.*signed integer overflow",
    ),
    Defect(
        "misra",
        "a number used as a condition",
        "firmware_sim/_firmware/quadrature.h",
        "if (edges != 0) {",
        "if (edges) {",
        r"quadrature\.h: misra-c2012-14\.4",
    ),
    Defect(
        "coverage",
        "a line that no test reaches",
        "firmware_sim/_firmware/lease.c",
        "    self->held = true;\n",
        "    if (now_us == 123456789U) {\n        return false;\n    }\n    self->held = true;\n",
        r"lease\.c:\d+: never run",
    ),
    Defect(
        "ranges-firmware",
        "a product that needs a 32-bit int",
        "firmware_sim/_firmware/lease.c",
        "(int32_t)BOARD_TIMEOUT_MS",
        "BOARD_TIMEOUT_MS",
        r"lease\.c:\d+: signed overflow",
    ),
    Defect(
        "ranges-firmware",
        "a frame one byte too long",
        "hal/serial/frame.c",
        "reader->held <= (uint8_t)FRAME_MAX_BODY",
        "reader->held <= (uint8_t)(FRAME_MAX_BODY + 1)",
        r"firmware\.c:\d+: assertion got status unknown",
    ),
    Defect(
        "ranges-pattern",
        "a sum in 32 bits",
        "onboard/protection/hill.c",
        "(int64_t)train->brake_due_mm_s2",
        "train->brake_due_mm_s2",
        r"hill\.c:\d+: signed overflow",
    ),
    Defect(
        "ranges-odometry",
        "micrometres in 32 bits",
        "onboard/odometry/odometry.c",
        "front_min_mm * THOUSAND",
        "front_min_mm * 1000",
        r"odometry\.c:\d+: signed overflow",
    ),
    Defect(
        "ranges-polyline",
        "a difference in 32 bits",
        "onboard/odometry/polyline.c",
        "(int64_t)line->x[point + 1]",
        "line->x[point + 1]",
        r"not proved: value_at_assert_rte_signed_overflow",
        partial(POLYLINE.check_one, "value_at", "signed_overflow"),
    ),
    Defect(
        "position",
        "an upper end rounded down",
        "onboard/span_math.h",
        "div_up(a.hi * ((a.hi < 0)",
        "div_down(a.hi * ((a.hi < 0)",
        r"not proved: span_times_ensures_holds_truth",
        partial(POSITION.check_one, "span_times", "holds_truth"),
    ),
    Defect(
        "position",
        "the count's error left out",
        "onboard/odometry/position.c",
        "span_widen(self->run_um.bounds, self->count_error_um)",
        "self->run_um.bounds",
        r"not proved: position_front_um_ensures_holds_truth",
        partial(POSITION.check_one, "position_front_um", "holds_truth"),
    ),
    Defect(
        "position",
        "a lesson that leaves out the wear",
        "onboard/odometry/position.c",
        "div_up(worn_ppm(self), 2)",
        "0",
        r"not proved: learn_ensures_holds_truth",
        partial(POSITION.check_one, "learn", "holds_truth"),
    ),
    Defect(
        "braking",
        "a distance rounded down",
        "onboard/protection/curve.c",
        "for_ms), 2 * MILLION);",
        "for_ms), 2 * MILLION) - 1;",
        r"not proved: added_run_mm_ensures_never_short",
        partial(CURVE.check_one, "added_run_mm", "never_short"),
    ),
    Defect(
        "braking",
        "the runaway's distance left out",
        "onboard/protection/curve.c",
        "front_max_mm + view->pull_run_mm +",
        "front_max_mm +",
        r"not proved: check_assert_never_short",
        partial(CURVE.check_one, "check", "never_short"),
    ),
    Defect(
        "braking",
        "a product in 32 bits",
        "onboard/protection/curve.c",
        "(most_mm_s * most_mm_s)",
        "((int32_t)most_mm_s * (int32_t)most_mm_s)",
        r"not proved: curve_build_assert_rte_signed_overflow",
        partial(CURVE.check_one, "curve_build", "signed_overflow"),
    ),
)
