"""The parts of the Study tree."""
