"""The sentences that several chapters, the window and the command line share."""
