"""MChS order 1140: the times at control points, the individual fire risk, and the verdict that follows it."""
