"""Plans ahead: it tries other routes and other orders on a model, and keeps the least delay."""

from wayside._dispatching.planning.planner import Planner

__all__ = ["Planner"]
