"""The short-range social-force model."""
