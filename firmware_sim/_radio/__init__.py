"""The radio channel, and the base stations along the line."""

from firmware_sim._radio.base_stations import BaseStations, Source
from firmware_sim._radio.channel import HOP_CHANNELS, NOISE_DBM, Channel, Receiver
from firmware_sim._radio.delivery import compare_receivers

__all__ = [
    "HOP_CHANNELS",
    "NOISE_DBM",
    "BaseStations",
    "Channel",
    "Receiver",
    "Source",
    "compare_receivers",
]
