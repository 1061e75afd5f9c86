"""The error of equipment, as against that of input."""


class RigError(Exception):
    """The rig cannot do its job: a tool, a port, a board or a program is missing or has failed."""
