"""The window. It edits the study file, and leaves all the work to the same core as the command line."""
