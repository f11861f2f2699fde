"""What a study changes in a plan after it has been read: its walls, its openings and its names."""
