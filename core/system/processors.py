"""A *processor* is one sector, or several that cooperate centrally. It forms some users' beams from its estimates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.errors import BeyondPrecision
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.triangular import inverse_of_lower
from core.system.cooperation import BeamGroup
from core.system.estimator import SectorEstimator
from core.system.network import Network, ServingSector, Transmission


def known_users(group: BeamGroup, network: Network) -> Integers:
    """Return the users whose estimates the beams of a `group` depend on. The beams' own users come first."""
    match network.transmission.beamformer.known_users:
        case "own":
            return group.users
        case "served":
            is_known = np.asarray(network.association.serves[group.sectors].any(axis=0))
        case "all":
            is_known = np.ones(network.users, bool)
    is_known[group.users] = False
    return np.concatenate([group.users, np.flatnonzero(is_known)])


@dataclass(frozen=True, eq=False)
class Processor:
    estimators: Sequence[SectorEstimator]
    """Each of the processor's sectors has one, in the order in which their ports are stacked."""
    beam_users: Integers
    """The user of each beam. Shape (beams,)."""
    users: Integers
    """The set U of users whose estimates the beamformer gets. It begins with the `beam_users`."""

    @classmethod
    def of_sector(cls, sector: ServingSector) -> "Processor":
        """Return the processor of a `sector` that estimates only the users of its beams."""
        return cls([SectorEstimator(sector, sector.beam_users)], sector.beam_users, sector.beam_users)

    @lazy
    def sectors(self) -> list[int]:
        return [estimator.sector.links.sector for estimator in self.estimators]

    @property
    def first_sector(self) -> ServingSector:
        return self.estimators[0].sector

    @property
    def transmission(self) -> Transmission:
        return self.first_sector.transmission

    @property
    def uplink_power(self) -> Floats:
        """The power p of each of the `users`."""
        return self.first_sector.uplink_power[self.users]

    @lazy
    def noise_covariances(self) -> Complexes:
        """Each sector's Z = Σ_U p_i C_i + I, of the estimation errors and the noise. Shape (sectors, ports, ports)."""
        power = np.zeros_like(self.first_sector.uplink_power)
        power[self.users] = self.uplink_power
        errors = np.array([estimator.summed_errors(power) for estimator in self.estimators])
        return errors + np.eye(errors.shape[1])

    @lazy
    def noise_whiteners(self) -> Complexes:
        """Each sector's L⁻¹, where Z = L Lᴴ. Shape (sectors, ports, ports)."""
        try:
            return inverse_of_lower(np.linalg.cholesky(self.noise_covariances))
        except np.linalg.LinAlgError:
            message = "the users are received so strongly that double precision cannot give MMSE beams; lower the SNR"
            raise BeyondPrecision(message, "precoder") from None
