"""Pictures of solves, drawn from what the server evaluates."""
