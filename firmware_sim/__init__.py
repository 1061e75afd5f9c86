"""What stands behind the hardware abstraction layer on a bench.

One room is public: `firmware_sim.simulation` has a train to test a part against. `_plant` is the
physical railway, `_radio` its channel, `_firmware` its boards, and `_emulator` those in simavr.
"""
