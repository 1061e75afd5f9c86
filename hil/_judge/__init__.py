"""Judges a run on its true state. Nothing here shares logic with the controllers."""
