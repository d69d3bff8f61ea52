"""The Python client against real services."""

import re
import runpy
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mimocorr
import service as served
from harness.calls import BEAM, cluster, custom, end, example_of, matrix, to_block, ula
from harness.servers import ROOT, Service, eventually, free_port
from mimocorr import Client, Refusal, ResultWarning, Unreachable
from mimocorr.values import MATRIX_FIELDS
from service.openapi import document
from service.routes import OPERATIONS, examples
from tests.support.known_field import KnownField
from tests.support.pattern_writers import cst_text, written

pytestmark = pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


def spectra(count):
    return [cluster(azimuth, 9) for azimuth in np.linspace(-80, 80, count)]


def test_the_methods_are_those_of_this_version():
    for name, source in runpy.run_path(ROOT / "clients/python/generate.py")["sources"](document()).items():
        assert (ROOT / "clients/python/mimocorr" / name).read_text() == source, "stale: run make openapi"
    assert mimocorr.__version__ == served.__version__


@pytest.mark.parametrize("path", document()["paths"])
def test_every_operation_has_a_method_that_answers_its_example(client, path):
    (operation,) = document()["paths"][path].values()
    method = getattr(client, re.sub("([A-Z])", r"_\1", operation["operationId"]).lower())
    if (route := OPERATIONS.get(path.removeprefix("/v1/"))) is None:
        found = method()
    elif route.reads_file:
        found = method((examples.SITE_TABLE if "sites" in path else examples.MSI).encode())
    else:
        found = method(**example_of(path.removeprefix("/v1/")))
    kind = method.__annotations__["return"]
    assert isinstance(found, getattr(kind, "__origin__", kind))


def test_arrays_go_in_and_come_out(client):
    places = np.array([[0, 0, 0], [0.1, 0.4, 0.2], [0, 0.9, -0.3]])
    found = client.correlation(bs=end({"type": "custom", "positions_wavelengths": places}, cluster(np.float32(25))))
    r = found.bs.matrix
    assert_array_equal(r, matrix(custom(places), cluster()))
    assert (found.ms, found.bs.eigenvalues, found.warnings) == (None, None, [])
    ours = client.mutual_information(bs_matrix=r, ms_matrix=np.eye(2, dtype=int), snr_db=np.arange(2))
    plain = client.mutual_information(bs_matrix=to_block(r), ms_matrix=to_block(np.eye(2)), snr_db=[0, 1])
    assert [point.mean_bits for point in ours.points] == [point.mean_bits for point in plain.points]
    link = {"bs_matrix": r, "ms_matrix": [[1]], "realizations": 4}
    assert_array_equal(client.channels(**link).channels, client.channels_npy(**link))


def test_what_a_file_gives_can_be_sent_back(client, tmp_path):
    (tmp_path / "port.txt").write_text(written(cst_text, KnownField(1)))
    found = client.read_pattern(tmp_path / "port.txt", step_deg=np.float64(10))
    assert found.field.theta.shape == found.pattern.samples_dbi.shape == (19, 36)
    powers = [
        client.correlation(bs=end(ula(1, **each))).bs.mean_power
        for each in ({"pattern": found.pattern}, {"fields": [found.field]})
    ]
    assert powers[0] == pytest.approx(powers[1], rel=0.02)


def test_warnings_are_warnings_and_a_refusal_names_its_field(client):
    for method in (client.correlation, client.correlation_npz):
        with pytest.warns(ResultWarning, match="^no_power") as caught:
            method(bs=end(ula(2), {"rays": []}))
        assert (caught[0].message.code, caught[0].filename) == ("no_power", __file__)
    with pytest.raises(Refusal, match="send a finite number") as refused:
        client.correlation(bs=end(ula(2, spacing_wavelengths=np.nan)))
    assert (refused.value.field, refused.value.status) == ("bs.array.spacing_wavelengths", 422)


@pytest.mark.parametrize("matrix", ["R.mat", [["a", "b"], ["c", "d"]], [{"x": 1}], [[1, 0], [0]]])
def test_what_is_no_matrix_is_named(client, matrix):
    with pytest.raises(ValueError, match=r"^ms_matrix: send a matrix of numbers"):
        client.mutual_information(bs_matrix=np.eye(2), ms_matrix=matrix, snr_db=[0])


