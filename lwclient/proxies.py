"""The proxy that the environment names for a server.

httpx refuses to start on several things that clusters set: a network in NO_PROXY, or a SOCKS proxy that would not even
be used. So the variables are read here, as curl reads them, and only the one that applies must be usable.
"""

import ipaddress
import os
import re
import urllib.request

import httpx

from lwclient.errors import UnreachableError


class ProxyChoosingTransport(httpx.BaseTransport):
    """Chooses for each request, since a redirect may lead to another scheme or host."""

    def __init__(self) -> None:
        self._transports: dict[tuple[str | None, bool], httpx.HTTPTransport] = {}

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        proxy, is_secure = proxy_for(request.url), request.url.scheme == "https"
        if (proxy, is_secure) not in self._transports:
            self._transports[proxy, is_secure] = _transport(proxy, request.url)
        return self._transports[proxy, is_secure].handle_request(request)

    def close(self) -> None:
        for transport in self._transports.values():
            transport.close()


def proxy_for(url: httpx.URL) -> str | None:
    if _is_this_machine(url.host):  # a cluster's proxy cannot reach this machine's loopback
        return None
    named = urllib.request.getproxies()
    proxy = named.get(url.scheme, "").strip() or named.get("all", "").strip()
    if not proxy or any(_covers(entry, url) for entry in re.split(r"[,;\s]+", named.get("no", "").lower())):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def proxy_note(url: httpx.URL) -> str:
    """For a message. It names the variable and not its value, which may hold a password."""
    if proxy_for(url) is None:
        return ""
    names = [spelling for name in (f"{url.scheme}_proxy", "all_proxy") for spelling in (name, name.upper())]
    source = next((name for name in names if os.environ.get(name, "").strip()), "the system's settings")
    return f"The request goes through the proxy in {source}; to go direct, add {url.host} to no_proxy and NO_PROXY."


def _transport(proxy: str | None, url: httpx.URL) -> httpx.HTTPTransport:
    try:
        # Certificates take 20 ms to load, and plain HTTP has no use for them.
        verify = httpx.create_ssl_context() if url.scheme == "https" else False
    except OSError as error:
        message = f"the certificates in SSL_CERT_FILE or SSL_CERT_DIR cannot be read: {error}"
        raise UnreachableError(message, "unreachable") from None
    try:
        if proxy and not (httpx.URL(proxy).host.encode("idna") and (httpx.URL(proxy).port or 0) < 2**16):
            raise ValueError(proxy)
        return httpx.HTTPTransport(verify=verify, proxy=proxy)
    except ImportError:
        fault = "a SOCKS proxy needs `pip install socksio`"
    except (ValueError, httpx.InvalidURL):
        fault = "the proxy's address is not like http://HOST:PORT, https:// or socks5://"
    raise UnreachableError(f"{fault}. {proxy_note(url)}", "unreachable")


def _is_this_machine(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".") == "localhost"
    return address.is_loopback or address.is_unspecified


def _covers(entry: str, url: httpx.URL) -> bool:
    """An entry of NO_PROXY: *, a domain, an address or a network, perhaps with a port. Anything else covers nothing."""
    entry = entry.rpartition("://")[2].rstrip("/")
    if with_port := re.fullmatch(r"(\[.*]|[^:]*):([0-9]{1,5})", entry):
        if int(with_port[2]) != (url.port or {"https": 443}.get(url.scheme, 80)):
            return False
        entry = with_port[1]
    try:
        return ipaddress.ip_address(url.host) in ipaddress.ip_network(re.sub(r"[\[\]]", "", entry), strict=False)
    except ValueError:
        host, domain = f".{url.host.rstrip('.')}", entry.lstrip("*").strip(".")
        if entry.endswith("*"):  # as in 10.1.*
            return host.startswith(f".{entry[:-1]}")
        return bool(domain) and host.endswith(f".{domain}")
