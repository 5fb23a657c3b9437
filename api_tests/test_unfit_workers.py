"""A worker that cannot do a solve is handed none, and a store that falters costs no result."""

import signal
import sys
import time

import pytest

from api_tests.bucket import GatedBucket
from api_tests.harness import COMMAND, START_SECONDS, Api, Program, free_port, kill, lasting_request, new_request, until
from service.launch.broker import broker_command, socket_path

RUN = "import sys; from service.cli import main; sys.exit(main())"
OTHER_SOLVER = "import lwcore, lwcore.model.version as v; lwcore.SOLVER_VERSION = v.SOLVER_VERSION = 'other'; "
SPAWNING = "import billiard; billiard.set_start_method('spawn'); "


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    """A bucket, the API, and three workers, of which only the one whose processes would be spawned is fit."""
    folder, bucket, port = tmp_path_factory.mktemp("group"), GatedBucket(), free_port()
    with socket_path(folder) as address:

        def start(name, command, key="test"):
            return Program(
                command, folder / f"{name}.log", {"LWSPECTRA_BROKER_URL": f"unix://{address}"} | bucket.env(key)
            )

        def worker(name, setup="", key="test"):
            return start(name, [sys.executable, "-P", "-c", setup + RUN, "worker", "--workers", 1], key)

        bucket.read_only.add("reader")
        api = Api(f"http://127.0.0.1:{port}")
        api.bucket, api.parts = bucket, {"broker": start("broker", broker_command(folder, address))}
        api.parts |= {
            "api": start("api", [*COMMAND, "api", "--port", port, "--data", folder]),
            "fit": worker("fit", SPAWNING),
            "other": worker("other", OTHER_SOLVER),
            "reader": worker("reader", key="reader"),
        }
        try:
            until(
                lambda: api.workers() == 1 and "AccessDenied" in str(unfit(api)) and len(unfit(api)) == 2, START_SECONDS
            )
            yield api
        finally:
            kill(*(process for part in api.parts.values() for process in part.family()))
            bucket.close()


def unfit(api):
    return api.http.get("/health").json().get("unfit_workers", {})


def test_unfit_workers_are_handed_nothing_and_health_says_why(group):
    sweep = group.ended_sweep(group.sweep(points=[new_request(spectra=False) for _ in range(6)]))
    assert [group.get(key)["attempts"] for key in sweep["solves"]] == [1] * 6
    assert sweep["status"] == "succeeded"
    other, reader = sorted(unfit(group).values())
    assert "solver version other" in other
    assert "cannot write to the bucket" in reader
    assert "lwspectra_unfit_workers 2" in group.http.get("/metrics").text


def test_a_bucket_that_takes_one_write_a_second_to_a_key_refuses_no_request(group):
    ids = [group.submit(new_request(spectra=False)) for _ in range(10)]
    assert [group.get(key, wait=60)["status"] for key in ids] == ["succeeded"] * 10
    latest = group.solve(**new_request(spectra=False))
    assert group.http.delete(latest["links"]["self"]).status_code == 204


def test_a_finished_solve_waits_for_a_bucket_that_answers_503(group):
    solve_id = group.submit(lasting_request())
    started = group.running(solve_id)["started"]
    group.bucket.is_down = True
    until(lambda: "waits for the store" in group.parts["fit"].log.read_text())
    time.sleep(2)
    group.bucket.is_down = False
    solve = group.get(solve_id, wait=60)
    assert (solve["status"], solve["started"]) == ("succeeded", started)


def test_a_worker_joins_once_it_may_write_and_takes_over_from_one_whose_processes_all_get_sigterm(group):
    until(lambda: group.workers() == 1)
    solve_id = group.submit(lasting_request())
    started = group.running(solve_id)["started"]
    for process in reversed(group.parts["fit"].family()):
        process.send_signal(signal.SIGTERM)
    assert group.parts["fit"].process.wait(30) == 0
    assert (group.get(solve_id)["status"], group.get(solve_id)["attempts"]) == ("queued", 0)
    group.bucket.read_only.clear()
    assert group.running(solve_id, attempt=1)["started"] > started
    group.cancel(solve_id)
