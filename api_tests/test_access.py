"""Who gets an answer: on an open server, and on one with keys."""

import os
import re
import stat

import httpx
import psutil
import pytest
import xarray as xr

from api_tests.harness import add_key, free_port, lwspectra, new_request, slow_request
from service.keys import KeyFile


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
        ({"Host": "[::1]:9"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:9"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_an_open_server_refuses_foreign_hosts_and_origins(server, headers, status):
    assert server.http.get("/v1/solves", headers=headers).status_code == status


@pytest.mark.parametrize("command", ["serve", "api"])
def test_it_does_not_listen_beyond_loopback_without_a_key(tmp_path, command):
    env = {"LWSPECTRA_BROKER_URL": f"unix://{tmp_path}/none", "LWSPECTRA_STORE": str(tmp_path)}
    run = lwspectra(command, "--host", "0.0.0.0", "--port", free_port(), "--data", tmp_path, env=env)
    (line,) = run.stderr.splitlines()
    assert run.returncode == 1
    assert "lwspectra keys add" in line


def test_every_data_route_needs_the_key(guarded):
    with httpx.Client(base_url=guarded.url, trust_env=False) as stranger:
        paths = stranger.get("/openapi.json").json()["paths"]
        routes = [(method, re.sub("{.*?}", "x", path)) for path in paths for method in paths[path] if path != "/health"]
        assert len(routes) > 15
        for headers in ({}, bearer("wrong"), {"Authorization": guarded.keys["alice"]}):
            assert {stranger.request(*route, headers=headers).status_code for route in routes} == {401}
        assert stranger.get("/health").status_code == stranger.get("/docs").status_code == 200
    assert guarded.http.get("/v1/me", headers={"Host": "lw.example"}).json()["name"] == "alice"


def test_only_the_submitter_or_an_admin_cancels_or_deletes(guarded):
    bob, root = bearer(guarded.keys["bob"]), bearer(guarded.keys["root"])
    path = f"/v1/solves/{guarded.submit(slow_request())}"
    assert guarded.http.post(f"{path}/cancel", headers=bob).status_code == 403
    assert guarded.http.post(f"{path}/cancel", headers=root).json()["status"] == "cancelled"

    solve = guarded.solve(**new_request())
    assert "spectral" in xr.open_zarr(guarded.url + solve["links"]["zarr"], storage_options={"headers": bob})
    assert guarded.http.delete(solve["links"]["self"], headers=bob).status_code == 403
    assert guarded.http.delete(solve["links"]["self"]).status_code == 204


def test_keys_are_stored_hashed_and_a_revoked_one_ends_at_once(guarded):
    key = add_key(guarded.data, "carol")
    assert guarded.http.get("/v1/me", headers=bearer(key)).json()["name"] == "carol"
    assert key not in (guarded.data / "keys.json").read_text() + guarded.program.log.read_text()
    assert lwspectra("keys", "add", "carol", "--data", guarded.data).returncode == 1
    assert lwspectra("keys", "revoke", "carol", "--data", guarded.data).returncode == 0
    assert guarded.http.get("/v1/me", headers=bearer(key)).status_code == 401
    assert re.search(r"carol\s.*revoked", lwspectra("keys", "list", "--data", guarded.data).stdout)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize(
    ("owned", "owner", "mode"), [(".", (1234, 77), 0o600), ("serve.lock", (1234, 77), 0o600), (".", (0, 77), 0o640)]
)
def test_keys_that_root_edits_stay_readable_to_the_servers_user(tmp_path, owned, owner, mode):
    (tmp_path / owned).touch()
    os.chown(tmp_path / owned, *owner)
    keys = KeyFile(tmp_path)
    for edit in (lambda: keys.add("ada", admin=False), lambda: keys.revoke("ada")):
        edit()
        file, lock = keys.path.stat(), (tmp_path / "keys.lock").stat()
        assert (file.st_uid, file.st_gid) == (lock.st_uid, lock.st_gid) == owner
        assert stat.S_IMODE(file.st_mode) == mode


def test_the_embedded_broker_is_reachable_by_its_owner_only(server):
    socket = server.data / server.broker().config_get("unixsocket")["unixsocket"]
    assert stat.S_IMODE(socket.stat().st_mode) == 0o600
    assert stat.S_IMODE(socket.parent.stat().st_mode) == 0o700
    assert psutil.Process(server.part("broker").pid).net_connections("inet") == []
