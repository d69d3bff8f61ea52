"""The central types of the system model, each against its definition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.numerics.eigen import GivenMatrix
from core.system.association import Association, index_within_group
from core.system.beamforming import RegularizedZeroForcing
from core.system.gains import EffectiveGains, ReceivedPowers, SectorPowers
from core.system.links import SectorLinks
from core.system.processors import Processor
from core.system.sampler import sampler_of
from tests.support.small_network import PORTS, SNR, complex_normal, serving_sector


def test_the_strongest_sector_serves_and_the_first_of_equals():
    association = Association.strongest(np.array([[1.0, 2, 0], [0, 0, 0], [3, 2 + 1e-12, 5]]))
    assert association.own_sector.tolist() == [2, 0, 2]
    assert {sector: users.tolist() for sector, users in association.served_users.items()} == {0: [1], 2: [0, 2]}
    assert index_within_group(association.own_sector).tolist() == [0, 0, 1]


def test_links_keep_their_order_where_matrices_and_computed_rows_mix():
    computed, thetas = serving_sector()
    given = {1: GivenMatrix(np.eye(PORTS, dtype=complex), "matrix")}
    links = SectorLinks(0, np.arange(5), np.insert(SNR, 1, 9), computed.links.stack, given=given)
    expected = np.insert(thetas, 1, 9 * np.eye(PORTS), axis=0)
    assert_allclose(links.covariances(np.arange(5)), expected, atol=1e-12)
    assert_allclose([snr * eigen.matrix() for snr, eigen in zip(links.snr, links.eigens(), strict=True)], expected)


def test_mmse_estimates_are_those_of_the_textbook():
    sector, thetas = serving_sector(pilot_gain=2.0)
    estimates = sector.estimation
    received = np.array([thetas[0] + thetas[1], thetas[2]]) + np.eye(PORTS) / 2
    covariances = thetas[[0, 2]] @ np.linalg.solve(received, thetas[[0, 2]])
    assert_allclose(estimates.roots @ estimates.roots.conj().mT, covariances, atol=1e-12)
    assert_allclose(estimates.error_covariances, thetas[[0, 2]] - covariances, atol=1e-12)
    assert (estimates.beam_of_link.tolist(), estimates.copilot_links.tolist()) == ([0, 0, 1, -1], [1])


@pytest.mark.parametrize("with_los", [False, True])
@pytest.mark.parametrize("settings", [{"pilot_gain": 2.0}, {"csi_error": np.full(4, 0.4)}])
def test_the_sampler_gives_the_estimates_and_the_channels_their_covariances(with_los, settings):
    sector, thetas = serving_sector(with_los, **settings)
    sampler, roots = sampler_of(sector), sector.estimation.roots
    assert_allclose(sampler.estimate_maps @ sampler.estimate_maps.conj().mT, roots @ roots.conj().mT, atol=1e-12)
    contained = np.flatnonzero(sector.estimation.beam_of_link >= 0)
    maps, residuals = sampler.conditional_channels(contained)
    assert_allclose(maps @ maps.conj().mT + residuals, thetas[contained], atol=1e-12)


@pytest.mark.parametrize("regularization", [None, 1e-12])
def test_rzf_vectors_are_the_regularised_inverse_times_the_estimates(regularization):
    estimates = complex_normal(np.random.default_rng(1), 3, PORTS, 2)
    vectors = RegularizedZeroForcing(regularization).vectors(estimates, Processor.of_sector(serving_sector()[0]))
    loading = PORTS * (regularization or 2 / PORTS)
    assert_allclose(estimates @ (estimates.conj().mT @ vectors) + loading * vectors, estimates, atol=1e-12)


@pytest.mark.parametrize(("scaling", "sent"), [("per_user", [1 / 4, 3 / 4]), ("total", [2 / 17, 15 / 17])])
def test_the_scales_share_a_transmit_power_of_one(scaling, sent):
    beam_power = np.array([2.0, 5.0])
    assert_allclose(serving_sector(scaling=scaling)[0].beam_scales(beam_power) * beam_power, sent)


def test_effective_gains_give_the_sinr_of_the_hardening_bound():
    interference = np.array([[0, 8.0], [4, 4], [12, 0], [0, 4]])
    gains = EffectiveGains(np.ones(2), np.array([2j, -4]), np.array([4.0, 8]), interference)
    received = ReceivedPowers(Association.cellular(np.array([0, 1, 0, 1])))
    received.add_sector(gains.downlink_powers(serving_sector()[0]))  # the scales are 1/4 and 3/4
    assert_allclose([received.intra_cell, received.inter_cell], [[6, 0, 3, 0], [0, 4, 0, 3]])
    assert_allclose(received.sinr, [1 / (1 + 6 + 1), 0, 12 / (6 + 3 + 1), 0])


def test_two_sectors_that_serve_one_user_add_in_amplitude():
    user = np.array([0])
    received = ReceivedPowers(Association(user, {0: user, 1: user}))
    for sector, amplitude in enumerate((3j, 1j)):
        received.add_sector(
            SectorPowers(sector, user, np.ones(1), np.array([amplitude]), np.array([0.5]), user, np.zeros(1))
        )
    assert_allclose(received.sinr, [16 / 2])
