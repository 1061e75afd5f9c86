"""What a line and a train are: the track graph, rolling stock and file importers.

Internal to railrig. The public Python API is the `hil` package.
"""
