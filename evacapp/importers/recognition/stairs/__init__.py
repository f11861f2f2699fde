"""Recognising stairs: their treads, the flights that those make, and the stairs that join the storeys."""
