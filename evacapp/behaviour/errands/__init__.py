"""The controllers that send people elsewhere than straight out, or make them wait on the way."""
