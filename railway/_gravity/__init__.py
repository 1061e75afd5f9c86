"""The gravity railway: its line and vehicle, its files, and the design of its vertical profile.

After Masahiko Aki, Yuya Otowa, Yoshihiro Suda, Daisuke Yamaguchi, Takayuki Hirasawa and Hisanori
Omote, "Study on Vertical Curve Design in Energy Saving Urban Transportation System".
"""

from railway._gravity.coasting import Floats
from railway._gravity.design import unit_ride
from railway._gravity.files import GravityTable, load_gravity_line
from railway._gravity.line import AIR_KG_M3, BRAKE_MPS2, LIFT_MPS, LIFT_MPS2, GravityLine, Section
from railway._gravity.study import GravityStudy
from railway._gravity.units import STEEPEST_DOWN_DEGREES

__all__ = [
    "AIR_KG_M3",
    "BRAKE_MPS2",
    "LIFT_MPS",
    "LIFT_MPS2",
    "STEEPEST_DOWN_DEGREES",
    "Floats",
    "GravityLine",
    "GravityStudy",
    "GravityTable",
    "Section",
    "load_gravity_line",
    "unit_ride",
]
