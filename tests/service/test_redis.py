"""The service in front of a real Redis, healthy and not. The benchmark measures the delays."""

import itertools
import pickle
import select
import socket
import socketserver
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from harness.calls import call, cluster, end, to_complex, ula
from harness.servers import Service, eventually, free_port
from service.cache.shared import SharedCache
from service.http.metrics import Metrics
from service.settings import Settings
from tests.support.known_field import KnownField

_serial = itertools.count(1)


def tabled(azimuth=25):
    """A request with tables that are worth sharing, and a result that is too."""
    return {"bs": end(ula(60), cluster(azimuth), series_terms=100), "include": ["first_column"]}


def assert_right(service, request=None):
    request = request or tabled(next(_serial))
    found, expected = (
        answer["bs"]["first_column"]
        for answer in (service.answer("correlation", request), call("correlation", request))
    )
    assert abs(to_complex(found) - to_complex(expected)).max() < 1e-14


def kinds(redis):
    return {key.split(b":")[2].decode() for key in redis.client.keys("mimocorr:*")}


def state(service):
    return service.http.get("/readyz").raise_for_status().json()["redis"]


def said(service, words):
    return sum(words in line["message"] for line in service.log())


@pytest.fixture
def forgetful(redis):
    """A service that keeps nothing itself, so that every request goes to Redis."""
    with Service(redis_url=redis.url, table_cache_bytes=0, result_cache_bytes=0) as running:
        yield running
        assert "hunter2" not in running.log_path.read_text()


def fill(service, redis, request=None):
    """Ask until Redis holds something; on a loaded machine a slow read may have paused its use."""
    eventually(lambda: assert_right(service, request) or {"legendre", "result"} <= kinds(redis))


def test_a_second_replica_fetches_the_tables_of_real_antennas(redis):
    fields = {"type": "custom", "fields": [KnownField(seed).block(15) for seed in (0, 1)]}
    arrays = [{**each, "orientation": {"downtilt_deg": 7}} for each in (fields, ula(8, pattern={"type": "tr38901"}))]
    with Service(redis_url=redis.url) as first, Service(redis_url=redis.url) as second:
        for array in arrays:
            first.answer("correlation/batch", {"array": array, "spectra": [cluster(10)] * 4})
        built = [first.metric("tables_built_total", table=name) for name in ("fields", "gain")]
        eventually(
            lambda: all(
                len(redis.client.keys(f"*:{n}:" + "?" * 64)) == count
                for n, count in zip(("fields", "gain"), built, strict=True)
            )
        )
        for array in arrays:
            second.answer("correlation/batch", {"array": array, "spectra": [cluster(11)] * 4})
        assert min(built) > 0
        assert second.metric("cache_lookups_total", tier="redis", content="table", outcome="hit") >= 2
        assert second.metric("tables_built_total", table="fields") == 0


def test_without_redis_the_service_says_so(service):
    assert state(service) == "not_configured"


def test_a_new_replica_starts_warm(redis, forgetful):
    fill(forgetful, redis, tabled())
    assert all(redis.client.ttl(key) > 0 for key in redis.client.scan_iter())
    with Service(redis_url=redis.url) as replica:
        assert_right(replica, tabled())
        assert replica.metric("cache_lookups_total", tier="redis", content="result", outcome="hit") == 1
        assert_right(replica, tabled(-26))
        assert replica.metric("cache_lookups_total", tier="redis", content="table", outcome="hit") >= 1
        assert replica.metric("tables_built_total", table="legendre") == 0


def test_cheap_work_never_goes_to_redis(redis, forgetful):
    assert_right(forgetful, {"bs": end(ula(64)), "include": ["first_column"]})
    assert (forgetful.metric("cache_lookups_total", tier="redis"), redis.client.dbsize()) == (0, 0)


@pytest.mark.parametrize(("fail", "recover"), [("kill", "start"), ("hang", "resume")])
def test_a_dead_or_hung_server_is_left_alone_and_taken_back(redis, forgetful, fail, recover):
    fill(forgetful, redis)
    getattr(redis, fail)()
    for _ in range(4):
        assert_right(forgetful)
    assert (state(forgetful), said(forgetful, "unreachable")) == ("unreachable", 1)
    getattr(redis, recover)()
    eventually(lambda: state(forgetful) == "reachable")
    redis.client.flushall()
    fill(forgetful, redis)
    assert said(forgetful, "reachable again") == 1


def test_a_restart_between_requests(redis, forgetful):
    fill(forgetful, redis)
    redis.kill()
    redis.start()
    fill(forgetful, redis)
    assert state(forgetful) == "reachable"


def test_a_full_server_is_logged_once_and_written_to_again(redis, forgetful):
    redis.client.config_set("maxmemory", 1)
    eventually(lambda: assert_right(forgetful) or forgetful.metric("redis_faults_total") >= 2)
    assert said(forgetful, "refuses writes") == 1
    redis.client.config_set("maxmemory", 0)
    fill(forgetful, redis)
    eventually(lambda: said(forgetful, "takes writes again") == 1)


