"""Flows and head counts against time, in the results."""
