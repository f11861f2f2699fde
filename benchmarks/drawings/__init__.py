"""How well drawings are recognised: a scorer, and two sources of drawings whose truth is known."""
