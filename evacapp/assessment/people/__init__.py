"""The people of a case in words, for the report."""
