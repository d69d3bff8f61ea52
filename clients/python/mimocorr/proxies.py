"""This module finds the proxy that the environment names for each address of the service.

httpx would set up every proxy and every exception in the environment at once, and fail on any that it cannot read, even
if the service needs none of them.
"""

import ipaddress
import urllib.request
from collections.abc import Iterable

import httpx


def _is_this_machine(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified


def _is_exempt(url: httpx.URL, entry: str) -> bool:
    """Return whether an entry of no_proxy covers the URL: a star, a range of addresses, or a domain and any port."""
    try:
        return ipaddress.ip_address(url.host) in ipaddress.ip_network(entry.strip("[]"), strict=False)
    except ValueError:
        scheme, _, domain = entry.lower().rpartition("://")
    names = (url.host, url.netloc.decode())
    is_in_domain = any(f".{name}".endswith(f".{domain.lstrip('*.')}") for name in names)
    return domain == "*" or (scheme in ("", "all", url.scheme) and is_in_domain)


def _proxy_for(url: httpx.URL) -> httpx.HTTPTransport | None:
    proxies = urllib.request.getproxies()
    proxy = proxies.get(url.scheme) or proxies.get("all")
    exemptions = proxies.get("no", "").replace(",", " ").split()
    if not proxy or _is_this_machine(url.host) or any(_is_exempt(url, entry) for entry in exemptions):
        return None
    try:
        return httpx.HTTPTransport(proxy=proxy if "://" in proxy else f"http://{proxy}")
    except (ValueError, httpx.InvalidURL):  # their messages would show the proxy's password
        raise ValueError(
            f"the proxy in {url.scheme}_proxy or all_proxy cannot be used; "
            f"write it as http://, https:// or socks5://host:port, or add {url.host} to no_proxy"
        ) from None


def proxy_mounts(urls: Iterable[str]) -> dict[str, httpx.HTTPTransport | None]:
    """Return httpx's `mounts` for these URLs, with None for those that are reached directly."""
    usable = (url for url in map(httpx.URL, urls) if url.scheme in ("http", "https") and url.host)
    return {f"{url.scheme}://{url.netloc.decode()}": _proxy_for(url) for url in usable}
