"""Drawing on the plan: the tools, and the pointer while one is in use."""
