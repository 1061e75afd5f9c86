"""Proof that the tests can fail: defects that are planted in a copy of the tree, one at a time."""
