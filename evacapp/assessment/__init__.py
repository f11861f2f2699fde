"""From runs to figures, and from figures to a verdict."""
