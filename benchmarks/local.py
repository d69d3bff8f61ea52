"""The service's work in this process, with warm tables and no HTTP, so that it compares with a library call."""

import json
from typing import Any

from harness.calls import answered
from service.app import tune_memory
from service.cache.tiers import Cache, CacheView
from service.http.metrics import Metrics
from service.settings import Settings

tune_memory()
TABLES = CacheView(Cache(Settings(redis_url=None), Metrics()))


def answer(route: str, body: Any) -> bytes:
    """Parse, validate, compute and encode."""
    return answered(route, body, tables=TABLES)


def result(route: str, body: Any) -> Any:
    return json.loads(answer(route, body))
