"""Checks that are too slow, or need too many tools, for `make test`."""
