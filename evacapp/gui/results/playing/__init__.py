"""The parts of playback."""
