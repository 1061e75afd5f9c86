"""The ground's program, `railrig-wayside`.

Two rooms are public: `wayside.separation` keeps trains apart, and `wayside.interlocking` locks
routes and works points. `_dispatching`, `_crossings`, `_radio` and `_control_room` are the other
parts of the `_controller`, which takes `_orders`. `_program` joins that to its ports, and
`_settings` reads its file.
"""
