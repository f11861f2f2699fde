"""The published test cases, each an ordinary study that is run through the ordinary code."""
