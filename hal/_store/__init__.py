"""The store port, on SQLite."""

from hal._store.sqlite import SqliteStore

__all__ = ["SqliteStore"]
