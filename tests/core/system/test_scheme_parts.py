"""Pilots, serving sectors, beams and the two optimisers, each against its definition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.numerics.arrays import summed_outer_products
from core.system.association import Association
from core.system.beamforming import rzf_vectors
from core.system.cooperation import PROCESSINGS, Cooperation
from core.system.coupling import Coupling
from core.system.pilots import assign_pilots
from core.system.power_control.schemes import OPTIMISERS
from harness.plain_system import max_min_factors, max_product_factors
from tests.support.small_network import complex_normal

GAINS = np.array([[9.0, 1, 0, 4, 2], [2, 8, 0, 4, 2], [2, 0, 7, 0, 6]])
CELLULAR = Association.strongest(GAINS)


@pytest.mark.parametrize(
    ("count", "pilots"), [(1, [0] * 5), (2, [0, 1, 1, 1, 0]), (3, [0, 1, 2, 2, 1]), (2**31, range(5))]
)
def test_a_user_takes_an_unused_pilot_or_the_one_that_its_sector_hears_least(count, pilots):
    assert assign_pilots(CELLULAR.own_sector, GAINS, count).tolist() == list(pilots)


@pytest.mark.parametrize(
    ("strongest", "served"),
    [
        (2, [[0, 1, 3, 4], [0, 1, 3], [2, 4]]),
        (9, [[0, 1, 3, 4], [0, 1, 3, 4], [0, 2, 4]]),
        (None, [[0, 3], [0, 1], [2, 4]]),
    ],
)
def test_the_strongest_sectors_join_the_first_of_equals_and_none_without_gain(strongest, served):
    association = Cooperation(PROCESSINGS["local"], strongest).extended(CELLULAR, np.array([0, 1, 1, 1, 0]))
    assert [users.tolist() for users in association.served_users.values()] == served


@pytest.mark.parametrize("loading", [0.7, 1e-11])
@pytest.mark.parametrize("users", [3, 7])
def test_rzf_gives_the_first_beams_in_either_dimension(users, loading):
    estimates = complex_normal(np.random.default_rng(2), 2, 5, users)
    assert_allclose(summed_outer_products(estimates.mT), estimates @ estimates.conj().mT, atol=1e-14)
    vectors = rzf_vectors(estimates, loading, beams=2)
    assert_allclose(estimates @ (estimates.conj().mT @ vectors) + loading * vectors, estimates[..., :2], atol=1e-12)


def random_coupling(rng, users, decades):
    """An uplink or a downlink with cooperation, in which some users do not hear each other."""
    signal = 10 ** (rng.uniform(-decades, decades) + decades / 2 * rng.normal(size=users))
    relative = 10 ** rng.uniform(-4, 0, (users, users)) * (rng.random((users, users)) < 0.6)
    if rng.random() < 0.5:
        return Coupling(np.ones(users), signal, relative * signal, np.eye(users))
    loads = rng.random((3, users)) ** 4
    return Coupling(np.ones(users), signal, relative * signal[:, None], loads / loads.sum(axis=1).max())


@pytest.mark.parametrize(("name", "reference"), [("max_min", max_min_factors), ("max_product", max_product_factors)])
@pytest.mark.parametrize("seed", range(6))
def test_an_optimiser_finds_the_optimum_and_follows_a_small_change(name, reference, seed):
    rng = np.random.default_rng(seed)
    coupling = random_coupling(rng, 5, decades=2)
    factors = OPTIMISERS[name].solved(coupling)
    assert_allclose(factors(coupling), reference(*coupling[1:]), rtol=1e-3)
    nearby = Coupling(*(each * (1 + 1e-3 * rng.normal(size=each.shape)) for each in coupling))
    change = np.log(OPTIMISERS[name].solved(nearby)(nearby) / factors(coupling))
    assert_allclose(np.log(factors(nearby) / factors(coupling)), change, atol=0.03 * abs(change).max())


@pytest.mark.parametrize("seed", range(40))
def test_the_optimisers_keep_every_limit_and_cannot_be_bettered_at_any_snr(seed):
    rng = np.random.default_rng(seed)
    coupling = random_coupling(rng, int(rng.integers(1, 30)), decades=6)
    fair, product = (
        coupling.scaled(OPTIMISERS[name].solved(coupling)(coupling)) for name in ("max_min", "max_product")
    )
    assert_allclose([fair.loads.sum(axis=1).max(), product.loads.sum(axis=1).max()], 1)
    assert_allclose(fair.sinr, fair.sinr[0], rtol=1e-8)
    assert fair.sinr[0] >= product.sinr.min() * (1 - 1e-8)
    for _ in range(10):
        factors = np.exp(0.01 * rng.normal(size=len(fair.sinr)))
        rival = product.scaled(factors / (product.loads @ factors).max())
        assert np.log(rival.sinr).sum() <= np.log(product.sinr).sum() + 1e-7
