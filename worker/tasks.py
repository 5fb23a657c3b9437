"""Each attempt at a solve is a Celery task, with the solve's id for its argument and at the start of its own id.

A task is sent only when a process is free for it, to a queue that its worker has to itself. So the order of solves is
settled as late as can be, and Celery's queues, which know no fairness, stay empty.
"""

import logging
import secrets

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from worker import presence
from worker.broker import BROKER_TIMEOUT, celery_url
from worker.jobs import Jobs

log = logging.getLogger(__name__)

TASK = "lwspectra.solve"
NODE = "lwspectra-"  # how the name of a worker begins


def celery_app(broker_url: str, queue: str = "lwspectra") -> Celery:
    app = Celery("lwspectra", set_as_current=False)
    app.conf.update(
        # Celery lets its own CELERY_BROKER_URL override `broker_url`, but not the other two.
        dict.fromkeys(("broker_url", "broker_read_url", "broker_write_url"), celery_url(broker_url)),
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "ack_emulation": False,  # a lost message is sent again when its lease runs out
            "socket_connect_timeout": BROKER_TIMEOUT,
            "socket_timeout": BROKER_TIMEOUT,
            "socket_keepalive": True,
        },
        accept_content=["json"],
        task_serializer="json",
        task_default_queue=queue,
        task_ignore_result=True,
        worker_cancel_long_running_tasks_on_connection_loss=True,  # spares ours, which are acknowledged early
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_lost_wait=0.05,  # for a dead process's last word, which our records hold anyway
        worker_proc_alive_timeout=60,
        worker_redirect_stdouts=False,
        worker_send_task_events=True,
    )
    return app


def dispatch(app: Celery, jobs: Jobs) -> None:
    """Sends a task for each free process. What fails here is made good by the API's next round."""
    try:
        for solve_id, node in jobs.offer([beat._asdict() for beat in presence.fit_workers(jobs.redis)]):
            task_id = f"{solve_id}-{secrets.token_hex(6)}"
            app.send_task(TASK, [solve_id], task_id=task_id, queue=node, retry=False)
    except (OperationalError, RedisError, OSError) as error:
        log.warning("could not hand a solve to a worker, and will try again: %s", error)


def solve_and_attempt(task_id: str) -> tuple[str, str]:
    solve_id, _, attempt = task_id.partition("-")
    return solve_id, attempt
