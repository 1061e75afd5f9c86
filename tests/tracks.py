"""Small tracks for tests."""

from railway._line import Line
from railway._steps import Steps
from railway._track import Balise, Direction, Leg, Points, Segment, Track

UP, DOWN = Direction.UP, Direction.DOWN


def plain_path(length_m=10_000, limits=((0, 100),), gradients=((0, 0),), balise_spacing_m=500):
    def steps(rows):
        return Steps.of((round(at_m * 1000), value) for at_m, value in rows)

    return Line(length_m * 1000, steps(limits), steps(gradients)).lay(balise_spacing_m * 1000)


def fork():
    """Segment 0 (1 km) ends at points. They lead up segment 1 (2 km), or down segment 2 (3 km)."""
    level = Steps.of([(0, 0)])
    return Track(
        segments=(
            Segment(1_000_000, Steps.of([(0, 80)]), level, (Balise(1, 400_000),)),
            Segment(2_000_000, Steps.of([(0, 100)]), level),
            Segment(
                3_000_000,
                Steps.of([(0, 120), (2_500_000, 40)]),
                Steps.of([(0, 0), (2_000_000, 10)]),
                (Balise(2, 100_000), Balise(3, 2_900_000)),
            ),
        ),
        points=(Points(toe=Leg(0, UP), normal=Leg(1, DOWN), reverse=Leg(2, UP)),),
    )
