"""The trace of a run, and the file that keeps it."""
