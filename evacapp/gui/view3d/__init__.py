"""The whole building in 3D."""
