"""What /metrics reports: this process's requests, and the state of the queue that all processes share."""

import time
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, Metric, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector
from redis import RedisError
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from worker.jobs import Jobs
from worker.presence import beats

BUCKETS = (0.005, 0.02, 0.1, 0.5, 2, 10, 60)  # seconds
TOTALS = {
    "lost": ("lwspectra_lost_attempts", "Attempts whose worker died."),
    "damaged": ("lwspectra_damaged_results", "Stored results that were found damaged."),
    "seconds": ("lwspectra_solver_seconds", "Time spent in solves that succeeded."),
}


class QueueCollector(Collector):
    def __init__(self, jobs: Jobs) -> None:
        self.jobs = jobs

    def collect(self) -> Iterator[Metric]:
        try:
            workers, counts, totals = beats(self.jobs.redis), self.jobs.counts(), self.jobs.totals()
        except RedisError:
            counts = None
        yield GaugeMetricFamily("lwspectra_broker_up", "Whether the broker answers.", int(counts is not None))
        if counts is None:
            return
        ready, unfit = (sum(it.processes for it in workers if bool(it.objection) == bad) for bad in (False, True))
        yield GaugeMetricFamily("lwspectra_workers", "Processes that can take a solve.", ready)
        yield GaugeMetricFamily("lwspectra_unfit_workers", "Processes that are handed none; /health says why.", unfit)
        solves = GaugeMetricFamily("lwspectra_solves", "Solves in each status.", labels=["status"])
        for status, count in counts.items():
            solves.add_metric([status], count)
        ended = CounterMetricFamily("lwspectra_ended_solves", "Solves that have ended.", labels=["status"])
        for status in ("succeeded", "failed", "cancelled"):
            ended.add_metric([status], totals.get(status, 0))
        yield from (solves, ended)
        for total, (name, meaning) in TOTALS.items():
            yield CounterMetricFamily(name, meaning, totals.get(total, 0))


def new_registry(jobs: Jobs) -> CollectorRegistry:
    registry = CollectorRegistry()
    registry.register(QueueCollector(jobs))
    ProcessCollector(registry=registry)
    return registry


class RequestTimer:
    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self.app = app
        self.seconds = Histogram(
            "lwspectra_http_request_seconds",
            "Time until the answer begins.",
            ["route", "status"],
            buckets=BUCKETS,
            registry=registry,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()

        async def timed(message: Message) -> None:
            if message["type"] == "http.response.start":
                route = getattr(scope.get("route"), "name", "other")  # never the path: its values are without number
                self.seconds.labels(route, message["status"]).observe(time.perf_counter() - began)
            await send(message)

        await self.app(scope, receive, timed)
