"""Who starts in each room, for the window and the report. It needs the building, but no grid."""
