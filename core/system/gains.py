"""The effective gains h_kᴴ v_i from beam i to user k, and the SINR that follows from their first two moments.

A user who knows only the mean of its gain achieves the rate log₂(1 + SINR) of the hardening bound:

    SINR_k = q_k |E[h_kᴴ v_k]|² / (q_k Var[h_kᴴ v_k] + Σ_{i≠k} q_i E|h_kᴴ v_i|² + 1)
                  signal              gain uncertainty       interference       noise

See Björnson, Hoydis and Sanguinetti, "Massive MIMO Networks".
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator

from core.numerics.arrays import Complexes, Floats, Integers
from core.system.association import Association

if TYPE_CHECKING:
    from core.system.network import ServingSector


def rate_bits(sinr: Floats) -> Floats:
    """Return log₂(1 + SINR)."""
    return np.log1p(sinr) / math.log(2)


def sinr_of(bits: Floats) -> Floats:
    """Return the SINR that gives a rate of this many `bits`."""
    return np.asarray(np.expm1(bits * math.log(2)))


@dataclass(eq=False)
class SinrParts:
    """The parts of each user's hardening SINR, over the noise. Each has the shape (users,)."""

    signal: Floats
    gain_uncertainty: Floats
    intra_cell: Floats
    inter_cell: Floats

    @property
    def interference_plus_noise(self) -> Floats:
        """The denominator of the SINR, in which the gain uncertainty counts as interference."""
        return self.gain_uncertainty + self.intra_cell + self.inter_cell + 1

    @property
    def sinr(self) -> Floats:
        return self.signal / self.interference_plus_noise


class SectorPowers(NamedTuple):
    """What the users receive from one sector's scaled beams, over the noise."""

    sector: int
    served_users: Integers
    transmit_power: Floats
    """Each beam has the mean power q E‖v‖². Shape (beams,)."""
    amplitude: Complexes | Floats
    """Each served user's signal has the amplitude √q E[hᴴ v]. Shape (beams,)."""
    gain_uncertainty: Floats
    """Each served user's gain uncertainty is q Var[hᴴ v]. Shape (beams,)."""
    users: Integers
    interference: Floats
    """The mean power that each of `users` receives from the beams of other users. Shape (links,)."""


class EffectiveGains(NamedTuple):
    """The moments of one sector's effective gains, before its beams are scaled. An evaluator finds them."""

    beam_power: Floats
    """Each vector has the mean power E‖v_i‖². Shape (beams,)."""
    mean_gain: Complexes | Floats
    """Each beam has the mean gain E[h_iᴴ v_i] at its own user. Shape (beams,)."""
    gain_variance: Floats
    """That gain has the variance Var[h_iᴴ v_i]. Shape (beams,)."""
    interference: Floats | LinearOperator
    """Entry (k, i) is E|h_kᴴ v_i|², but 0 at a beam's own user. Shape (links, beams). An operator gives the product
    with the scales q more quickly than the whole matrix."""

    def downlink_powers(self, sector: "ServingSector") -> SectorPowers:
        """Return what the users receive when the `sector` that has these gains sends at full power."""
        scales = sector.beam_scales(self.beam_power)
        own = scales * self.beam_power, np.sqrt(scales) * self.mean_gain, scales * self.gain_variance
        return SectorPowers(
            sector.links.sector, sector.beam_users, *own, sector.links.users, self.interference @ scales
        )


class ReceivedPowers(SinrParts):
    """The parts of each user's SINR in the downlink, and its transmit power, summed over the sectors."""

    def __init__(self, association: Association) -> None:
        self._own_sector = association.own_sector
        super().__init__(*np.zeros((4, len(self._own_sector))))
        self._amplitude = np.zeros(len(self._own_sector), complex)
        self.transmit_power = np.zeros(len(self._own_sector))

    def add_sector(self, powers: SectorPowers) -> None:
        """Add one sector's beams: signal for the users that it serves, and interference for everyone."""
        served = powers.served_users
        self.transmit_power[served] += powers.transmit_power
        self._amplitude[served] += powers.amplitude
        self.signal[served] = np.abs(self._amplitude[served]) ** 2
        self.gain_uncertainty[served] += powers.gain_uncertainty
        in_cell = self._own_sector[powers.users] == powers.sector
        self.intra_cell[powers.users] += in_cell * powers.interference
        self.inter_cell[powers.users] += ~in_cell * powers.interference
