"""The plan of one level: what stands in the way, which floor is indoors, and the pieces that can be walked."""
