"""The mean gains between all users of a network, from which the hardening SINR follows in both directions.

Beam b has the gain g_bi = v_bᴴ h_i with user i. A user's data pass through one beam, or with local cooperation through
several, whose gains add with the weights w:

    G_ki = Σ_(b of k) w_b g_bi

The weights give a user's beams a mean power of 1 together. With the transmit powers P, the hardening SINR is

    uplink      P_k |E G_kk|² / (P_k Var G_kk + Σ_(i≠k) P_i E|G_ki|² + 1)
    downlink    P_k |E G_kk|² / (P_k Var G_kk + Σ_(i≠k) P_i E|G_ik|² + 1)
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from core.numerics.arrays import Bools, Complexes, Floats, Integers, squared
from core.system.gains import SinrParts

_WEAKEST_BEAM = 1e-200
"""A beam with a smaller mean power counts as zero, since the scale that it needs would overflow."""


class BeamMoments(NamedTuple):
    """The first two moments of the gains of all beams, before the beams are scaled. An evaluator finds them."""

    user: Integers
    """The user whose data each beam carries. Shape (beams,)."""
    spans: Bools
    """The sectors that each beam spans. Shape (beams, sectors)."""
    sector_power: Floats
    """The mean power E‖v_b‖² of the part of each beam at each sector. Shape (beams, sectors)."""
    mean: Complexes
    """The mean E[g_bi] has the shape (beams, users)."""
    variance: Floats
    """The variance Var[g_bi] has the shape (beams, users)."""

    @property
    def beam_power(self) -> Floats:
        """The mean power E‖v_b‖² of each whole beam. Shape (beams,)."""
        power = self.sector_power.sum(axis=1)
        return np.where(power > _WEAKEST_BEAM, power, 0)

    def user_gains(self, weights: Complexes | Floats) -> tuple[Floats, Floats]:
        """Return |E G_kk|² for these `weights`, and the matrix of E|G_ki|² with Var G_kk on its diagonal.

        A user's beams come from different sectors, so they are independent and their variances add.
        """
        beams, users = self.mean.shape
        combining = csr_array((weights, (self.user, np.arange(beams))), (users, beams))
        coherent = squared(np.asarray(combining @ self.mean))
        signal = coherent.diagonal().copy()
        np.fill_diagonal(coherent, 0)
        return signal, coherent + abs(combining).power(2) @ self.variance


class Coupling(NamedTuple):
    """What the users' receivers get at some transmit powers, over the noise. Power control scales each user's power."""

    transmit_power: Floats
    """The transmit power P of each user's data. Shape (users,)."""
    signal: Floats
    """Each user's signal power. Shape (users,)."""
    interference: Floats
    """Entry (k, i) is the power of user i's data at user k's receiver. The diagonal holds the gain uncertainty."""
    loads: Floats
    """Entry (l, k) is the share of transmitter l's full power that user k's data take. No row may sum to over 1."""

    def scaled(self, factors: Floats) -> "Coupling":
        """Return the coupling after each user's power has been multiplied by its factor."""
        return Coupling(*(factors * each for each in self))

    def among(self, users: Integers) -> "Coupling":
        """Return the coupling of these `users` when all others are silent. Idle transmitters are left out."""
        loads = self.loads[:, users]
        interference = self.interference[np.ix_(users, users)]
        return Coupling(self.transmit_power[users], self.signal[users], interference, loads[loads.any(axis=1)])

    @property
    def interference_plus_noise(self) -> Floats:
        return np.asarray(self.interference.sum(axis=1) + 1)

    @property
    def sinr(self) -> Floats:
        return self.signal / self.interference_plus_noise

    def parts(self, own_sector: Integers) -> SinrParts:
        """Return the parts of each user's SINR. Interference is intra-cell between users of one `own_sector`."""
        in_cell = own_sector[:, None] == own_sector
        inter_cell = self.interference.sum(axis=1, where=~in_cell)
        np.fill_diagonal(in_cell, False)
        intra_cell = self.interference.sum(axis=1, where=in_cell)
        return SinrParts(self.signal, self.interference.diagonal().copy(), intra_cell, inter_cell)
