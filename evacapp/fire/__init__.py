"""A fire's conditions by place and time, and when they become untenable."""
