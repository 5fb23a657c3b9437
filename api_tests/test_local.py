"""What only the client without a server does, and where work runs."""

import json
import re
import shutil
import signal
import subprocess
import sys
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import psutil
import pytest

import lwspectra
from api_tests.harness import environment, is_alive, kill, new_request, slow_request, until
from lwclient import places
from lwcore.numerics.cores import usable_cores
from lwspectra import Client
from lwspectra.cli import main
from worker.local.walks import Walks

POINTS, CORES = 24, min(usable_cores(), 2)
SWEEP = ["sweep", "--vary", "beta_mu", "-2.3", "0", str(POINTS), "--inv-a", "0", "--accuracy", "draft", "--local"]


def started(folder, *words):
    command, env = [sys.executable, "-P", "-m", "lwspectra", *words], environment({"LWSPECTRA_CACHE": str(folder)})
    env |= {"SLURM_CPUS_PER_TASK": str(CORES), "NUMBA_NUM_THREADS": "1"}
    return psutil.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def manifests(folder):
    return {path.parent.name: json.loads(path.read_text()) for path in folder.glob("store/solves/*/solve.json")}


def solving_processes(folder):
    return [it for it in psutil.Process().children() if is_alive(it) and str(folder) in it.cmdline()]


def test_a_sweep_goes_on_after_ctrl_c_and_a_kill_beside_another_and_a_server_serves_its_folder(tmp_path, start_server):
    kept = {}
    for ending in (signal.SIGINT, signal.SIGKILL):
        sweep, goal = started(tmp_path, *SWEEP), len(kept) + 3
        until(lambda goal=goal: len(manifests(tmp_path)) >= goal, 300)
        crew = sweep.children()
        sweep.send_signal(ending)
        said = sweep.communicate()[1]
        until(lambda crew=crew: not any(map(is_alive, crew)))
        assert len(crew) == CORES
        assert re.search(rf"\d+/{POINTS} .*queued", said) and "Traceback" not in said
        assert ending == signal.SIGKILL or (sweep.returncode == 130 and "What is finished is kept" in said)
        kept = manifests(tmp_path)
    assert len(kept) < POINTS

    both = [started(tmp_path, *SWEEP, "--json") for _ in range(2)]
    one, other = (json.loads(it.communicate()[0]) for it in both)
    assert one == other and one["counts"]["succeeded"] == POINTS
    stored = manifests(tmp_path)
    assert {key: stored[key] for key in kept} == kept
    assert sum(it["result"]["warm_start"] in stored for it in stored.values()) >= POINTS - 2 * CORES

    server = start_server("--workers", 1, data=tmp_path)
    with Client(server.url) as served, Client.local(tmp_path) as local:
        assert served.get_sweep(one["id"]).table() == one["table"]
        last = one["solves"][-1]
        assert np.array_equal(*(it.get(last).evaluate("dos", omega=[0, 1]) for it in (served, local)))
        by_server = served.solve(**new_request(spectra=False))
        assert by_server.result["warm_start"] in stored and local.get(by_server.id).result == by_server.result
    assert main(["cache", "--folder", str(tmp_path), "--clear"]) == 1 and len(manifests(tmp_path)) == POINTS + 1


def test_the_parts_of_a_sweep_make_the_whole(local, command, monkeypatch):
    grid = {"vary": {"beta_mu": [-3, -2.9], "inv_a": np.array([0, 0.1, 0.2])}, "accuracy": "draft", "spectra": False}
    parts = [local.sweep(**grid, part=(index, 4)).record["solves"] for index in range(1, 5)]
    whole = local.submit_sweep(**grid)
    assert whole.status == "succeeded" and [key for part in parts for key in part] == whole.record["solves"]
    table = b"beta_mu,inv_a,run\n-3,0,a\n-3,0.1,b\n"
    assert [it["run"] for it in local.sweep(table, part=(2, 2), accuracy="draft", spectra=False).table()] == ["b"]
    monkeypatch.setenv("LWSPECTRA_CACHE", str(local.folder))
    spare = command("sweep", "--vary", "beta_mu", "0", "1", "2", "--inv-a", "0", "--local", "--part", "1/3")
    assert spare.code == 0 and "none of the 2 points" in spare.out