def test_a_position_without_its_height_is_named(client):
    with pytest.raises(ValueError, match=r"^positions_wavelengths: a position has 2 numbers; send x, y and z"):
        client.correlation(bs=end({"type": "custom", "positions_wavelengths": [[0, 0], [0, 0.5]]}))


def test_a_matrix_of_objects_keeps_its_imaginary_part(client):
    matrix = np.array([[np.complex128(1), np.complex128(0.3 + 0.6j)], [np.complex128(0.3 - 0.6j), 1]], object)
    given, plain = (
        client.mutual_information(bs_matrix=each, ms_matrix=np.eye(2), snr_db=[10]).points[0].mean_bits
        for each in (matrix, matrix.astype(complex))
    )
    assert given == plain


def test_matrices_are_split_by_every_limit_and_keep_their_order():
    array, many = ula(6, pattern=BEAM), spectra(150)
    with (
        Service(max_spectra=25, max_body_bytes=2000, api_keys="sesame") as small,
        Client(small.url, "sesame") as client,
    ):
        assert_allclose(client.matrices(array, iter(many)), [matrix(array, each) for each in many], atol=1e-13)
        assert client.matrices(array, []).shape == (0, 6, 6)
        with pytest.warns(ResultWarning, match="no_power"):
            assert not client.matrices(array, [*many, {"rays": []}])[-1].any()
        with pytest.raises(Refusal) as refused:
            client.matrices(array, [*many[:77], {"azimuth": {"type": "gaussian"}}, *many])
        assert refused.value.field == "spectra.77.azimuth.spread_deg"
        with pytest.raises(Refusal, match="key"):
            Client(small.url, "wrong").limits()


def test_matrices_gives_factors_in_single_precision_and_says_what_a_rank_loses(client):
    array, many = ula(6, pattern=BEAM), spectra(70)
    whole = client.matrices(array, many, factor={}, precision="single")
    assert (whole.shape, whole.dtype) == ((70, 6, 6), np.complex64)
    assert_allclose(whole @ whole.conj().swapaxes(1, 2), [matrix(array, each) for each in many], atol=1e-5)
    with pytest.warns(ResultWarning, match=r"^factor_truncated: among the spectra .*rank") as caught:
        assert_allclose(client.matrices(array, many, factor={"rank": 1}), whole[..., :1], atol=1e-5)
    assert caught.pop(ResultWarning).filename == __file__


def test_generators_of_rays_outlast_a_part_that_is_halved():
    rays = [[{"azimuth_deg": first + step} for step in range(8)] for first in range(40)]
    with Service(max_body_bytes=2000) as small, Client(small.url) as client:
        found = client.matrices(ula(3), ({"rays": iter(each)} for each in rays))
        assert small.metric("refusals_total", kind="too-large") > 0
    assert_allclose(found, [matrix(ula(3), {"rays": each}) for each in rays], atol=1e-13)


@pytest.mark.parametrize("timeout", [None, float("inf"), 1e300])
def test_no_limit_on_the_time(service, timeout):
    with Client(service.url, timeout=timeout) as client:
        assert client.health().status == "ok"


@pytest.mark.parametrize("timeout", [0, -1, float("nan")])
def test_a_timeout_that_is_no_time_is_named(timeout):
    with pytest.raises(ValueError, match="timeout"):
        Client(timeout=timeout)


def test_a_replica_that_is_killed_midway_loses_nothing():
    array, many, requests = ula(8), spectra(400), []
    with Service(max_spectra=10) as first, Service(max_spectra=10) as second, Client([first.url, second.url]) as client:

        def kill_in_mid_answer(reply):
            requests.append(reply.url.port)
            if reply.url.port == second.port and requests.count(second.port) == 5:
                second.kill()

        client._connection.http.event_hooks["response"] = [kill_in_mid_answer]
        assert_allclose(client.matrices(array, many), [matrix(array, each) for each in many], atol=1e-13)
    assert 5 <= requests.count(second.port) < 10 < requests.count(first.port)


