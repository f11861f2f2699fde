"""The results of what people and the building do during a run, beyond walking."""
