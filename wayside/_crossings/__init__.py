"""Level crossings: when each warns, and when a train may be let over it."""
