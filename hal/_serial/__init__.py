"""The serial link between a program and its board: framing, and the messages in the frames."""
