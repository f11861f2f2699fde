"""A run's moments as continuous paths."""
