"""The base stations: their cells, their slots, and the handover between them."""
