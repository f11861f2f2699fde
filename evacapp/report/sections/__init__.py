"""The chapters of the report. Each is a function from an assessment to blocks."""
