"""What carries radio packets between processes: UDP, or a serial modem."""

from hal._carriers.datagrams import Carrier, GroundRadio, TrainRadio
from hal._carriers.forgery import forged
from hal._carriers.modem import Modem
from hal._carriers.relay import RadioRelay
from hal._carriers.udp import Udp, split_address

__all__ = [
    "Carrier",
    "GroundRadio",
    "Modem",
    "RadioRelay",
    "TrainRadio",
    "Udp",
    "forged",
    "split_address",
]
