"""Published timetables in GTFS, and the trains that they come to on a layout."""

from railway._gtfs.runs import FeedTrain, Window
from railway._gtfs.trains import TimetableTable, feed_trains

__all__ = ["FeedTrain", "TimetableTable", "Window", "feed_trains"]
