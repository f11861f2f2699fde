"""Stairs and ramps, followed tread by tread. What a model says of its flights and risers is often wrong."""
