"""A gravity railway's design: as figures, as charts, and as a scenario."""
