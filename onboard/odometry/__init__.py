"""Odometry: where a train is and how fast it runs, as confidence intervals that hold the truth.

    odometry = Odometry(train, path, 198_000, 202_000)
    estimate = odometry.update(status)

This is the C that the onboard program runs. docs/odometry.md has its method and its assumptions.
"""

from onboard.odometry._odometry import Estimate, Odometry

# The rest of `onboard` also uses `_estimator`, which keeps the estimate in C.
__all__ = ["Estimate", "Odometry"]
