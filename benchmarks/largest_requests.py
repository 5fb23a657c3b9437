"""Every route and every quantity at its largest, and bodies past each limit: python -m benchmarks.largest_requests

The API and each of its helpers run under a cap on memory (Linux). While a request runs, another user asks for the
health and for one value. The exit code is 1 if a request takes the API and its helpers together past 1 GB, grows
faster than its answer, holds the other user up for a second, or is past a limit and not refused within a second.
"""

import argparse
import json
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import httpx
import numpy as np
import psutil

from api_tests.harness import Api, Server, slow_request
from lwcore import Solution
from lwcore.priors.channels import CHANNELS
from service import limits
from service.schemas.evaluations import LONGEST

MEMORY = 10**9
SMALLER = 8  # each largest request is also sent at this fraction of its size
GROWTH = 3  # times the growth of the answer: more than timing's noise, less than the 8 of a quadratic cost
GASES = {
    "unitary": {"beta_mu": 2.3, "inv_a": 0, "accuracy": "fine"},
    "molecules": {"beta_mu": [-3.2, -3.9], "inv_a": 2, "accuracy": "standard"},
    "virial": {"beta_mu": -3, "inv_a": 0.5, "theory": "virial"},
}
SPANS = {"p": (0, 6), "omega": (-40, 60), "omega_edges": (-40, 60), "tau": (1e-4, 1)}
TABLE = {"Content-Type": "text/csv"}


class Case(NamedTuple):
    name: str
    path: str
    body: Any = None
    smaller: Any = None
    headers: dict[str, str] | None = None
    must_be_refused: bool = False


class Cost(NamedTuple):
    status: int | None  # None if it was given up
    seconds: float
    size: int
    memory: float
    other_user: float


def points(axis: str, count: int) -> list[float]:
    return list(range(count)) if axis == "n" else np.linspace(*SPANS.get(axis, (0, 1)), count).round(6).tolist()


