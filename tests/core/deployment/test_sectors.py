"""Sectors, their layouts and their downtilts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.deployment.layouts import HexagonalGrid
from core.deployment.sectors import Sector, Sectors
from core.deployment.tilts import TiltSweep

SMALL, LARGE = AntennaArray(linear(2, 0.5)), AntennaArray(linear(4, 0.5))


def test_sectors_are_grouped_by_their_array_and_sites_by_their_position():
    sectors = Sectors([Sector(SMALL, 25, 46, 5j), Sector(LARGE, 25, 46), Sector(SMALL, 30, 46)])
    assert [(group.array.ports, group.members.tolist()) for group in sectors.groups()] == [(2, [0, 2]), (4, [1])]
    assert [group.members.tolist() for group in sectors.groups([1, 2])] == [[1], [2]]
    assert sectors.site.tolist() == [0, 1, 1]


def test_a_sweep_tilts_each_sectors_own_array_and_leaves_a_fixed_sector_as_it_is():
    sectors = Sectors([Sector(SMALL, 25, 46), Sector(LARGE, 25, 46), Sector(SMALL, 25, 46, keeps_tilt=True)])
    first, second = TiltSweep([3, 9], "mechanical").applied_to(sectors)
    assert_allclose(np.degrees([sector.array.orientation.downtilt for sector in second.listed]), [9, 9, 0])
    assert [sector.array.ports for sector in second.listed] == [2, 4, 2]
    assert [a is b for a, b in zip(first.listed, second.listed, strict=True)] == [False, False, True]


@pytest.mark.parametrize(("wrap_around", "farthest"), [(True, 1), (False, 2)])
def test_wrap_around_makes_all_seven_sites_neighbours(wrap_around, farthest):
    grid = HexagonalGrid(Sector(SMALL, 25, 46), site_distance=100, rings=1, sectors_per_site=1, wrap_around=wrap_around)
    assert abs(grid.sectors.offsets(1, grid.sites)).max() == pytest.approx(100 * farthest)
