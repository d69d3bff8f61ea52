"""The channels of the links of a drop over time, as taps or on subcarriers. They leave out the path loss."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.deployment.users import Handsets, UserMotion
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats
from core.numerics.keyed import keys_of, uniforms
from core.parallel import in_parallel
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER, Directions
from core.propagation.tr38901.coefficients import CoupledRays, SmallScale, tap_coefficients
from core.propagation.tr38901.scenario import Stream
from core.propagation.tr38901.taps import tap_count
from core.studies.drop import DropStudy, ListedLinks
from core.wideband.delays import NANOSECOND
from core.wideband.resource_grid import ResourceGrid

ENTRIES_AT_ONCE = 1_400_000
"""The arrays of one block have about this many complex entries. That bounds the memory of each thread, and keeps
Python's share of the time low enough for a second thread to help."""

FADING_LINKS_AT_ONCE = 600
"""The taps of this many links are drawn together. Their rays take about 15 MB."""


class Block(NamedTuple):
    """A part of the result, which is computed on its own."""

    links: slice
    symbols: slice
    subcarriers: slice


class BlockShape(NamedTuple):
    """The most links, symbols and subcarriers of a block."""

    links: int
    symbols: int
    subcarriers: int


class FadingLinks(NamedTuple):
    """Some links with everything that their channels follow from."""

    listed: ListedLinks
    small_scale: SmallScale
    heading: Floats
    """The direction in which each link's user moves, in radians. Shape (links,)."""


@dataclass(frozen=True, eq=False)
class DropChannels:
    """The channels of a drop's strongest links, at the times and the subcarriers of a `grid`."""

    study: DropStudy
    handsets: Handsets
    motion: UserMotion
    grid: ResourceGrid
    as_taps: bool
    """Whether the result is the impulse response. Otherwise it is H(f, t) = Σ tap(t) · exp(-i 2π f τ)."""
    seed: int

    @lazy
    def tap_count(self) -> int:
        return tap_count(self.study.source.scenario)

    @property
    def link_shape(self) -> tuple[int, int, int, int]:
        """The shape of one link's channel: (symbols, taps or subcarriers, MS ports, BS ports)."""
        second_axis = self.tap_count if self.as_taps else self.grid.subcarriers
        return self.grid.symbols, second_axis, self.handsets.array.ports, self.study.source.size.ports

    @lazy
    def block_shape(self) -> BlockShape:
        """The shape of the blocks. An axis is cut only if those before it have one item, so blocks follow in order."""
        symbols, _, ms_ports, bs_ports = self.link_shape
        arrays = self.handsets.array, self.study.largest_bs_array
        rays = self.tap_count * RAYS_PER_CLUSTER
        fields = 2 * rays * sum(max(array.ports, array.unmapped().ports) for array in arrays)
        subcarriers = ENTRIES_AT_ONCE // max(ms_ports * bs_ports, self.tap_count)
        if subcarriers < self.grid.subcarriers:
            return BlockShape(1, 1, max(1, subcarriers))
        per_symbol = (self.tap_count + self.grid.subcarriers) * ms_ports * bs_ports + 2 * rays * ms_ports
        per_link = symbols * per_symbol + fields + self.tap_count * self.grid.subcarriers
        links_at_once = max(1, ENTRIES_AT_ONCE // per_link)
        return BlockShape(links_at_once, max(1, min(symbols, ENTRIES_AT_ONCE // per_symbol)), self.grid.subcarriers)

    def fading(self, links: ListedLinks) -> FadingLinks:
        """Draw the phases of some `links`, and the heading of each of their users that has none."""
        draws = links.draws
        keys = keys_of(draws.ends.user_keys(draws.scenario.seed, Stream.HEADING), np.int64(self.seed))
        drawn_heading = math.tau * uniforms(keys, 1)[:, 0]
        heading = np.where(self.motion.has_heading[links.users], self.motion.heading[links.users], drawn_heading)
        return FadingLinks(links, SmallScale.of(draws, self.seed), heading)

    def _fields(self, array: AntennaArray, directions: Directions, bearings: Floats) -> Complexes:
        """Return the fields of an `array` that has a bearing for each set of rays. Shape (2, sets, rays, ports)."""
        zenith, azimuth = np.radians(directions)
        fields = array.all_fields(zenith.ravel(), (azimuth - bearings[:, None]).ravel(), self.study.ray_count)
        return fields.reshape(2, *zenith.shape, array.ports)

    def _coefficients(self, links: FadingLinks, rays: CoupledRays, bs_array: AntennaArray, symbols: slice) -> Complexes:
        """Return the sum of each set of `rays`, of shape (sets, symbols, MS ports, BS ports)."""
        sectors = links.listed.sectors[rays.link]
        users = links.listed.users[rays.link]
        bs_fields = self._fields(bs_array, rays.departure, self.study.source.sectors.bearing[sectors])
        ms_fields = self._fields(self.handsets.array, rays.arrival, self.handsets.bearing[users])
        zenith, azimuth = np.radians(rays.arrival)
        shifts = (
            self.motion.max_doppler[users, None] * np.sin(zenith) * np.cos(azimuth - links.heading[rays.link, None])
        )
        return tap_coefficients(rays.polarization, ms_fields, bs_fields, self.grid.doppler_phasors(shifts, symbols))

    def _taps(self, links: FadingLinks, block: Block) -> Complexes:
        """Return the impulse responses of a `block`, of shape (links, symbols, taps, MS ports, BS ports)."""
        link_count, symbol_count = (each.stop - each.start for each in (block.links, block.symbols))
        taps = np.zeros((link_count, symbol_count, self.tap_count, *self.link_shape[2:]), complex)
        for all_rays in (links.small_scale.cluster_rays(block.links), links.small_scale.los_rays(block.links)):
            for bs_array, chosen in self.study.by_array(links.listed.sectors[all_rays.link]):
                rays = all_rays.chosen(chosen)
                taps[rays.link - block.links.start, :, rays.tap] += self._coefficients(
                    links, rays, bs_array, block.symbols
                )
        return taps

    def _channels(self, links: FadingLinks, block: Block) -> Complexes:
        taps = self._taps(links, block)
        if self.as_taps:
            return taps
        delays = NANOSECOND * links.small_scale.taps.delays_ns[block.links]
        phasors = self.grid.delay_phasors(delays, block.subcarriers)  # (links, subcarriers, taps)
        responses = phasors[:, None] @ taps.reshape(*taps.shape[:3], -1)
        return np.asarray(responses.reshape(*responses.shape[:3], *taps.shape[3:]))

    def channels(self, links: FadingLinks) -> Iterator[Complexes]:
        """Yield the channels of some `links` as consecutive blocks of an array of shape (links, *link_shape)."""
        blocks = (
            Block(some_links, symbols, subcarriers)
            for some_links in chunks(len(links.heading), self.block_shape.links)
            for symbols in chunks(self.grid.symbols, self.block_shape.symbols)
            for subcarriers in chunks(self.grid.subcarriers, self.block_shape.subcarriers)
        )
        return in_parallel(partial(self._channels, links), blocks)
