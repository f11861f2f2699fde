"""Speed and memory, as ratios to a peer that is measured in the same run. `python -m benchmarks --help` lists them."""
