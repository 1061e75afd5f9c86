"""The hardware abstraction layer: the ports, the wire formats, and what lies behind the ports.

Two rooms are public: `hal.serial` has the messages to and from a board, and `hal.radio` has those
between a train and the wayside, with the secure session. The others serve railrig's own packages.
"""
