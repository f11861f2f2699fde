"""Where the ground is, and which doors, stairs and outdoor floor lead to it."""
