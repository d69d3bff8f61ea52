"""This module does the service's work in this process, with warm tables and no HTTP, for comparison with a library
call."""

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
    """Return the bytes of a route's answer, after parsing, validating, computing and encoding."""
    return answered(route, body, tables=TABLES)


def result(route: str, body: Any) -> Any:
    return json.loads(answer(route, body))
