"""The editors of keys that hold more than a word or a number."""
