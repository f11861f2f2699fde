"""Picking things on the plan, and changing them directly."""
