"""Proof that the judges can fail: generated changes to the vital code, tried one at a time."""
