"""What stands behind the HAL on a bench: the board's firmware and the simulated railway.

Internal to railrig. The public Python API is the `hil` package.
"""
