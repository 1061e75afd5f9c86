"""What a program reports of its own accord: events, counts, and a poor radio link."""

from hal._journal.events import Event, Journal
from hal._journal.link_quality import LinkWatch

__all__ = ["Event", "Journal", "LinkWatch"]
