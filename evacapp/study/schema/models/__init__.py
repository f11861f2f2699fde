"""The tables of the movement models' own parameters."""
