"""The train's program, `railrig-onboard`.

Two rooms are public: `onboard.odometry` bounds the position and the speed, and
`onboard.protection` has the speed-check pattern. `_driving` and `_radio` are the other parts of
the `_controller`. `_program` joins that to its ports, and `_settings` reads its file.
"""
