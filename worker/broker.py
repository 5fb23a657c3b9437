"""The way to the broker, for our own records and for Celery. Both read its URL in one way."""

from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

import redis
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry

from worker.settings import SetupError

PREFIX = "lwspectra:"
BROKER_TIMEOUT = 4  # seconds; long for a broker that is well, short for a user who waits for a 503
RECONNECT_SECONDS = 0.5


def connect(url: str, timeout: float = BROKER_TIMEOUT) -> Any:
    return redis.Redis.from_url(
        url,
        decode_responses=True,
        protocol=2,
        socket_timeout=timeout,
        socket_connect_timeout=BROKER_TIMEOUT,
        retry=Retry(NoBackoff(), 1, (redis.ConnectionError,)),  # once, for a connection from before a restart
    )


def check_url(url: str) -> None:
    """Without connecting. An option that redis-py does not know would otherwise fail each call on its own."""
    try:
        connect(url).connection_pool.make_connection()
        celery_url(url)
    except (TypeError, ValueError, KeyError, redis.RedisError) as error:
        raise SetupError(f"LWSPECTRA_BROKER_URL lacks a part, or has a wrong option: {error}") from None


def channel(client: Any, name: str) -> str:
    """Channels are shared by all databases of a broker, so they carry the number of ours."""
    return f"{PREFIX}{client.get_connection_kwargs().get('db', 0)}:{name}"


def celery_url(url: str) -> str:
    """redis-py takes user, password and database from the query too; Celery wants each in one place."""
    options: dict[str, Any] = parse_url(url)
    user, password = (quote(options.get(name, ""), safe="") for name in ("username", "password"))
    login, database = f"{user}:{password}@" if user or password else "", options.get("db", 0)
    parts = urlsplit(url)
    if parts.scheme == "unix":
        return f"redis+socket://{login}{quote(options['path'])}?virtual_host={database}"
    place = f"{parts.scheme}://{login}{parts.netloc.rpartition('@')[2] or 'localhost'}/{database}"
    if parts.scheme == "redis":
        return place
    tls = {name: value for name, value in parse_qsl(parts.query) if name.startswith("ssl_")}
    return f"{place}?{urlencode({'ssl_cert_reqs': 'required', **tls})}"  # left alone, Celery checks no certificate
