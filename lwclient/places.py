"""Where work runs: on a server, or on this machine."""

import os
from pathlib import Path

from lwclient.errors import UnreachableError
from lwcore.model.install import NotInstalledError, require_posix, require_the_whole

DEFAULT_URL = "http://127.0.0.1:8000"
PATIENCE = 5.0  # seconds; a server's /health answers within 4, whatever hangs
UNWELL = ("starting", "store_unavailable", "broker_unreachable", "keys_unreadable")


def local_folder(folder: str | os.PathLike[str] | None = None) -> Path:
    from platformdirs import user_cache_path

    named = folder or os.environ.get("LWSPECTRA_CACHE", "").strip()
    return Path(named or user_cache_path("lwspectra", appauthor=False)).expanduser().absolute()


def named_server(url: str | None = None) -> str | None:
    return url or os.environ.get("LWSPECTRA_URL") or None


def falls_back(url: str | None = None) -> bool:
    """Whether work that was sent nowhere in particular runs on this machine."""
    if named_server(url) or _default_server_answers():
        return False
    try:
        require_the_whole("working without one")
        require_posix("working without one")
    except NotInstalledError as error:
        advice = f"Set LWSPECTRA_URL to the address of your server; {error}"
        raise UnreachableError(f"no server answers at {DEFAULT_URL}. {advice}", "unreachable") from None
    return True


def _default_server_answers() -> bool:
    """One that is still starting counts. Another program at that address does not, and is sent nothing but this."""
    import httpx

    try:
        health = httpx.get(f"{DEFAULT_URL}/health", timeout=PATIENCE, trust_env=False).json()
        return "solver_version" in health or health["error"]["code"] in UNWELL
    except (httpx.HTTPError, ValueError, TypeError, KeyError):
        return False
