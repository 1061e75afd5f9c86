"""The rig on which everything is in one process, in virtual time."""
