"""A solution as plain arrays, for the store."""
