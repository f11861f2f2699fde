"""Design options: which scenario is being edited, and what it changes."""
