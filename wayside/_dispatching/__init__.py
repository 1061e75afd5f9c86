"""Dispatching: which route each train gets, and when, with no deadlock."""

from wayside._dispatching.dispatcher import Dispatcher, goes_first
from wayside._dispatching.route_changes import RouteChanges

__all__ = ["Dispatcher", "RouteChanges", "goes_first"]
