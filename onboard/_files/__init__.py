"""The tables that configure a train, in a scenario or in its program's own file."""
