"""The I/O board's firmware: one portable C core, and its ports."""
