"""The client over a line that drops."""

import socket
import socketserver
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

import lwclient
from api_tests.harness import free_port
from lwclient import Client


@contextmanager
def unreliable_proxy(url):
    """Hands each request to the server, but cuts two of every three answers off: at once, or half way."""
    target = urlsplit(url)
    cuts = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            head = list(iter(self.rfile.readline, b"\r\n"))
            length = next((int(line[15:]) for line in head if line.lower().startswith(b"content-length:")), 0)
            kept = [line for line in head if not line.lower().startswith((b"connection:", b"host:"))]
            closing = f"Host: {target.netloc}\r\nConnection: close\r\n\r\n".encode()
            with socket.create_connection((target.hostname, target.port)) as upstream:
                upstream.sendall(b"".join(kept) + closing + self.rfile.read(length))
                answer = upstream.makefile("rb").read()
            cuts.append((0, len(answer) - 10, len(answer))[len(cuts) % 3])
            self.wfile.write(answer[: cuts[-1]])

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{proxy.server_address[1]}", cuts
        proxy.shutdown()


def test_dropped_connections_are_retried(server, unitary):
    with unreliable_proxy(server.url) as (url, cuts):
        solve = Client(url).solve(**unitary["request"])
        spectral = solve.array("spectral")
    assert solve.id == unitary["id"] and len(cuts) == 6
    assert (spectral == Client(server.url).get(solve.id).array("spectral")).all()


def test_a_server_that_stays_away_is_reported_after_the_time_allowed(server, unitary):
    with unreliable_proxy(server.url) as (url, _):
        solve = Client(url, retry_seconds=0.5).get(unitary["id"])
    with pytest.raises(lwclient.UnreachableError, match="stopped answering"):
        solve.refresh()


def test_an_absent_server_is_reported_with_the_way_to_start_one():
    with pytest.raises(lwclient.UnreachableError, match="lwspectra serve"):
        Client(f"127.0.0.1:{free_port()}", retry_seconds=0).get("abc")


def test_a_key_cannot_add_a_header():
    with pytest.raises(lwclient.InvalidRequestError, match="key"):
        Client(f"127.0.0.1:{free_port()}", api_key="abc\r\nX-Other: 1")