def test_a_busy_service_is_waited_for_as_long_as_it_asks(monkeypatch):
    slow = {**example_of("mutual-information"), "monte_carlo": {"realizations": 200_000}}
    users = [{"spectrum": each, "snr_db": 0} for each in spectra(30)]  # forecast as large, but quick
    waits, asked = [], threading.Event()
    with Service(queue_length=0) as busy, Client(busy.url) as client, ThreadPoolExecutor() as pool:
        with busy.open("mutual-information", slow):
            eventually(lambda: busy.metric("jobs", lane="large"))
            clock = type(
                "Clock", (), {"monotonic": lambda: 0, "sleep": lambda wait: (waits.append(wait), asked.wait())}
            )
            monkeypatch.setattr("mimocorr.connection.time", clock)
            answer = pool.submit(
                client.rzf_sinr, array={"type": "uca", "elements": 256, "radius_wavelengths": 2}, users=users
            )
            eventually(lambda: waits or answer.done())
        asked.set()
        assert len(answer.result().users) == 30
    assert waits[0] >= 2


def test_no_service_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("mimocorr.connection._FIRST_WAIT", 0.001)
    with pytest.raises(Unreachable, match="check that it runs"):
        Client(f"http://127.0.0.1:{free_port()}").limits()


def test_matrices_takes_columns_and_a_tolerance_and_names_a_bad_value_among_all(service):
    array, means = ula(3, pattern={"type": "tr38901"}), np.linspace(-60, 70, 100)
    with Client(service.url) as client:
        listed = client.matrices(array, [cluster(mean) for mean in means])
        for vary in ({"azimuth.mean_deg": means}, [{"field": "azimuth.mean_deg", "values": means}]):
            assert abs(client.matrices(array, spectrum=cluster(), vary=vary, tolerance=1e-4) - listed).max() < 1e-4
        with pytest.raises(Refusal, match=r"vary\.0\.values\.77"):
            client.matrices(array, spectrum=cluster(), vary={"azimuth.kappa": np.where(np.arange(100) == 77, -1, 5)})
        with pytest.raises(ValueError, match="one length"):
            client.matrices(array, spectrum=cluster(), vary={"azimuth.kappa": [1], "azimuth.mean_deg": [1, 2]})


def test_both_clients_know_every_field_that_holds_a_matrix():
    schemas = document()["components"]["schemas"]
    blocks = (schema["properties"].items() for name, schema in schemas.items() if hasattr(mimocorr.blocks, name))
    expected = {name for fields in blocks for name, field in fields if field.get("$ref", "").endswith("/Matrix")}
    in_matlab = re.search(r"strcmp\(name, \{('matrix'.*?)\}", (ROOT / "clients/matlab/mimocorr.m").read_text(), re.S)
    assert MATRIX_FIELDS == expected == set(re.findall(r"\w+", in_matlab[1]))


def test_a_mean_weights_and_columns_go_in_as_numpy(client):
    mean = np.array([[1j, 2]])
    assert_array_equal(client.link(bs_matrix=np.eye(2), ms_matrix=1, mean_matrix=mean).mean, mean)
    found = client.batch(array=ula(2, weights=mean[0]), spectrum=cluster(), vary={"azimuth.mean_deg": np.arange(2)})
    assert_allclose(found.results[1].matrix, mean @ matrix(ula(2), cluster(1)) @ mean.conj().T)


def test_a_result_is_a_mapping_with_a_short_repr(client):
    found = client.batch(array=ula(64), spectra=spectra(50))
    first = found.results[0]
    assert list(found) == ["results", "warnings"]
    assert ("ports" in first, "eigenvalues" in first, first.get("eigenvalues"), first.eigenvalues) == (1, 0, None, None)
    plain = found.to_dict()["results"][0]
    assert (type(plain), plain["ports"], plain["matrix"] is first.matrix) == (dict, 64, True)
    assert repr(found) == "BatchResult(results=[50 × Correlation], warnings=[])"
    assert repr(first).endswith("matrix=<complex128 64 × 64>)")
    assert "mean_bits=" in repr(client.mutual_information(bs_matrix=np.eye(2), ms_matrix=1, snr_db=[0]))
    assert np.array(found.results)[3] is found.results[3]
    assert found.results.index(found.results[3]) == 3
    assert len(set(found.results)) == 50


def test_matrices_and_a_study_need_no_standard_error(client, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert_array_equal(client.matrices(ula(3), [cluster()])[0], matrix(ula(3), cluster()))
    with warnings.catch_warnings(action="ignore"):
        assert len(client.study(drops=2, **example_of("network")).seeds) == 2
