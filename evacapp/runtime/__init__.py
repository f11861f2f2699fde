"""What every other package needs from the machine: compiled kernels, random streams, and files."""
