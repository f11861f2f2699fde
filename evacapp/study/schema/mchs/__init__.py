"""What a study states, and may name, under MChS order 1140."""
