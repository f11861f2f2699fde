"""What the forms know about the study's tables: what applies, what is on offer, and how they change."""
