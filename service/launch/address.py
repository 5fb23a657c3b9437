"""Where the API listens."""

import errno
import ipaddress
import socket

from service.keys import KeyFile
from worker.settings import SetupError

BACKLOG = 1024


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def listen(host: str, port: int, keys: KeyFile) -> socket.socket:
    if not keys.read() and not is_loopback(host):
        cure = f"lwspectra keys add NAME --data {keys.path.parent}"
        raise SetupError(f"refusing to listen on {host}, beyond loopback, while there is no key: run `{cure}`")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise SetupError(
                f"port {port} is in use: stop what listens there, or choose another with --port"
            ) from error
        raise SetupError(f"cannot listen on {host} port {port}: {error}") from error


def url_of(host: str, port: int) -> str:
    """The URL under which this machine reaches the server."""
    host = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
