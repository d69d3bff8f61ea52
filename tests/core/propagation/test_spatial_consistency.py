"""Spatial consistency: links change smoothly along the ground, and their distributions stay as they are."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ks_2samp, kstest

from core.numerics.keyed import keys_of
from core.numerics.lattice_fields import lattice_field_values
from core.propagation.tr38901.environments import ENVIRONMENTS
from core.propagation.tr38901.scenario import LinkEnds, Scenario
from core.propagation.tr38901.source import DrawnLinks
from harness.calls import arrays_of, call, ula

SITE = [{"x_m": 0, "y_m": 0}]


@pytest.mark.parametrize("direction", [0, 0.5, np.pi / 2])
def test_a_lattice_field_is_normal_and_falls_off_about_exponentially(direction):
    steps = np.array([0, 2, 5, 10, 20, 40, 80])
    keys = np.broadcast_to(keys_of(np.arange(4000))[:, None], (4000, len(steps)))
    values = lattice_field_values(keys, -30 + 7j + steps * np.exp(1j * direction), 20, 5)
    assert kstest(values[:, 3].ravel(), "norm").pvalue > 0.001
    assert_allclose((values[:, :1] * values).mean(axis=(0, 2)), np.exp(-steps / 20), atol=0.08)
    assert abs((values[..., 0] * values[..., 1]).mean()) < 0.04


def independent_links(kind, state, indoor, consistent, penetration="mixed", step=0):
    """Return 3,000 links of one geometry. Their sites are far apart, so they share no random field."""
    ones, sites = np.ones(3000), 5000.0 * np.arange(3000) + 0j
    offsets = (120 + 40j + step) * ones
    ends = LinkEnds(sites, 25 * ones, sites + offsets, 19.5 * ones, indoor & (ones > 0), offsets)
    return DrawnLinks(Scenario(ENVIRONMENTS[kind], 16, penetration, state, True, 1, 0.6, consistent), ends)


def statistics_of(links):
    (clusters,) = links.clusters.values()
    powers = clusters.powers
    mean_delay = (powers * clusters.delays_ns).sum(axis=1, keepdims=True)
    found = {
        "path loss": links.large_scale.path_loss_db.round(6),
        "clusters": (powers > 0).sum(axis=1),
        "first power": powers[:, 0],
        "second delay": clusters.delays_ns[:, 1] / links.large_scale.parameters["DS"],
        "delay spread": (powers * (clusters.delays_ns - mean_delay) ** 2).sum(axis=1) / mean_delay[:, 0] ** 2,
    }
    for arrival in (False, True):
        for name, angles in clusters.rays(arrival)._asdict().items():
            mean = (powers * np.exp(1j * np.radians(angles)).mean(axis=2)).sum(axis=1)
            found |= {f"{name} spread {arrival}": np.abs(mean), f"{name} mean {arrival}": np.angle(mean)}
    return found


@pytest.mark.parametrize(
    "case",
    [
        {"kind": "uma", "state": "always", "indoor": False},
        {"kind": "uma", "state": "always", "indoor": True},
        {"kind": "umi", "state": "never", "indoor": True, "penetration": "legacy"},
        {"kind": "rma", "state": "never", "indoor": False},
        {"kind": "indoor_open", "state": "always", "indoor": False},
    ],
)
def test_the_distributions_are_those_without_it(case):
    plain, smooth = (statistics_of(independent_links(consistent=each, **case)) for each in (False, True))
    assert not np.array_equal(plain["first power"], smooth["first power"])
    assert [name for name in plain if ks_2samp(plain[name], smooth[name]).pvalue < 1e-4] == []


@pytest.mark.parametrize(
    ("kind", "state", "indoor", "distance"),
    [("uma", "never", False, 50), ("umi", "always", False, 12), ("rma", "never", True, 15)],
)
def test_a_clusters_power_decorrelates_over_the_distance_of_the_table(kind, state, indoor, distance):
    def first_power(step):
        (clusters,) = independent_links(kind, state, indoor, True, "low", step).clusters.values()
        return np.log(clusters.powers[:, 0])

    correlations = [np.corrcoef(first_power(0), first_power(step * distance))[0, 1] for step in (0.25, 1, 5)]
    assert_allclose(correlations, np.exp([-0.25, -1, -5]), atol=0.1)


def track(kind, step, consistent=True, **user):
    users = [{"x_m": 30 + step * index, "y_m": 14, **user} for index in range(1500)]
    scenario = {"type": kind, "line_of_sight": "always", "spatial_consistency": consistent}
    found = arrays_of(
        "scenario/npz", {"scenario": scenario, "sectors": SITE, "users": users, "array": ula(4), "ms_array": ula(2)}
    )
    changes = [
        np.linalg.norm(np.diff(found[name][:, 0], axis=0), axis=(1, 2)) / found[name].shape[-1]
        for name in ("R_BS", "R_MS")
    ]
    return np.maximum(*changes), np.abs(np.diff(found["loss_db"][:, 0]))


@pytest.mark.parametrize(("kind", "indoor"), [("uma", False), ("uma", True), ("umi", True), ("indoor_open", False)])
def test_a_track_has_no_jump_where_clusters_change_their_order(kind, indoor):
    matrix_steps, loss_steps = track(kind, 0.01, indoor=indoor)
    assert matrix_steps.max() < 0.25
    assert np.quantile(loss_steps, 0.99) < 1.2
    assert np.median(track(kind, 0.01, consistent=False, indoor=indoor)[0]) > 3 * np.median(matrix_steps)


def test_every_site_sees_the_same_building_and_users_can_be_split():
    sectors = [{"x_m": -200, "y_m": 0}, {"x_m": 200, "y_m": 0}]
    users = [{"x_m": 0, "y_m": y, "indoor": True} for y in (0, 3, 90)]
    scenario = {"type": "uma", "line_of_sight": "never", "spatial_consistency": True}
    body = {"scenario": scenario, "sectors": sectors, "strongest": 2, "include": ["clusters"]}
    found = call("scenario", {**body, "users": users})["users"]
    losses = np.array([[link["path_loss_db"] for link in user["links"]] for user in found])
    assert_allclose(losses[:, 0], losses[:, 1])
    (alone,) = call("scenario", {**body, "users": users[1:2]})["users"]
    assert [link["link"] for link in alone["links"]] == [link["link"] for link in found[1]["links"]]


def test_a_network_has_the_same_consistent_links():
    body = {"scenario": {"type": "umi", "spatial_consistency": True}, "drop": {"users": 6, "radius_m": 90}}
    body |= {"sectors": SITE, "array": ula(2, pattern={"type": "tr38901"})}
    gains = [user["links"][0]["gain_db"] for user in call("scenario", body)["users"]]
    assert_allclose(call("network", body)["sweep"][0]["coupling_gain_db"], gains)
