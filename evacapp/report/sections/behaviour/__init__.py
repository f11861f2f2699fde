"""The report's blocks on what people do beyond walking out."""
