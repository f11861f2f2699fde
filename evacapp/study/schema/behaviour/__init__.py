"""The tables and keys for what people do beyond walking out."""
