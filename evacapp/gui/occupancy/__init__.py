"""The table of who is in each room."""
