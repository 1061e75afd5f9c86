"""Generated scenarios, and campaigns of many of them."""

from hil._campaign.railways import draw_driver, draw_line, draw_train
from hil._campaign.random_source import RandomSource
from hil._campaign.results import Results
from hil._campaign.scenarios import draw_graph, draw_network, draw_scenario
from hil._campaign.schedules import Schedules
from hil._campaign.trial import Campaign
from hil._campaign.workers import on_cluster, on_this_machine

__all__ = [
    "Campaign",
    "RandomSource",
    "Results",
    "Schedules",
    "draw_driver",
    "draw_graph",
    "draw_line",
    "draw_network",
    "draw_scenario",
    "draw_train",
    "on_cluster",
    "on_this_machine",
]
