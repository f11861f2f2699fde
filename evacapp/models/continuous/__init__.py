"""What the two continuous models share: walls, doors and stairs on the true geometry, and the way downhill."""
