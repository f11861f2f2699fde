"""From a drawing to the floors of a building."""
