"""All that depends on the dimension."""
