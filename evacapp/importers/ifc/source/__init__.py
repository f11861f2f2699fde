"""What an IFC file holds: its elements, their properties and their meshes. Only this folder uses ifcopenshell."""
