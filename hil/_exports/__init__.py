"""A recording, in the forms that other tools read."""

from hil._exports.arrays import arrays
from hil._exports.export import export

__all__ = ["arrays", "export"]
