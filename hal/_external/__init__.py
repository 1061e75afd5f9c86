"""An external controller is a user's own. It runs as a child process, in step with its program."""

from hal._external.messages import (
    I32,
    U16,
    Answer,
    Bytes,
    Packet,
    drained,
    plain,
    plain_packets,
    receptions,
)
from hal._external.naming import (
    ControllersTable,
    ExternalController,
    ExternalControllers,
    name_controllers,
)
from hal._external.process import (
    CONTROLLER_FAILED,
    NEWEST_PROTOCOL,
    ControllerProcess,
    OlderProtocolError,
)

__all__ = [
    "CONTROLLER_FAILED",
    "I32",
    "NEWEST_PROTOCOL",
    "U16",
    "Answer",
    "Bytes",
    "ControllerProcess",
    "ControllersTable",
    "ExternalController",
    "ExternalControllers",
    "OlderProtocolError",
    "Packet",
    "drained",
    "name_controllers",
    "plain",
    "plain_packets",
    "receptions",
]
