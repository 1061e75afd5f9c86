"""The base stations: their cells, their slots, and the handover between them."""

from wayside._radio.handover import Booking, Slots

__all__ = ["Booking", "Slots"]
