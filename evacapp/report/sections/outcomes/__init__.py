"""The chapters, tables and maps of what the runs gave."""
