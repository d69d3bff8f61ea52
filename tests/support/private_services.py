"""The private services that a process has started, as seen from outside the client."""

from contextlib import suppress

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families


def services_of(pid=None):
    """The running `mimocorr serve` commands among the children of a process."""
    found = set()
    for child in psutil.Process(pid).children():
        with suppress(psutil.Error):
            if any(word.endswith("/mimocorr") for word in child.cmdline()):
                found.add(child)
    return found


def url_of(service):
    """The address of a service, or None while it starts."""
    ports = [each.laddr.port for each in service.net_connections() if each.status == psutil.CONN_LISTEN]
    return f"http://127.0.0.1:{ports[0]}" if ports else None


def answers_of(service, route):
    """How many requests to a route the service has answered."""
    if (url := url_of(service)) is None:
        return 0
    families = text_string_to_metric_families(httpx.get(f"{url}/metrics", trust_env=False).text)
    samples = [sample for family in families for sample in family.samples if sample.name == "mimocorr_requests_total"]
    return sum(sample.value for sample in samples if sample.labels["route"] == route)


def has_ended(service):
    """Whether all its threads are gone. The main thread becomes a zombie first, while the others hold the sockets."""
    with suppress(psutil.NoSuchProcess):
        return service.status() == psutil.STATUS_ZOMBIE and service.num_threads() <= 1
    return True
