"""Dispatching: which way each train takes, and who goes first. Its worst plan costs time."""

from wayside._dispatching.dispatcher import Dispatcher, Standing
from wayside._dispatching.prediction import Predictor
from wayside._dispatching.services import Service

__all__ = ["Dispatcher", "Predictor", "Service", "Standing"]
