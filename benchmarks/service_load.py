"""The service's own cost, on loopback: python -m benchmarks.service_load

Starts a server of its own in a temporary folder. Every loop is bounded in count or in time.
"""

import asyncio
import random
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import aiohttp

from api_tests.harness import Server, slow_request, until
from worker.blobs import Folder
from worker.index import Point
from worker.jobs import Jobs
from worker.records import solve_id_of
from worker.seeds import nearest
from worker.store import Store

READERS = 50
READING_SECONDS = 20
SIZES = (1_000, 10_000)


def milliseconds(call: Callable[[], object], repeats: int) -> list[float]:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        times.append(1e3 * (time.perf_counter() - began))
    return sorted(times)


def stored_result(server: Server) -> dict[str, Any]:
    solve = server.solve(beta_mu=2.1, inv_a=0, accuracy="standard")
    size = sum(path.stat().st_size for path in server.files(solve["id"], "**/*") if path.is_file())
    print(f"a standard result: {size / 1e6:.1f} MB")
    return solve


def stored_answers(server: Server, solve: dict[str, Any]) -> None:
    calls = {
        "POST": lambda: server.http.post("/v1/solves", json=solve["request"]).raise_for_status(),
        "GET": lambda: server.http.get(solve["links"]["self"]).raise_for_status(),
    }
    for name, call in calls.items():
        print(f"{name} of a stored result, 95th percentile: {milliseconds(call, 500)[474]:.1f} ms")


def cancelling(server: Server) -> None:
    solve_id = server.submit(slow_request())
    until(lambda: server.running(solve_id)["progress"]["stage"] == "real frequency")
    began = time.perf_counter()
    server.cancel(solve_id)
    until(lambda: f"solve {solve_id} stopped" in server.program.log.read_text())
    print(f"from cancel until the worker is free, on a fine grid: {time.perf_counter() - began:.2f} s")


async def readers_during_a_sweep(server: Server, solve: dict[str, Any]) -> None:
    zarr = server.url + solve["links"]["zarr"]
    chunks = [f"{zarr}/{key}" for key in server.http.get(zarr).json()["keys"] if "/c/" in key]
    sweep = server.sweep(base={"inv_a": -0.5}, vary={"beta_mu": [step / 250 for step in range(500)]})
    api, answers, memory = server.part("api"), Counter[int](), []
    deadline = time.monotonic() + READING_SECONDS

    async def read(session: aiohttp.ClientSession, choice: random.Random) -> None:
        while time.monotonic() < deadline:
            async with session.get(choice.choice(chunks)) as answer:
                await answer.read()
                answers[answer.status] += 1

    async def watch() -> None:
        for _ in range(4):
            await asyncio.sleep(READING_SECONDS / 4)
            memory.append(round(api.memory_info().rss / 1e6))

    async with aiohttp.ClientSession() as session:
        await asyncio.gather(watch(), *(read(session, random.Random(seed)) for seed in range(READERS)))
    solved = server.http.post(sweep["links"]["cancel"]).json()["counts"]["succeeded"]
    print(f"{READERS} readers for {READING_SECONDS} s, while {solved} points were solved: statuses {dict(answers)}")
    print(f"memory of the API after each quarter of that: {memory} MB")


def growth(server: Server, solve: dict[str, Any]) -> None:
    """The index is filled with one real result's record, put at random points; neither measure reads the arrays."""
    jobs = Jobs(server.broker_url)
    model = Store(Folder(server.data / "store")).manifest(solve["id"])
    assert model is not None
    time.sleep(3)  # the workers end what they were doing
    dice = random.Random(0)

    def random_point() -> Point:
        return Point(dice.randrange(-16, 12) / 4, dice.uniform(-5, 2), 0.0)

    measures = {
        "newest 100": lambda: server.http.get("/v1/solves?limit=100").raise_for_status(),
        "100 in a range": lambda: server.http.get("/v1/solves?beta_mu_min=-2&beta_mu_max=0").raise_for_status(),
        "nearest seed": lambda: nearest(jobs, random_point(), "standard"),
    }
    medians = []
    for size in SIZES:
        for _ in range(size - jobs.counts()["succeeded"]):
            inv_a, mu, _ = random_point()
            request = model.request | {"beta_mu": mu, "inv_a": inv_a}
            result = model.result | {"beta_mu": [mu, mu], "inv_a": inv_a}
            jobs.restore(replace(model, id=solve_id_of(request), request=request, result=result, created=time.time()))
        medians.append([statistics.median(milliseconds(call, 150)) for call in measures.values()])
    for name, few, many in zip(measures, *medians, strict=True):
        print(f"{name}: {few:.1f} ms with {SIZES[0]} solves, {many:.1f} ms with {SIZES[1]}; ratio {many / few:.2f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder) / "data", "--workers", 2)
        try:
            solve = stored_result(server.ready())
            stored_answers(server, solve)
            cancelling(server)
            asyncio.run(readers_during_a_sweep(server, solve))
            growth(server, solve)
        finally:
            server.program.stop()


if __name__ == "__main__":
    main()
