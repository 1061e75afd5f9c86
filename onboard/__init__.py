"""The train's program: odometry, speed-check pattern, brake command, radio, automatic driving.

Internal to railrig. The public Python API is the `hil` package.
"""
