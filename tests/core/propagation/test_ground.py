"""The sources of links on the ground, with an array for each sector."""

from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.deployment.sectors import Sector, Sectors
from core.deployment.users import GroundUsers
from core.propagation.ground import LinkBudget
from core.propagation.tr38901.environments import ENVIRONMENTS
from core.propagation.tr38901.scenario import Scenario
from core.propagation.tr38901.source import ScenarioLinks
from core.system.beamforming import MaximumRatio
from core.system.network import Network, Transmission
from harness.calls import NoCache

SECTORS = [Sector(AntennaArray(linear(2, 0.5)), 25, 46), Sector(AntennaArray(linear(5, 0.5)), 25, 46, 400 + 30j)]


def source_of(sectors):
    users = GroundUsers.dropped(np.array([50.0, 360, 330]), np.array([20.0, 60, -25]))
    scenario = Scenario(ENVIRONMENTS["uma"], 16, "mixed", "always", True, 1, 3.5)
    return ScenarioLinks(Sectors(sectors), users, LinkBudget(0, -99), scenario)


def test_each_sectors_links_have_its_own_ports_and_the_mean_gains_of_the_association():
    source = source_of(SECTORS)
    network = Network.of(source, Transmission(MaximumRatio(), np.ones(3), np.zeros(3)), NoCache())
    association, links = network.association, list(source.sector_links(network))
    assert (association.own_sector.tolist(), [each.ports for each in links]) == ([0, 1, 1], [2, 5])
    assert_allclose([each.traces / each.ports for each in links], association.mean_gains)


def test_only_a_sector_that_has_changed_gets_new_mean_gains(monkeypatch):
    source, computed, mean_gains = source_of(SECTORS), [], ScenarioLinks.mean_gains
    before = source.association(NoCache()).mean_gains

    def noting(self, candidates, *arguments):
        computed.extend(each.sector for each in candidates)
        return mean_gains(self, candidates, *arguments)

    monkeypatch.setattr(ScenarioLinks, "mean_gains", noting)
    changed = Sectors([SECTORS[0], replace(SECTORS[1], array=SECTORS[0].array)])
    assert_allclose(replace(source, sectors=changed).association(NoCache()).mean_gains, before)  # both are isotropic
    assert computed == [1]
