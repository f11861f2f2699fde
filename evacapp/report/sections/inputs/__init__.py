"""The chapters of what was assessed: the building, its occupants, the scenarios and the criteria."""
