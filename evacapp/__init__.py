"""Evacuation times from an architect's drawing."""
