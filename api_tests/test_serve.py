"""Starting and stopping."""

import signal
import socket
import subprocess
import sys

import pytest

from api_tests.harness import add_key, environment, free_port, is_alive, lwspectra, new_request, slow_request


def refusal(*args, env=None):
    run = lwspectra(*args, env=env)
    (line,) = run.stderr.splitlines()
    assert run.returncode == 1
    return line


def test_a_port_in_use_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} is in use" in refusal("serve", "--port", port, "--data", tmp_path)


def test_a_data_folder_that_cannot_be_written_gets_one_line(tmp_path):
    (tmp_path / "file").touch()
    assert f"data folder {tmp_path}/file" in refusal(
        "serve", "--port", free_port(), "--data", tmp_path / "file" / "data"
    )


def test_a_data_folder_in_use_gets_one_line(server):
    assert "another `lwspectra serve`" in refusal("serve", "--port", free_port(), "--data", server.data)


@pytest.mark.parametrize(
    ("env", "words"),
    [
        ({}, "LWSPECTRA_BROKER_URL is not set"),
        ({"LWSPECTRA_BROKER_URL": "unix:///none?pasword=x", "LWSPECTRA_STORE": "."}, "pasword"),
        ({"LWSPECTRA_BROKER_URL": "amqp://x"}, "redis://"),
        ({"LWSPECTRA_BROKER_URL": "unix:///none", "LWSPECTRA_STORE": "ftp://x"}, "s3://BUCKET"),
        ({"LWSPECTRA_BROKER_URL": "unix:///none", "LWSPECTRA_STORE": ".", "LWSPECTRA_TIME_LIMIT": "1h"}, "'1h'"),
    ],
)
def test_a_wrong_setting_gets_one_line(env, words):
    assert words in refusal("worker", env=env)


def test_a_server_in_an_awkward_folder_keeps_its_time_limit_and_its_grant_of_cores_and_stops_on_ctrl_c(
    start_server, tmp_path
):
    env = {"LWSPECTRA_TIME_LIMIT": "1.5", "SLURM_CPUS_PER_TASK": "1"}
    server = start_server(data=tmp_path / ("größe 100% " * 12), env=env)
    assert server.workers() == 1
    solve = server.solve(**slow_request())
    assert (solve["status"], solve["error"]["code"]) == ("failed", "time_limit")
    assert "1.5 s" in solve["error"]["message"]

    key = add_key(server.data, "ada")  # the first key closes a running server, and revoking it does not open it
    assert server.http.post("/v1/solves", json=new_request()).status_code == 401
    assert server.http.get("/v1/me", headers={"Authorization": f"Bearer {key}"}).status_code == 200
    lwspectra("keys", "revoke", "ada", "--data", server.data)
    assert server.http.get("/v1/solves").status_code == 401

    family = server.program.family()
    for process in family[1:]:  # as a terminal does
        process.send_signal(signal.SIGINT)
    assert server.program.stop(signal.SIGINT) == 0
    assert not any(map(is_alive, family))
    assert "Traceback" not in server.program.log.read_text()


@pytest.mark.parametrize(
    "words", ["serve", "api", "worker", "keys list", "cache", "solve --local --beta-mu 0 --inv-a 0"]
)
def test_on_windows_a_command_that_cannot_work_says_so_in_a_line(words, tmp_path):
    lacking = "sys.modules.update(dict.fromkeys(['fcntl', 'pwd', 'grp', 'resource', 'termios', 'uvloop']))"
    script = f"import sys; {lacking}; from lwspectra.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, *words.split()]
    run = subprocess.run(command, env=environment({"LWSPECTRA_CACHE": str(tmp_path)}), capture_output=True, text=True)
    (line,) = run.stderr.splitlines()
    assert run.returncode and "needs Linux or macOS" in line
