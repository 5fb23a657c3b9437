"""The user's commands. Their modules import httpx, numpy and matplotlib only once a command runs."""

from lwclient.commands import drawing, evaluate, fetch, fit, jobs, prior, solve, storage
from lwclient.commands.running import Subparsers


def register(subparsers: Subparsers) -> None:
    """Add the commands; each sets `run`, which takes the parsed arguments and returns the exit code."""
    for module in (solve, jobs, fetch, evaluate, fit, prior, drawing, storage):
        module.register(subparsers)
