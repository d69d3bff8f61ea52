"""`Client.local(executor=...)` on a real Dask cluster on loopback, and on the standard library's executors."""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import distributed
import numpy as np
import psutil
import pytest
from numpy.testing import assert_array_equal

from harness.calls import cluster, ula, upa
from harness.servers import eventually
from mimocorr import Client, Refusal, ResultWarning, Unreachable
from service.routes.examples import MSI
from tests.support.private_services import answers_of, has_ended, services_of

pytestmark = pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")

STUDY = {
    "array": ula(4, pattern={"type": "tr38901", "subarray_elements": 6}),
    "scenario": {"type": "umi"},
    "hexagonal": {"rings": 0, "site_distance_m": 200},
    "drop": {"users": 9},
    "downtilts_deg": [4, 9, 14],
    "simulate": {"standard_error_bits": 0.1},
}
BATCH = {
    "array": upa(2, 3, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 7}),
    "spectrum": cluster(0, 9, 95, 4),
    "vary": {"azimuth.mean_deg": np.linspace(-70, 50, 4000)},  # so many are interpolated, which depends on the parts
    "tolerance": 1e-3,
}
DROP = {"scenario": {"type": "uma"}, "hexagonal": {"rings": 0, "site_distance_m": 500}, "drop": {"users": 300}}


@pytest.fixture
def one_machine(service):
    with Client(service.url) as client:
        yield client


def rates_of(study):
    return [point.rates_bits for point in study.sweep]


def test_dask_shares_each_call_among_its_workers_and_outlasts_one_that_is_killed(one_machine):
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as machines, distributed.Client(machines) as dask:
        with pytest.raises(TypeError, match="get_executor"):
            Client.local(executor=dask)
        client = Client.local(executor=dask.get_executor())
        workers = [nanny.pid for nanny in machines.workers.values()]
        assert not any(map(services_of, workers))

        expected = rates_of(one_machine.study(drops=6, **STUDY))
        assert_array_equal(rates_of(client.study(drops=6, **STUDY)), expected)
        assert_array_equal(client.matrices(**BATCH), one_machine.matrices(**BATCH))
        for method, more in (("drop_matrices", {}), ("drop_channels", {"domain": "delay"})):
            found, wanted = (getattr(each, method)(array=ula(2), **DROP, **more) for each in (client, one_machine))
            np.testing.assert_equal(found, wanted)
        (victim,), (survivor,) = map(services_of, workers)
        for route in ("/v1/network", "/v1/correlation/batch/npy", "/v1/scenario/npz", "/v1/scenario/channels/npz"):
            assert answers_of(victim, route) > 0 < answers_of(survivor, route)

        victim.suspend()  # its worker then holds a request of the study until it is killed
        with ThreadPoolExecutor(1) as caller:
            answered = answers_of(survivor, "/v1/network")
            study = caller.submit(client.study, drops=6, **STUDY)
            eventually(lambda: answers_of(survivor, "/v1/network") > answered + 2)
            assert not study.done()
            psutil.Process(workers[0]).kill()
            victim.resume()
            assert_array_equal(rates_of(study.result()), expected)
        eventually(lambda: has_ended(victim))
    eventually(lambda: has_ended(survivor))


def test_a_process_pool_carries_files_warnings_and_refusals_and_halves_at_a_limit(one_machine, monkeypatch):
    monkeypatch.setenv("MIMOCORR_MAX_BODY_BYTES", "3000")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool, Client.local(executor=pool) as client:
        spectra = [cluster(mean) for mean in range(40)]
        np.testing.assert_allclose(client.matrices(ula(3), spectra), one_machine.matrices(ula(3), spectra), atol=1e-13)
        with pytest.raises(Refusal, match=r"spectra\.37\.azimuth"):
            client.matrices(ula(3), [*spectra[:37], cluster(0, -1)])
        assert client.read_pattern(MSI.encode(), gain_dbi=3).pattern.gain_dbi == 3
        with pytest.warns(ResultWarning, match="factor_truncated"):
            client.matrices(ula(8), spectra[:1], factor={"rank": 1})
        assert client.limits().threads == 1
    with pytest.raises(RuntimeError, match="closed"):
        client.health()


def test_a_worker_whose_service_has_ended_starts_another_and_stops_it_at_its_own_end():
    with ThreadPoolExecutor(1) as pool:
        client = Client.local(executor=pool)
        client.health()
        (first,) = services_of()
        first.suspend()
        with pytest.raises(Unreachable, match="worker on"):
            Client.local(0.1, executor=pool).health()
        first.kill()
        eventually(lambda: has_ended(first))
        assert client.health().status == "ok"
        (second,) = services_of()
    eventually(lambda: has_ended(second))


def test_a_failure_is_not_tried_again_and_withdraws_the_requests_that_wait(monkeypatch):
    monkeypatch.setenv("MIMOCORR_MAX_PORTS", "many")
    submitted, resume = [], threading.Event()

    class HoldsAllButTheFirst(ThreadPoolExecutor):
        def submit(self, *arguments):
            submitted.append(super().submit(*arguments))
            super().submit(resume.wait)
            return submitted[-1]

    with HoldsAllButTheFirst(1) as pool:
        try:
            with pytest.raises(Unreachable, match="MIMOCORR_MAX_PORTS"):
                Client.local(executor=pool).study(drops=2, **STUDY)
        finally:
            resume.set()
    assert [each.cancelled() for each in submitted] == [False] + [True] * 5


def test_a_drop_is_cut_for_many_workers_unless_the_caller_says_how_few_there_are():
    paths = []

    class Counting(ThreadPoolExecutor):
        def submit(self, function, path, *arguments):
            paths.append(path)
            return super().submit(function, path, *arguments)

    drop = DROP | {"drop": {"users": 1 + 20 * 32}}  # the first user goes alone
    with Counting(1) as pool:
        with pytest.raises(TypeError, match="executor="):
            Client.local(pool)
        for in_flight, parts in ((None, 20), (1, 4)):
            paths.clear()
            Client.local(executor=pool).drop_matrices(in_flight=in_flight, **drop)
            assert paths.count("/v1/scenario/npz") == 1 + parts
