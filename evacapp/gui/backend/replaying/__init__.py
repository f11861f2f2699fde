"""Making a run ready to be played, as a worker process does it. Nothing here imports Qt."""
