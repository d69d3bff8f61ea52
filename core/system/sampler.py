"""Draws of one sector's channel estimates, and the distribution of each channel given those estimates.

The estimate of beam i is ĥ_i = A_i x_i. The *variates* x_i are white Gaussian entries, followed by a uniform phase for
each LOS component in that estimate. A channel that is contained in the estimate is h = K x_i plus a Gaussian residual
of covariance C, which is independent of every beam.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Integers, adjoint
from core.numerics.eigen import clipped_roots
from core.numerics.sampling import complex_normal, single_precision_variates, uniform_phases
from core.system.association import index_within_group
from core.system.estimation import PilotStatistics
from core.system.network import ServingSector
from core.system.processors import Processor


class ConditionalChannels(NamedTuple):
    """The maps K have the shape (links, ports, variates), and the covariances C (links, ports, ports)."""

    maps: Complexes
    residual_covariances: Complexes


class ChannelSampler(ABC):
    estimate_maps: Complexes
    """The maps A have the shape (beams, ports, variates)."""

    def __init__(self, sector: ServingSector) -> None:
        self.sector = sector
        self.estimation = sector.estimation
        self._processor = Processor.of_sector(sector)
        beam_of_link = self.estimation.beam_of_link
        los_links = np.flatnonzero(sector.links.has_los & (beam_of_link >= 0))
        # The index of each link's LOS phase among those of its beam, or -1 for none.
        self.phase_of_link = np.full(len(beam_of_link), -1)
        self.phase_of_link[los_links] = index_within_group(beam_of_link[los_links])
        self.phases = int(self.phase_of_link.max()) + 1
        self.los = np.zeros((len(sector.beam_users), sector.links.ports, self.phases), complex)
        self.los[beam_of_link[los_links], :, self.phase_of_link[los_links]] = sector.links.los_components(los_links)

    def variates(self, rng: np.random.Generator, draws: int) -> Complexes:
        """Return draws of x. Shape (beams, variates, draws)."""
        beams, _, variates = self.estimate_maps.shape
        white = complex_normal(rng, beams, variates - self.phases, draws)
        return np.concatenate([white, uniform_phases(rng, beams, self.phases, draws)], axis=1) if self.phases else white

    def single_precision_variates(self, rng: np.random.Generator, draws: int) -> Complexes:
        """Return draws of x as `variates` does, but in single precision and three times as fast."""
        beams, _, variates = self.estimate_maps.shape
        is_gaussian = np.broadcast_to(np.arange(variates) < variates - self.phases, (beams, variates))
        return single_precision_variates(rng, draws, is_gaussian).transpose(1, 2, 0)

    def precoding_vectors(self, variates: Complexes) -> Complexes:
        """Return the vectors v that the beamformer forms for these draws of x. Shape (draws, ports, beams).

        They have the precision of x. The beamformer itself always works in double precision, as it may invert a matrix.
        """
        maps = self.estimate_maps.astype(variates.dtype, copy=False)
        estimates = np.ascontiguousarray((maps @ variates).T, complex)
        vectors = self.sector.transmission.beamformer.vectors(estimates, self._processor)
        return vectors.astype(variates.dtype, copy=False)

    def conditional_channels(self, links: Integers) -> ConditionalChannels:
        """Return K and C of the links with these indices.

        A link that is in no estimate has K = 0. If it has a LOS component, that is in neither K nor C.
        """
        maps = np.zeros((len(links), *self.estimate_maps.shape[1:]), complex)
        channels = ConditionalChannels(maps, self.sector.links.nlos_covariances(links))
        self._condition(channels, links)
        if not self.phases:  # the estimation has found these without a subtraction that could cancel
            served, beams = self._served_among(links)
            maps[served] = self.estimation.csi_quality[beams, None, None] * self.estimation.roots[beams]
            channels.residual_covariances[served] = self.estimation.error_covariances[beams]
        return channels

    def _served_among(self, links: Integers) -> tuple[Integers, Integers]:
        """Return the positions in `links` of the served users, and their beams."""
        served = np.flatnonzero(np.isin(links, self.estimation.served_links))
        return served, self.estimation.beam_of_link[links[served]]

    @abstractmethod
    def _condition(self, channels: ConditionalChannels, links: Integers) -> None:
        """Move what the estimates tell about these links' channels from C into K."""


class PilotSampler(ChannelSampler):
    """The variates of this sampler make up the pilot signal y.

    Its LOS components are set apart, so K and C follow from the Gaussian covariances Θ - a aᴴ alone. The estimate still
    uses the whole Q, since the sector does not know the phases.
    """

    def __init__(self, sector: ServingSector, pilots: PilotStatistics) -> None:
        super().__init__(sector)
        self._gaussian = pilots
        self.estimate_maps = self.estimation.roots
        self.pilot_maps = adjoint(pilots.whiteners)  # from x to Q⁻¹ y
        if self.phases:
            self._gaussian = PilotStatistics.of(pilots.covariances - self.los @ adjoint(self.los))
            to_pilot = np.concatenate([self._gaussian.covariances @ adjoint(self._gaussian.whiteners), self.los], 2)
            whitened = pilots.whiteners @ to_pilot
            self.estimate_maps = self.estimate_maps @ whitened
            self.pilot_maps = self.pilot_maps @ whitened

    def _condition(self, channels: ConditionalChannels, links: Integers) -> None:
        maps, covariances = channels
        ports = self.sector.links.ports
        beams = self.estimation.beam_of_link[links]
        on_pilot = beams >= 0
        maps[on_pilot, :, :ports] = covariances[on_pilot] @ adjoint(self._gaussian.whiteners[beams[on_pilot]])
        covariances -= maps @ adjoint(maps)
        phases = self.phase_of_link[links]
        has_los = phases >= 0
        maps[has_los, :, ports + phases[has_los]] = self.los[beams[has_los], :, phases[has_los]]


class CsiErrorSampler(ChannelSampler):
    """This sampler has no pilots. An estimate with a LOS component is √(1 - τ²) h + an error of its own."""

    def __init__(self, sector: ServingSector) -> None:
        super().__init__(sector)
        self.estimate_maps = self.estimation.roots
        if self.phases:
            fading = clipped_roots(sector.links.nlos_covariances(self.estimation.served_links))
            errors = np.sqrt(self.estimation.nmse)[:, None, None] * self.estimation.roots
            errors = errors if errors.any() else errors[:, :, :0]
            self._channel_maps = np.concatenate([fading, 0 * errors, self.los], axis=2)
            error_maps = np.concatenate([0 * fading, errors, 0 * self.los], axis=2)
            self.estimate_maps = self.estimation.csi_quality[:, None, None] * self._channel_maps + error_maps

    def _condition(self, channels: ConditionalChannels, links: Integers) -> None:
        if self.phases:
            served, beams = self._served_among(links)
            channels.maps[served] = self._channel_maps[beams]
            channels.residual_covariances[served] = 0


def sampler_of(sector: ServingSector) -> ChannelSampler:
    pilots = sector.estimation.pilots
    return CsiErrorSampler(sector) if pilots is None else PilotSampler(sector, pilots)
