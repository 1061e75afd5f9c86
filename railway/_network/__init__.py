"""The track graph, the ways through it, and the wiring of its equipment."""
