"""One simulated train with its I/O board, to test an odometry or a pattern against.

    plant = SimulatedTrain(train, path, 200_000)
    status = plant.step(Outputs(traction=FULL_DEMAND))

This is the plant and the firmware that the loopback rig runs.
"""

from firmware_sim.simulation._train import SimulatedTrain

__all__ = ["SimulatedTrain"]
