"""A building and its people as triangles, and what a ray meets among them. Nothing here imports Qt."""
