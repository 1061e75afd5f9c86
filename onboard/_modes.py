"""The states that the onboard program shows."""

from enum import IntEnum


class Mode(IntEnum):
    """What the program is doing. Only in SUPERVISED and ON_SIGHT may the train move off."""

    #: It has had no stop limit yet, and holds the train.
    STANDBY = 0
    #: It holds a fresh stop limit, and supervises the driver.
    SUPERVISED = 1
    #: The wayside has not answered in time. It brakes, and goes on when an answer comes.
    RADIO_SILENCE = 2
    #: The emergency brake is on until the train stands.
    TRIPPED = 3
    #: The board sends no status, so it is sent no command, and brakes by itself.
    NO_BOARD = 4
    #: The control room has stopped it, and it is held until the order is lifted.
    STOP_ORDER = 5
    #: It has lost the thread of the board's statuses, and waits under the emergency brake for
    #: the train to stand.
    RECOVERING = 6
    #: As SUPERVISED, but an operator has told it where it stood. It runs slowly to the next balise.
    ON_SIGHT = 7


class Cause(IntEnum):
    """Why protection overrules the driver."""

    NONE = 0
    SPEED_LIMIT = 1
    STOP_LIMIT = 2
    ROLLBACK = 3
    NO_AUTHORITY = 4
    RADIO_SILENCE = 5
    ODOMETRY = 6
    STOP_ORDER = 7
    #: The rail has given less than it was told to count on.
    ADHESION = 8
    PARTED = 9
