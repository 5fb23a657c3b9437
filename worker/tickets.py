"""Celery's part: its messages are tickets, each good for the next solve in the queue.

A ticket names no solve. So one that is delivered twice does no harm, one that is lost is simply issued again, and the
order of solves is settled when a worker is free, not when they were submitted.
"""

import logging
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from worker.jobs import BROKER_TIMEOUT
from worker.settings import Settings

log = logging.getLogger(__name__)

TASK = "lwspectra.solve_next"
KILL_AFTER_SECONDS = 15  # past the time limit, for a solve that no longer reaches its progress callback


def celery_app(settings: Settings) -> Celery:
    app = Celery("lwspectra", set_as_current=False)
    app.conf.update(
        # Celery lets its own CELERY_BROKER_URL override `broker_url`, but not these two.
        broker_read_url=_kombu_url(settings.broker_url),
        broker_write_url=_kombu_url(settings.broker_url),
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "ack_emulation": False,
            "socket_connect_timeout": BROKER_TIMEOUT,
            "socket_timeout": BROKER_TIMEOUT,
            "socket_keepalive": True,
        },
        accept_content=["json"],
        task_serializer="json",
        task_default_queue="lwspectra",
        task_ignore_result=True,
        task_time_limit=settings.time_limit + KILL_AFTER_SECONDS,
        worker_cancel_long_running_tasks_on_connection_loss=True,  # spares ours, which are acknowledged early
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_proc_alive_timeout=60,
        worker_redirect_stdouts=False,
    )
    return app


def issue(app: Celery, count: int) -> None:
    try:
        for _ in range(count):
            app.send_task(TASK, retry=False)
    except (OperationalError, RedisError, OSError) as error:
        log.warning("could not wake a worker, and will try again: %s", error)


def _kombu_url(url: str) -> str:
    parts = urlsplit(url)
    query = dict(parse_qsl(parts.query))
    if parts.scheme == "unix":
        return f"redis+socket://{parts.netloc}{parts.path}?virtual_host={query.get('db', 0)}"
    if parts.scheme == "rediss":  # left alone, kombu does not check the certificate
        return parts._replace(query=urlencode({"ssl_cert_reqs": "required", **query})).geturl()
    return url
