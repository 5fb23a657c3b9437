"""Real processes for the end-to-end tests. Each listens on a port or socket of its own and is ended by its id."""

import argparse
import itertools
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import redis

from lwclient import commands

COMMAND = [sys.executable, "-P", "-m", "service"]
LEASE = 3  # seconds, on the server whose parts are killed
START_SECONDS = 300  # the first start compiles the solver
_serial = itertools.count(1)


def environment(extra=None):
    """Nothing of the developer's own server, bucket or proxy reaches a test."""
    foreign = ("LWSPECTRA_", "AWS_", "CELERY_", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY")
    return {name: value for name, value in os.environ.items() if not name.upper().startswith(foreign)} | (extra or {})


def lwspectra(*args, env=None, cwd=None):
    command = [*COMMAND, *map(str, args)]
    return subprocess.run(command, env=environment(env), cwd=cwd, capture_output=True, text=True, timeout=300)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def new_request(**options):
    """A quick one that no other test asks."""
    return {"beta_mu": -1 - next(_serial) / 997, "inv_a": 0, "accuracy": "draft", **options}


def lasting_request():
    """One that lasts long enough to be interrupted, and short enough to be waited for."""
    return new_request(grid={"d_omega": 0.05}, mixing=0.05, tolerance=1e-9)


def slow_request():
    """One that runs far longer than a test: cancel it afterwards."""
    molecules = {"beta_mu": [-3.2, -3.3 - next(_serial) / 997], "inv_a": 2}
    return lasting_request() | molecules | {"grid": {"d_omega": 0.025, "d_p": 0.1}, "max_iterations": 2000}


def until(condition, seconds=60):
    """The first true value of a condition. A server that cannot be reached counts as `not yet`."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(httpx.TransportError, redis.ConnectionError):
            if value := condition():
                return value
        assert time.monotonic() < deadline, f"not true within {seconds} s"
        time.sleep(0.03)


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    until(lambda: not any(map(is_alive, processes)))


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Program:
    """A process with its output in a file; it can be started again."""

    def __init__(self, command, log, env=None, cwd=None):
        self.command, self.log, self.env, self.cwd = [*map(str, command)], Path(log), environment(env), cwd
        self.start()

    def start(self):
        with self.log.open("a") as log:
            self.process = psutil.Popen(self.command, stdout=log, stderr=log, env=self.env, cwd=self.cwd)

    def family(self):
        return [self.process, *self.process.children(recursive=True)] if self.process.poll() is None else []

    def stop(self, with_signal=signal.SIGTERM):
        family = self.family()
        try:
            if family:
                self.process.send_signal(with_signal)
            return self.process.wait(30)
        except psutil.TimeoutExpired:
            kill(*family)
            raise


class Api:
    """The calls that most tests make."""

    def __init__(self, url, key=None):
        self.url = url
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.http = httpx.Client(base_url=url, headers=headers, timeout=150, trust_env=False)

    def submit(self, request):
        answer = self.http.post("/v1/solves", json=request)
        assert answer.status_code in (200, 202), answer.text
        return answer.json()["id"]

    def get(self, solve_id, wait=0):
        return self.http.get(f"/v1/solves/{solve_id}", params={"wait": wait}).json()

    def solve(self, **request):
        return self.get(self.submit({"accuracy": "draft", **request}), wait=120)

    def running(self, solve_id, attempt=1):
        """The solve, once that attempt has made its first sweep."""

        def under_way():
            solve = self.get(solve_id)
            assert solve.get("status") not in ("succeeded", "failed", "cancelled"), solve
            return solve.get("attempts") == attempt and (solve["progress"] or {}).get("iteration") and solve

        return until(under_way)

    def cancel(self, solve_id):
        return self.http.post(f"/v1/solves/{solve_id}/cancel")

    def sweep(self, **body):
        answer = self.http.post("/v1/sweeps", json=body)
        assert answer.status_code in (200, 202), answer.text
        return answer.json()

    def ended_sweep(self, sweep):
        return self.http.get(sweep["links"]["self"], params={"wait": 120}).json()

    def workers(self):
        return self.http.get("/health").json().get("workers")


class Server(Api):
    """`lwspectra serve`."""

    def __init__(self, data, *args, env=None, key=None, prefix=()):
        port = free_port()
        super().__init__(f"http://127.0.0.1:{port}", key)
        self.data = Path(data)
        self.program = Program([*prefix, *COMMAND, "serve", "--port", port, "--data", data, *args], f"{data}.log", env)

    def ready(self):
        def healthy():
            assert self.program.process.poll() is None, self.program.log.read_text()
            return self.http.get("/health").status_code == 200

        until(healthy, START_SECONDS)
        return self

    def part(self, name):
        """The process of the `worker`, the `api` or the `broker`."""
        children = [child for child in self.program.process.children() if is_alive(child)]
        if name == "broker":
            return next(child for child in children if "valkey" in child.name())
        return next(child for child in children if name in child.cmdline())

    @property
    def broker_url(self):
        return self.part("api").environ()["LWSPECTRA_BROKER_URL"]

    def broker(self):
        return redis.Redis.from_url(self.broker_url)

    def files(self, solve_id, pattern):
        return sorted((self.data / "store" / "solves" / solve_id).glob(pattern))


def add_key(data, name, *options):
    return lwspectra("keys", "add", name, "--data", data, *options).stdout.strip()


def parser():
    top = argparse.ArgumentParser(prog="lwspectra")
    subparsers = top.add_subparsers()
    commands.register(subparsers)
    return top, subparsers.choices
