"""Where people go other than straight out: to lifts, to those whom they help, and to the stops of an itinerary."""
