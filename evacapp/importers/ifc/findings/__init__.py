"""All that was guessed, mended or left out in reading a model."""
