"""Whatever proxy variables a cluster sets, the client works or explains in one line. Every proxy here is our own."""

import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from api_tests.harness import free_port, lwspectra
from lwclient import Client, LwspectraError
from lwclient.proxies import proxy_for

SERVER = "lw.example.invalid"  # only ever named to a proxy


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="module")
def proxy():
    """Answers a listing itself, and all else as a proxy does that cannot reach the server."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(f"http://{SERVER}/v1/solves?"):
                return self.send_error(503)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b'{"items": [], "next": null}')

        def do_CONNECT(self):
            self.send_error(403)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_command_line_goes_through_the_proxy_whatever_else_is_set(proxy):
    env = {"HTTP_PROXY": proxy, "NO_PROXY": "localhost,fd00::/8, [::1],*.x:y,,", "ALL_PROXY": "socks4://127.0.0.1:1"}
    run = lwspectra("list", "--url", f"http://{SERVER}", env=env | {"SSL_CERT_FILE": "/none"})
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize(
    ("no_proxy", "url", "is_direct"),
    [
        ("localhost,fd00::/8", "http://[fd00::5]:8000", True),
        ("localhost,fd00::/8", "http://[fe00::5]:8000", False),
        ("10.0.0.0/8 192.0.2.7", "http://10.2.3.4", True),
        ("10.1.*", "http://10.1.3.4", True),
        ("10.1.*", "http://10.10.3.4", False),
        ("[fd00::5]:8000", "http://[fd00::5]:8000", True),
        (".Example.invalid", f"http://{SERVER}", True),
        ("*.example.invalid:443", f"https://{SERVER}", True),
        ("example.invalid:443", f"http://{SERVER}", False),
        ("ample.invalid,/,:,.", f"http://{SERVER}", False),
        ("*", f"http://{SERVER}", True),
        ("", "http://127.0.0.2:8000", True),
    ],
)
def test_no_proxy_names_hosts_domains_and_networks(monkeypatch, no_proxy, url, is_direct):
    monkeypatch.setenv("all_proxy", "127.0.0.1:1")
    monkeypatch.setenv("NO_PROXY", no_proxy)
    assert proxy_for(httpx.URL(url)) == (None if is_direct else "http://127.0.0.1:1")


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize(
    "address",
    ["ada:secret@{proxy}", "127.0.0.1:{closed}", "socks5://127.0.0.1:{closed}", "ftp://{proxy}", "http://[", ":99999"],
)
def test_a_proxy_that_does_not_serve_is_named_in_one_line(monkeypatch, proxy, scheme, address):
    monkeypatch.setenv(f"{scheme}_proxy", address.format(proxy=proxy, closed=free_port()))
    with pytest.raises(LwspectraError, match=f"{scheme}_proxy.*NO_PROXY") as raised:
        Client(f"{scheme}://{SERVER}", retry_seconds=0).get("abc")
    assert "secret" not in str(raised.value) and "\n" not in str(raised.value)
