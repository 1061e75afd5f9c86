"""The ground's program: occupancy and stop limits.

Internal to railrig. The public Python API is the `hil` package.
"""
