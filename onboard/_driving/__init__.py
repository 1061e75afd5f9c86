"""Driving: it asks for traction or brake. Nothing in protection relies on it."""
