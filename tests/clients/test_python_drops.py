"""The Python client splits a drop of any size, and joins the answers."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import arrays_of, ula, upa
from harness.servers import Service
from mimocorr import Client, Refusal, ResultWarning

pytestmark = pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")

NETWORK = {
    "scenario": {"type": "umi", "seed": 4, "spatial_consistency": True},
    "hexagonal": {"rings": 1, "site_distance_m": 200},
    "array": upa(2, 2, pattern={"type": "tr38901"}, orientation={"downtilt_deg": 7}),
    "ms_array": ula(2),
    "strongest": 2,
}
PLACES = np.random.default_rng(1).uniform(40, 90, (45, 2))
LISTED = [{"x_m": x, "y_m": y, "bearing_deg": 7 * x, "speed_kmh": y} for x, y in PLACES.tolist()]
GRID = {"symbols": 2, "symbol_period_us": 500, "speed_kmh": 30}


@pytest.fixture(scope="module")
def small():
    with Service(max_users=20, max_response_bytes=40_000, max_body_bytes=1500) as service:
        yield service


@pytest.mark.parametrize("users", [{"users": LISTED}, {"drop": {"users": 45, "seed": 3, "first_user": 6}}])
@pytest.mark.parametrize(
    ("method", "route", "fields"),
    [
        ("drop_matrices", "scenario/npz", {}),
        ("drop_matrices", "scenario/npz", {"factor": {"rank": 2}, "precision": "single"}),
        ("drop_channels", "scenario/channels/npz", {**GRID, "subcarriers": 3, "subcarrier_spacing_khz": 900}),
        ("drop_channels", "scenario/channels/npz", {**GRID, "domain": "delay"}),
    ],
)
def test_a_drop_past_the_limits_is_the_file_of_one_request(small, users, method, route, fields):
    request = {**NETWORK, **users, **fields}
    assert small.post(route, request).status_code in (413, 422)
    with Client(small.url) as client:
        found = getattr(client, method)(**request)
    expected = arrays_of(route, request)
    assert {name: each.dtype for name, each in found.items()} == {name: each.dtype for name, each in expected.items()}
    for name, array in expected.items():
        assert_allclose(found[name], array, atol=1e-5 if "precision" in fields else 1e-11, err_msg=name)


def test_a_refusal_counts_the_users_of_the_whole_drop(small):
    users = [*LISTED[:33], {"x_m": 50, "y_m": 50, "speed_kmh": -1}, *LISTED[33:]]
    with Client(small.url) as client, pytest.raises(Refusal) as refused:
        client.drop_channels(**NETWORK, users=users)
    assert refused.value.field == "users.33.speed_kmh"


@pytest.mark.parametrize(
    ("users", "field"),
    [({"drop": {"users": 2.5}}, "drop.users"), ({"drop": {"users": 0}}, "drop.users"), ({"users": []}, "users")],
)
def test_users_that_cannot_be_split_get_the_services_own_refusal(small, users, field):
    with Client(small.url) as client, pytest.raises(Refusal) as refused:
        client.drop_matrices(**NETWORK, **users)
    assert refused.value.field == field


def test_a_grid_that_is_too_large_for_one_user_says_what_to_split(small):
    with Client(small.url) as client, pytest.raises(Refusal, match="start_us"):
        client.drop_channels(**NETWORK, users=LISTED, symbols=1000, symbol_period_us=1)


def with_code(caught, code):
    """The garbage collector may add warnings of other categories, about what earlier tests have left."""
    return [each for each in caught if each.category is ResultWarning and each.message.code == code]


def test_a_warning_comes_once_with_its_message(small):
    crossed = ula(1, polarization={"slants_deg": [45, -45]})
    with Client(small.url) as client, pytest.warns(ResultWarning) as caught:
        client.drop_matrices(**{**NETWORK, "array": crossed, "ms_array": crossed}, drop={"users": 45})
    (warning,) = with_code(caught, "kronecker_model")
    assert "/v1/scenario/channels" in str(warning.message)
    assert warning.filename == __file__


def test_the_warning_of_a_low_rank_has_the_worst_factor_of_each_end(small):
    request = {**NETWORK, "ms_array": ula(4), "drop": {"users": 45}}
    with Client(small.url) as client, pytest.warns(ResultWarning) as caught:
        client.drop_matrices(**request, factor={"rank": 1})
    (text,) = (str(each.message) for each in with_code(caught, "factor_truncated"))
    whole = arrays_of("scenario/npz", {**request, "factor": {}})
    for end in ("BS", "MS"):
        powers = (abs(whole[f"F_{end}"]) ** 2).sum(axis=-2)
        assert re.search(rf"keeps only {(powers[..., 0] / powers.sum(axis=-1)).min():.2%} of .*R_{end}", text)
