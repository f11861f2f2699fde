"""The check of connections: whether floors, stairs and exits fit together, and lead to the ground."""
