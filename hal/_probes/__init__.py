"""Talks to real boards on the bench's own behalf, to identify them and to test their wires."""

from hal._probes.pair import BoardPairTester
from hal._probes.probe import Probe

__all__ = ["BoardPairTester", "Probe"]
