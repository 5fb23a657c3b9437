"""What the API and the workers read from the environment."""

import math
import os
from dataclasses import dataclass
from urllib.parse import urlsplit

LIBRARY_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
BROKER_SCHEMES = ("redis", "rediss", "valkey", "valkeys", "unix")


class SetupError(Exception):
    """A reason not to start, in one line that names the cure."""


@dataclass(frozen=True)
class Settings:
    broker_url: str
    store: str
    time_limit: float
    lease_seconds: float
    max_queued: int
    memory: float = 0  # bytes; 0 for all that can be had
    cancelled_days: float = 7

    @classmethod
    def from_environment(cls) -> "Settings":
        return cls(
            broker_url=broker_url(),
            store=_required("LWSPECTRA_STORE", "a folder or s3://BUCKET/PREFIX"),
            time_limit=_number("LWSPECTRA_TIME_LIMIT", default=900, least=0.1),  # far above the hardest solve
            lease_seconds=_number("LWSPECTRA_LEASE_SECONDS", default=15, least=1),
            max_queued=int(_number("LWSPECTRA_MAX_QUEUED", default=10_000, least=1)),
            memory=granted_memory(),
            cancelled_days=_number("LWSPECTRA_CANCELLED_DAYS", default=cls.cancelled_days, least=0),
        )


def granted_memory() -> float:
    return 1e9 * _number("LWSPECTRA_MEMORY_GB", default=0, least=0)


def _required(name: str, example: str) -> str:
    if not os.environ.get(name):
        raise SetupError(f"{name} is not set: give it {example}, or run everything in one with `lwspectra serve`")
    return os.environ[name]


def broker_url() -> str:
    url = _required("LWSPECTRA_BROKER_URL", "a URL such as redis://:PASSWORD@HOST:6379/0")
    scheme, separator, rest = url.partition("://")
    if not separator or scheme not in BROKER_SCHEMES:
        raise SetupError(f"LWSPECTRA_BROKER_URL must start with one of {', '.join(s + '://' for s in BROKER_SCHEMES)}")
    try:
        _ = urlsplit(url).port
    except ValueError:
        raise SetupError("LWSPECTRA_BROKER_URL has no valid port; percent-encode / ? # in a password") from None
    return f"{scheme.replace('valkey', 'redis')}://{rest}"


def _number(name: str, default: float, least: float) -> float:
    try:
        value = float(os.environ.get(name) or default)
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise SetupError(f"{name} must be a number of at least {least:g}, not {os.environ[name]!r}")
    return value
