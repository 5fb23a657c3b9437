"""The commands that start things: `serve`, `api` and `worker`."""
