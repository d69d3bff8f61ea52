"""The service's work in this process, with warm tables and no HTTP, so that it compares with a library call."""

from typing import Any

from service.app import calm_collector
from service.cache.tiers import Cache, CacheView
from service.jobs import Body
from service.metrics import Metrics
from service.settings import Settings
from tests.support.calls import planned

calm_collector()
_TABLES = CacheView(Cache(Settings(redis_url=None), Metrics()))


def answer(route: str, body: Any) -> Body:
    """Parse, validate, compute and encode."""
    return planned(route, body)[1].run(_TABLES)
