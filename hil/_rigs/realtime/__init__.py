"""The rigs on which each program is a process of its own, in real time."""