DAMAGE = {
    "flipped": lambda client, key: client.setrange(key, 40, b"\xff" * 8),
    "cut": lambda client, key: client.set(key, client.get(key)[:-8]),
    "pickle": lambda client, key: client.set(key, pickle.dumps([1.0])),
    "another type": lambda client, key: (client.delete(key), client.rpush(key, "x")),
    "another key's": lambda client, key: client.set(key, client.get(min(set(client.keys()) - {key}))),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damaged_and_foreign_values_are_misses_and_are_replaced(redis, forgetful, name):
    fill(forgetful, redis, tabled())
    (result,) = redis.client.keys("*:result:*")
    sound = redis.client.get(result)
    for key in sorted(redis.client.keys(), key=lambda key: key != result):
        DAMAGE[name](redis.client, key)
    eventually(lambda: assert_right(forgetful, tabled()) or redis.client.mget(result) == [sound])


class NotRedis(socketserver.BaseRequestHandler):
    def handle(self):
        self.request.sendall(b"$abc\r\nHTTP/1.1 400 Bad Request\r\n\r\n")


def test_a_wrong_password_no_server_and_another_kind_of_server(redis):
    with socketserver.TCPServer(("127.0.0.1", 0), NotRedis) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        for port in (redis.port, free_port(), other.server_address[1]):
            with Service(redis_url=f"redis://:mistaken@127.0.0.1:{port}") as service:
                assert_right(service)
                assert state(service) == "unreachable"
                assert "mistaken" not in service.log_path.read_text()
        other.shutdown()


def test_reads_go_on_after_a_failed_snapshot(redis, forgetful):
    fill(forgetful, redis, tabled())
    (Path(redis.folder.name) / "dump.rdb").mkdir()  # the snapshot cannot take this place
    redis.client.config_set("save", "3600 1")
    redis.client.bgsave()
    eventually(lambda: redis.client.info("persistence")["rdb_last_bgsave_status"] == "err")
    assert state(forgetful) == "reachable"
    assert_right(forgetful, tabled())
    assert forgetful.metric("cache_lookups_total", tier="redis", content="result", outcome="hit") >= 1


def test_an_account_needs_only_get_and_set(redis):
    redis.client.execute_command("ACL", "SETUSER", "cache", "on", ">word", "~mimocorr:*", "+get", "+set")
    with Service(redis_url=f"redis://cache:word@127.0.0.1:{redis.port}", result_cache_bytes=0) as service:
        fill(service, redis, tabled())
        assert_right(service, tabled())
        assert service.metric("cache_lookups_total", tier="redis", content="result", outcome="hit") >= 1
        assert state(service) == "reachable"


def test_a_large_table_on_a_slow_link_is_a_miss_or_a_hit_but_no_fault(redis):
    class SlowLink(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", redis.port)) as server:
                other = {self.request: server, server: self.request}
                while data := (source := select.select(list(other), [], [])[0][0]).recv(2**18):
                    time.sleep(len(data) / 30e6)
                    other[source].sendall(data)

    table = np.random.default_rng(0).random(2**22)
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), SlowLink) as link:
        threading.Thread(target=link.serve_forever, daemon=True).start()
        metrics = Metrics()
        shared = SharedCache(redis.url.replace(str(redis.port), str(link.server_address[1])), metrics)
        try:
            shared.put("mimocorr:table", table)
            eventually(lambda: redis.client.exists("mimocorr:table"))
            assert shared.get("mimocorr:table", 0.5) is None  # 34 MB take over a second
            np.testing.assert_array_equal(shared.get("mimocorr:table", 0.5, worth_seconds=60), table)
            assert metrics.registry.get_sample_value("mimocorr_redis_faults_total") == 0
        finally:
            shared.close()
            link.shutdown()


@pytest.mark.parametrize(
    "url",
    [
        "redis://host?ssl=false",
        "redis://:/hunter2@host:6379/0",
        "redis://:12#hunter2@host",
        "redis://:?hunter2@host",
        "redis://host,password=hunter2",
        "redis://host:6379,password=hunter2",
    ],
)
def test_a_url_that_would_be_misread_is_refused_without_being_quoted(url):
    with pytest.raises(ValueError, match="redis") as refused:
        Settings(redis_url=url)
    assert "hunter2" not in str(refused.value)


@pytest.mark.parametrize(
    "url", ["redis://:%2Fa@my_host:1/2", "rediss://[::1]?ssl_cert_reqs=none", "unix:///run/r.sock?db=1"]
)
def test_sound_urls_are_taken(url):
    assert Settings(redis_url=url).redis_url.get_secret_value() == url


def test_a_replica_does_not_take_the_result_of_one_with_another_work_limit(redis):
    """The work limit sets the most draws of `simulate`, and this target is out of reach of the lower limit."""
    users = [{"spectrum": cluster(azimuth), "snr_db": 10} for azimuth in (-30, 0, 20)]
    request = {"array": ula(8), "users": users, "simulate": {"standard_error_bits": 0.0015}}
    with Service(redis_url=redis.url, max_work_seconds=0.5) as hurried:
        cut_short = hurried.answer("rzf-sinr", request)
        eventually(lambda: hurried.answer("rzf-sinr", request) and "result" in kinds(redis))
    with Service(redis_url=redis.url) as patient:
        assert patient.answer("rzf-sinr", request)["simulation"]["standard_error_bits"] <= 0.0015
    assert cut_short["simulation"]["standard_error_bits"] > 0.0015
