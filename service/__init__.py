"""The HTTP API, and the commands that start it."""