def shapes(axes: list[str]) -> Iterator[dict[str, int]]:
    """Each axis at its longest, which comes first, and the other as long as it may then be."""
    most = limits.MAX_VALUES if "p" in axes else limits.MAX_INTEGRALS
    for axis in axes:
        length = min(LONGEST.get(axis, limits.MAX_INTEGRALS), most)
        yield {axis: length} | {other: most // length for other in axes if other != axis}


def evaluations(gas: str, links: dict[str, str]) -> Iterator[Case]:
    for quantity in Solution.quantities.values():
        widths = [{}, {"width": 0.5}] if any(option.name == "width" for option in quantity.options) else [{}]
        for shape in (shape for form in quantity.forms for shape in shapes([axis.name for axis in form])):
            for width in widths:
                body = {"quantity": quantity.name, **width, **{axis: points(axis, n) for axis, n in shape.items()}}
                axis, length = next(iter(shape.items()))
                name = f"{gas} {quantity.name} {shape | width}"
                yield Case(name, links["evaluate"], body, body | {axis: points(axis, length // SMALLER)})
    for name, channel in CHANNELS.items():
        for broadening in (0, 0.5):
            body, smaller = (
                {"channel": name, "broadening": broadening, "omega": points("omega", count)}
                | ({"p": 1.0} if channel.has_momentum else {})
                for count in (channel.max_points, channel.max_points // SMALLER)
            )
            yield Case(f"{gas} prior {name}, broadening {broadening}", links["prior"], body, smaller)
    for form in ("npy", "json", "csv"):
        yield Case(f"{gas} array as {form}", f"{links['arrays']}/spectral?format={form}")
    yield Case(f"{gas} zarr chunk", f"{links['zarr']}/spectral/c/0/0/0")


def sweeps(api: Api) -> Iterator[Case]:
    def mus(first: float, share: int) -> list[float]:
        return [first - n * 1e-4 for n in range(limits.MAX_SWEEP_POINTS // share)]

    forms = {
        "list": lambda share: {"points": [{"T_over_TF": -mu, "inv_kFa": 0} for mu in mus(-1 - share, share)]},
        "grid": lambda share: {"base": {"inv_a": 0}, "vary": {"beta_mu": mus(-1 - share, share)}},
        "table": lambda share: "beta_mu,inv_a\n" + "".join(f"{mu},-1\n" for mu in mus(-1 - share, share)),
    }
    for name, form in forms.items():
        yield Case(f"sweep as a {name}", "/v1/sweeps", form(1), form(SMALLER), TABLE if name == "table" else None)
    links = api.sweep(**forms["grid"](1))["links"]
    yield Case("sweep, its state", links["self"])
    yield Case("sweep, its table as json", links["table"])
    yield Case("sweep, its table as csv", links["table"] + "?format=csv")
    yield Case("sweep, resumed", links["resume"], {})
    yield Case("sweep, cancelled", links["cancel"], {})
    yield Case("listing, the longest page", f"/v1/solves?limit={limits.MAX_PAGE}")
    yield Case("listing that rejects every solve", "/v1/solves?owner=nobody")
    for path in ("/v1/critical-line", "/v1/vocabulary", "/metrics", "/openapi.json"):
        yield Case(path, path)


def refusals(links: dict[str, str]) -> Iterator[Case]:
    room = limits.MAX_BODY_BYTES - 100
    most = limits.MAX_JSON_VALUES - 10
    bodies = {
        "bytes": " " * 2 * room,
        "brackets": "[" * room,
        "objects": '{"points": [' + "{}," * (room // 3) + "{}]}",
        "numbers": '{"omega": [' + "0," * (room // 2) + "0]}",
        "wrong items": json.dumps({"quantity": "dos", "omega": ["a"] * (most // 2)}),
        "long axis": json.dumps({"quantity": "dos", "omega": [0.123456] * most}),
        "keys": json.dumps(dict.fromkeys(range(room // 14), 0)),
        "digits": '{"beta_mu": ' + "1" * room + "}",
        "escapes": '{"theory": "' + '\\"' * (room // 2) + '"}',
        "grid": json.dumps({"vary": {"beta_mu": [0] * (most // 2), "inv_a": [0] * (most // 2)}}),
    }
    routes = {"solves": "/v1/solves", "sweeps": "/v1/sweeps", "evaluate": links["evaluate"], "prior": links["prior"]}
    for name, body in bodies.items():
        for route, path in routes.items():
            yield Case(f"refusal of {name} by {route}", path, body, must_be_refused=True)
    for name, filler in {"rows": "0,0\n", "returns": "\r", "commas": ",", "quotes": '"', "blanks": " "}.items():
        body = "beta_mu,inv_a\n0,zero\n" + filler * (room // len(filler))
        yield Case(f"refusal of a table of {name}", "/v1/sweeps", body, headers=TABLE, must_be_refused=True)


class Meter:
    def __init__(self, server: Server, evaluate: str, patience: float) -> None:
        self._server, self._other, self._evaluate, self._patience = server, Api(server.url), evaluate, patience
        self._api = server.part("api")
        for process in self._family():
            process.rlimit(psutil.RLIMIT_DATA, (MEMORY, MEMORY))

    def _family(self) -> list[psutil.Process]:
        return [self._api, *self._api.children(recursive=True)]

    def _memory(self) -> float:
        """A page that several of the processes share counts once."""
        total = 0
        for process in self._family():
            with suppress(psutil.NoSuchProcess):
                total += process.memory_full_info().pss
        return total

    def cost(self, case: Case, body: Any) -> Cost:
        content = body if body is None or isinstance(body, str) else json.dumps(body)

        def ask() -> tuple[int | None, float, int]:
            method, began = "GET" if body is None else "POST", time.perf_counter()
            try:
                answer = self._server.http.request(
                    method, case.path, content=content, headers=case.headers, timeout=self._patience
                )
            except httpx.TimeoutException:
                return None, self._patience, 0
            return answer.status_code, time.perf_counter() - began, len(answer.content)

        memory = other_user = 0.0
        with ThreadPoolExecutor(1) as pool:
            asking = pool.submit(ask)
            while not wait([asking], timeout=0.05).done:
                memory, began = max(memory, self._memory()), time.perf_counter()
                self._other.http.get("/health").raise_for_status()
                self._other.http.post(self._evaluate, json={"quantity": "occupation", "p": [0]}).raise_for_status()
                other_user = max(other_user, time.perf_counter() - began)
        return Cost(*asking.result(), max(memory, self._memory()), other_user)


def faults_of(case: Case, cost: Cost, smaller: Cost | None) -> list[str]:
    checks = {
        "memory": cost.memory > MEMORY,
        "server error": (cost.status or 0) >= 500,
        "holds others up": cost.other_user > 1,
        "not refused at once": case.must_be_refused and (cost.status not in (413, 422) or cost.seconds > 1),
        "grows too fast": smaller and cost.seconds > max(1, GROWTH * SMALLER * smaller.seconds),
    }
    return [name for name, failed in checks.items() if failed]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="REGEX", help="the requests whose names match")
    parser.add_argument("--patience", type=float, default=10, metavar="SECONDS", help="before a request is given up")
    args = parser.parse_args()
    measured, faulty = [], 0
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder) / "data", "--workers", 1, env={"LWSPECTRA_MAX_QUEUED": "100000"})
        try:
            solves = {name: server.ready().solve(**gas)["links"] for name, gas in GASES.items()}
            for links in solves.values():  # what is compiled on first use is no part of a request's cost
                server.http.post(links["evaluate"], json={"quantity": "dos", "omega": [0]}).raise_for_status()
            meter = Meter(server, solves["unitary"]["evaluate"], args.patience)

            def cases() -> Iterator[Case]:
                yield from refusals(solves["unitary"])
                for gas, links in solves.items():
                    yield from evaluations(gas, links)
                server.running(server.submit(slow_request()))  # the sweeps stay queued, on a busy machine
                yield from sweeps(server)

            for case in (case for case in cases() if re.search(args.only, case.name)):
                smaller = meter.cost(case, case.smaller) if case.smaller else None
                cost = meter.cost(case, case.body)
                faults = faults_of(case, cost, smaller)
                growth = f"x{cost.seconds / smaller.seconds:4.1f}" if smaller and cost.status else "     "
                print(
                    f"{cost.status or 'left':>4} {cost.seconds:6.2f} s {growth} {cost.size / 1e6:5.1f} MB out",
                    f"{cost.memory / 1e6:5.0f} MB held, other user {cost.other_user:4.2f} s: {case.name}",
                    *(f"<- {fault.upper()}" for fault in faults),
                    flush=True,
                )
                measured.append((case, cost))
                faulty += bool(faults)
        finally:
            server.program.stop()
    costs = [cost for _, cost in measured]
    print(f"{len(costs)} requests, {faulty} with a fault, {sum(not it.status for it in costs)} given up")
    print(f"most memory: {max(it.memory for it in costs) / 1e6:.0f} MB")
    print(f"longest wait of the other user: {max(it.other_user for it in costs):.2f} s")
    print(f"slowest refusal: {max((it.seconds for case, it in measured if case.must_be_refused), default=0):.2f} s")
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main())
