"""Copying a floor, with its stairs and lifts carried on."""
