"""SIgMA.CA for engineering: the published choice of direction, with a clock for each person and metered doors."""