def test_a_solve_that_another_client_works_on_is_left_to_it_and_taken_over_when_that_ends(tmp_path):
    with Client.local(tmp_path) as first, Client.local(tmp_path) as second:
        solve = first.submit(**(request := slow_request()))
        until(lambda: solve.refresh().record["progress"], 300)
        with pytest.raises(TimeoutError):
            second.solve(**request, timeout=0.5)
        assert second.get(solve.id).record["attempts"] == len(solving_processes(tmp_path)) == 1
        first.close()
        with pytest.raises(TimeoutError):
            second.get(solve.id).wait(timeout=0.2)
        until(lambda: second.get(solve.id).record["attempts"] == 2)
        killed = []
        while (taken := second.get(solve.id)).status != "failed":  # as when memory runs out
            kill(*(fresh := solving_processes(tmp_path)))
            killed += fresh
        assert (taken.error["code"], len(killed)) == ("worker_lost", 3)


def test_a_damaged_result_is_never_served_and_is_solved_anew(local):
    solve = local.solve(**(request := new_request(spectra=False)))
    (state,) = local.folder.glob(f"store/solves/{solve.id}/*/state.npz")
    state.write_bytes(state.read_bytes()[::-1])
    assert local.get(solve.id).error["code"] == "damaged"
    assert local.solve(**request).evaluate("green_tau", p=1, tau=[0, 1]).sum() == pytest.approx(-1, abs=1e-3)


def test_the_space_is_shown_and_freed_and_nothing_else_is_touched(local, tmp_path, capsys):
    solve = local.solve(beta_mu=1, inv_a=0, accuracy="draft")
    shutil.copytree(local.folder / "store" / "solves" / solve.id, tmp_path / "store" / "solves" / solve.id)
    (tmp_path / "thesis.tex").touch()

    def cache(*words):
        assert main(["cache", "--folder", str(tmp_path), *words]) == 0
        return capsys.readouterr().out

    size = sum(path.stat().st_size for path in tmp_path.rglob("*")) / 1e6
    assert float(re.search(r"uniform +1 +(\S+) MB", cache())[1]) == pytest.approx(size, rel=0.25)
    assert "deleted 0 of 1" in cache("--older-than", "1") and "would delete 1 of 1" in cache("--clear", "--dry-run")
    assert "deleted 1 of 1" in cache("--clear") and not manifests(tmp_path) and (tmp_path / "thesis.tex").exists()


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with Client.local(tmp_path / "file" / "cache") as client, pytest.raises(lwspectra.LwspectraError, match="CACHE"):
        client.solve(beta_mu=1, inv_a=0)


def test_each_process_walks_from_neighbour_to_neighbour_and_a_single_solve_goes_first():
    walks = Walks()
    walks.add(list("abcdefghi"), is_first=False)
    assert [walks.take(None, is_alone=True), walks.take(None, is_alone=False)] == [("a", 0), ("f", 5)]
    walks.add(["c"], is_first=True)
    assert [walks.take(0, False), walks.take(0, False), walks.take(5, False)] == [("c", 0), ("b", 1), ("g", 6)]


@pytest.fixture
def nowhere(local, command, monkeypatch):
    """No server is named, and none is at the default address."""
    local.solve(beta_mu=1, inv_a=0, accuracy="draft")
    monkeypatch.delenv("LWSPECTRA_URL", raising=False)
    monkeypatch.setenv("LWSPECTRA_CACHE", str(local.folder))
    return lambda: lwspectra.solve(beta_mu=1, inv_a=0, accuracy="draft")


def test_work_runs_here_only_if_it_is_sent_here_or_nowhere(nowhere, server, unitary, command, monkeypatch):
    solve, absent = ["solve", "--beta-mu", "1", "--inv-a", "0", "--accuracy", "draft", "-q"], places.DEFAULT_URL
    here = command(*solve)
    assert nowhere().is_local and "file://" in here.out and here.err.count("\n") == 1 and "this machine" in here.err
    assert nowhere().id == unitary["id"] and nowhere().result["contact"] == pytest.approx(0.8609, rel=3e-3)
    with pytest.raises(lwspectra.UnreachableError):
        Client().solve(beta_mu=1, inv_a=0)

    monkeypatch.setattr(places, "DEFAULT_URL", server.url)
    there = command(*solve)
    assert not nowhere().is_local and server.url in there.out and there.err == ""

    monkeypatch.setenv("LWSPECTRA_URL", absent)
    assert command(*solve).code == 3 and "file://" in command(*solve, "--local").out
    with pytest.raises(lwspectra.UnreachableError):
        nowhere()


def test_another_program_at_the_default_address_is_no_server(nowhere, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), SimpleHTTPRequestHandler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        monkeypatch.setattr(places, "DEFAULT_URL", f"http://127.0.0.1:{other.server_port}")
        assert nowhere().is_local
        other.shutdown()


def test_the_version_is_one_and_is_not_that_of_the_first_release(server, capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"lwspectra {lwspectra.__version__}\n"
    assert server.http.get("/health").json()["version"] == lwspectra.__version__ != "0.1.0"
