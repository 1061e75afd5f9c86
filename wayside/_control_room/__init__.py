"""How orders are written and checked, how they reach the program, and which are in force."""

from wayside._control_room.control_socket import ControlSocket, describe, give_order
from wayside._control_room.order_book import OrderBook, ScheduledOrder
from wayside._control_room.standing import StandingOrders

__all__ = [
    "ControlSocket",
    "OrderBook",
    "ScheduledOrder",
    "StandingOrders",
    "describe",
    "give_order",
]
