"""Stairs in three dimensions: their shapes, and the way from a place along one to its true place."""
