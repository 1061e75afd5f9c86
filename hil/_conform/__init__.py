"""`railrig conform`: named cases for a controller or a board that is not railrig's own."""

from hil._conform.board import try_board
from hil._conform.controllers import catalogue, try_controller
from hil._conform.requirements import Result, traced

__all__ = ["Result", "catalogue", "traced", "try_board", "try_controller"]
