"""railrig's own two controllers, as classes of the kind that a user writes.

Subclass one to change a part of it. `python -m hil.controllers` serves either as a program.
docs/controllers.md has the requests and the answers.
"""

from hal._external_host import serve
from onboard._program import ServedOnboard
from wayside._program import ServedWayside

__all__ = ["Onboard", "Wayside"]


class Onboard(ServedOnboard):
    """One train's controller: `Onboard(start)`, and then `step(request)` for each cycle."""


class Wayside(ServedWayside):
    """The ground's controller: `Wayside(start)`, and then `step(request)` or `order(request)`."""


if __name__ == "__main__":
    serve({"onboard": Onboard, "wayside": Wayside}.__getitem__)
