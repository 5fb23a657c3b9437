"""Servers that tests share. A test that needs one to itself starts it with `start_server`."""

import signal
from types import SimpleNamespace

import pytest

from api_tests.harness import LEASE, Server, add_key, free_port, parser
from lwclient import Client, places

# A shell ignores SIGINT for a job in the background, and the commands that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def _running(server):
    try:
        yield server.ready()
    finally:
        server.program.stop()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Open, with two workers."""
    yield from _running(Server(tmp_path_factory.mktemp("open") / "data", "--workers", 2))


@pytest.fixture(scope="module")
def client(server):
    with Client(server.url) as client:
        yield client


@pytest.fixture(scope="session")
def unitary(server):
    solve = server.solve(beta_mu=1, inv_a=0)
    assert solve["status"] == "succeeded", solve
    return solve


@pytest.fixture(scope="session")
def guarded(tmp_path_factory):
    """With keys, one worker and a short queue. Its own client sends alice's key."""
    data = tmp_path_factory.mktemp("guarded") / "data"
    keys = {"alice": add_key(data, "alice"), "bob": add_key(data, "bob"), "root": add_key(data, "root", "--admin")}
    server = Server(data, "--workers", 1, env={"LWSPECTRA_MAX_QUEUED": "50"}, key=keys["alice"])
    server.keys = keys
    yield from _running(server)


@pytest.fixture(scope="session")
def fragile(tmp_path_factory):
    """With one worker and a short lease, for tests that kill its parts, empty its broker or damage its store."""
    data = tmp_path_factory.mktemp("fragile") / "data"
    yield from _running(Server(data, "--workers", 1, env={"LWSPECTRA_LEASE_SECONDS": str(LEASE)}))


@pytest.fixture
def start_server(tmp_path_factory):
    servers = []

    def start(*args, data=None, env=None):
        servers.append(Server(data or tmp_path_factory.mktemp("own") / "data", *args, env=env))
        return servers[-1].ready()

    yield start
    for server in servers:
        server.program.stop()


@pytest.fixture(scope="session")
def local(tmp_path_factory):
    """The client without a server."""
    with Client.local(folder := tmp_path_factory.mktemp("local")) as client:
        client.folder = folder
        yield client


@pytest.fixture(scope="module", params=["server", "local"])
def either(request):
    """Each back end in turn: its client, and the flags and variables that send a command to it."""
    if request.param == "local":
        client = request.getfixturevalue("local")
        yield SimpleNamespace(client=client, flags=["--local"], env={"LWSPECTRA_CACHE": str(client.folder)})
        return
    url = request.getfixturevalue("server").url
    with Client(url) as client:
        yield SimpleNamespace(client=client, flags=[], env={"LWSPECTRA_URL": url})


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """A command in this process, which saves a second of imports each time; the tutorial runs them from a shell."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(places, "DEFAULT_URL", f"http://127.0.0.1:{free_port()}")  # never the developer's own server
    monkeypatch.setenv("LWSPECTRA_CACHE", str(tmp_path / "cache"))  # nor their own results

    def run(*words):
        try:
            args = parser()[0].parse_args(words)
            code = args.run(args)
        except SystemExit as refusal:
            code = refusal.code
        return SimpleNamespace(code=code, **capsys.readouterr()._asdict())

    return run


@pytest.fixture
def run(server, command, monkeypatch):
    monkeypatch.setenv("LWSPECTRA_URL", server.url)
    return command
