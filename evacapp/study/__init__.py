"""The study: what the engineer says about the building and the people in it."""
