"""Joining floors by stairs, whether the study states them or a reader found them."""
