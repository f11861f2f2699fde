"""Editing the things of a building, imported or drawn, by changing the study that they come from."""
