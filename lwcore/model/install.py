"""What the light install lacks, and how to get it."""

import sys
from importlib.util import find_spec
from pathlib import Path

WHOLE = "`pip uninstall lwspectra-client`, and then `pip install .` in a clone of lwspectra"


class NotInstalledError(ImportError):
    """This needs more than is installed. The message says what to install."""


def has_the_whole() -> bool:
    """The light install leaves the worker out. Its packages, such as numba, may be there for another reason."""
    return (Path(__file__).parents[2] / "worker" / "ledger.py").exists()


def require_the_whole(purpose: str) -> None:
    if not has_the_whole():
        raise NotInstalledError(f"{purpose} needs the whole of lwspectra, and only its client is installed: {WHOLE}")


def require_posix(purpose: str) -> None:
    """The store and the queue rest on fork, on locks and on flushing folders."""
    if sys.platform == "win32" or find_spec("fcntl") is None:
        raise NotInstalledError(f"{purpose} needs Linux or macOS; on Windows, run it in WSL or use a server with --url")


def require_installed(purpose: str, *packages: str) -> None:
    if missing := [name for name in packages if find_spec(name) is None]:
        raise NotInstalledError(f"{purpose} needs {' and '.join(missing)}: `pip install {' '.join(missing)}`")
