"""What the people of an outcome took from its fire."""
