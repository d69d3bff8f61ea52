"""The cache within one process: its bound, its keys and its entries."""

import copy
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from api_schemas.status import LimitValues
from core.work import Work
from harness.calls import JSON_ROUTES, example_of, planned
from service.cache.entries import pack, unpack
from service.cache.keys import code_version, result_key
from service.cache.tiers import Cache, CacheView
from service.http.metrics import Metrics
from service.http.problems import Refusal
from service.routes import OPERATIONS
from service.settings import Settings


def view(**settings):
    return CacheView(Cache(Settings(redis_url=None, **settings), Metrics()))


def test_the_least_recently_used_tables_go_when_the_bytes_run_out():
    cache, built = view(table_cache_bytes=20_000), []
    for key in b"abacab":
        cache.table("t", bytes([key]), Work(), lambda key=key: built.append(chr(key)) or np.zeros(1000))
    assert "".join(built) == "abcb"
    assert cache.table("t", b"too large to keep", Work(), lambda: np.ones(10**5)).all()


def test_concurrent_misses_build_once_and_a_failed_builder_hands_over():
    cache, builds, everyone = view(), [], threading.Barrier(8)

    def build():
        builds.append(None)
        threading.Event().wait(0.1)
        if len(builds) == 1:
            raise InterruptedError
        return np.arange(3.0)

    def ask():
        everyone.wait()
        return cache.table("t", b"", Work(), build)

    with ThreadPoolExecutor(8) as threads:
        futures = [threads.submit(ask) for _ in range(8)]
    assert len(builds) == 2
    assert [future.result().tolist() for future in futures if not future.exception()] == [[0, 1, 2]] * 7


@pytest.mark.parametrize("array", [np.arange(6.0).reshape(2, 3), np.arange(4.0), np.frombuffer(b"text", np.uint8)])
def test_an_entry_survives_whole_or_not_at_all(array):
    entry = pack("key", array)
    np.testing.assert_array_equal(unpack("key", entry), array, strict=True)
    flipped = [entry[:at] + bytes([entry[at] ^ 1]) + entry[at + 1 :] for at in range(len(entry))]
    assert all(unpack("key", bad) is None for bad in [*flipped, entry[:-1], entry + b"\0", b"", pickle.dumps(array)])
    assert unpack("another key", entry) is None


def variations(node):
    """The request with one value changed, for each value in turn."""
    for step, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            others = variations(value)
        elif isinstance(value, str):
            others = ["gaussian", "z", "angle", "eigenvalues", "waterfilling", "tr38901_uma"]
        else:
            others = [not value] if isinstance(value, bool) else [value + 1 if isinstance(value, int) else value + 1e-9]
        for other in others:
            changed = copy.copy(node)
            changed[step] = other
            yield changed


@pytest.mark.parametrize("route", JSON_ROUTES)
def test_changing_any_field_changes_the_key(route):
    operation = OPERATIONS[route]
    simulated = {"monte_carlo": {}} if "monte_carlo" in operation.request_model.model_fields else {}
    request = planned(route, {**example_of(route), **simulated})[0]
    explicit = request.model_dump(exclude_none=True)
    settings = Settings()
    keys = [result_key(operation.path, request, settings), result_key("/another", request, settings)]
    assert result_key(operation.path, planned(route, dict(reversed(explicit.items())))[0], settings) == keys[0]
    for changed in variations(explicit):
        try:
            keys.append(result_key(operation.path, planned(route, changed)[0], settings))
        except Refusal:
            continue
    assert len(set(keys)) == len(keys) > 10
    assert code_version() in keys[0]


def test_the_key_changes_with_each_limit_and_not_with_how_the_process_runs():
    request = planned("scf", example_of("scf"))[0]

    def key(**settings):
        return result_key("/v1/scf", request, Settings(**settings))

    assert key() not in {key(**{name: 7}) for name in (*LimitValues.model_fields, "blas_threads")}
    assert key() == key(log_level="error", queue_length=1, api_keys="secret")
