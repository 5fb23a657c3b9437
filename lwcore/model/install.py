"""What the light install lacks, and how to get it."""

import sys
from importlib.util import find_spec

ADDABLE = ("aiohttp", "fsspec", "matplotlib", "scipy", "zarr")  # these can join it; any other comes with the whole
WHOLE = "`pip uninstall lwspectra-client`, and then `pip install .` in a clone of lwspectra"


class NotInstalledError(ImportError):
    """This needs more than is installed. The message says what to install."""


def is_installed(package: str) -> bool:
    return sys.modules.get(package) is not None or find_spec(package) is not None


def require_installed(purpose: str, *packages: str) -> None:
    if not (missing := [name for name in packages if not is_installed(name)]):
        return
    if set(missing) <= set(ADDABLE):
        raise NotInstalledError(f"{purpose} needs {' and '.join(missing)}: `pip install {' '.join(missing)}`")
    raise NotInstalledError(f"{purpose} needs the whole of lwspectra, and only its client is installed: {WHOLE}")
