"""The values that a study takes from works which we have not read, and who has confirmed them."""
