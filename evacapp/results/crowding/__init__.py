"""Where people are in one run, and when: their density, its level of service, head counts and flows."""
