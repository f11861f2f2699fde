"""How many metres a unit of the drawing stands for."""
