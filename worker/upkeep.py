"""Keeping the broker's records, its queue and its indexes true to one another, whatever it has evicted or inherited."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from redis import ResponseError

from worker import presence, tasks
from worker.broker import PREFIX
from worker.edition import EDITION
from worker.filters import facts
from worker.jobs import STRETCH, Jobs, weighed
from worker.records import DELETED, STATUSES, id_in

log = logging.getLogger(__name__)

BINDING = "_kombu.binding."  # and the name of a queue: a key that Celery keeps for it


def mend_queue(jobs: Jobs) -> None:
    for ids in _batches(jobs.run("mend", EDITION, solves=STRETCH)):
        jobs.run("weigh", [[it.id, *weighed(it.request)] for it in jobs.get_many(ids) if it], solves=len(ids))


def losses(jobs: Jobs) -> tuple[str, int]:
    """Changes when the broker may have lost keys: it names the broker's process, and counts its evictions."""
    with suppress(ResponseError):  # a hosted broker may not tell
        return jobs.redis.info("server").get("run_id", ""), jobs.redis.info("stats").get("evicted_keys", 0)
    return "", 0


def mend_indexes(jobs: Jobs) -> None:
    """Looks at every record, a stretch at a time."""
    for keys in _batches(jobs.redis.scan_iter(f"{PREFIX}solve:*", STRETCH)):
        lacking = jobs.run("reindex", [id_in(key) for key in keys], solves=len(keys))
        notes = []
        for solve in filter(None, jobs.get_many(lacking)):
            with suppress(KeyError, TypeError, ValueError):  # an odd record is then read by each listing
                notes.append([solve.id, solve.status, "facts", facts(solve.request, solve.result)])
        if notes:
            jobs.run("annotate", notes, solves=len(notes))
    for status in (*STATUSES, DELETED):
        for members in _members(jobs, status):
            jobs.run("drop_strays", status, members, solves=len(members))


def expire_cancelled(jobs: Jobs, seconds: float) -> None:
    for members in _members(jobs, "cancelled"):
        jobs.run("expire", [id_in(it) for it in members], seconds, solves=len(members))


def drop_unused_queues(jobs: Jobs) -> None:
    """Each start of a worker makes a queue in Celery. One that is only silent for now loses nothing by this."""
    queues = {key.removeprefix(BINDING) for key in jobs.redis.scan_iter(f"{BINDING}{tasks.NODE}*@*", STRETCH)}
    for queue in queues - {beat.name for beat in presence.beats(jobs.redis)}:
        jobs.redis.delete(queue, BINDING + queue)


def _members(jobs: Jobs, status: str) -> Iterator[list[str]]:
    after = "-"
    while members := jobs.redis.zrangebylex(f"{PREFIX}status:{status}", after, "+", 0, STRETCH):
        yield members
        after = f"({members[-1]}"


def _batches(items: Iterable[str]) -> Iterator[list[str]]:
    rest = iter(items)
    while batch := list(islice(rest, STRETCH)):
        yield batch
