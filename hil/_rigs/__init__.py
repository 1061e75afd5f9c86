"""Rigs: they join the controllers to a railway, and run them."""
