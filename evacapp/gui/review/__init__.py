"""What the engineer still has to check: the questions about an import, and what keeps a result screening."""
