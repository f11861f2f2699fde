"""The verdict and its argument: the cover, the summary and the conclusions."""
