"""What the controllers of a scenario's runs found, as plain data."""
