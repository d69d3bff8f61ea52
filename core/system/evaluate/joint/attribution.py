"""Which processors a rate's variance is due to. That decides who gets more draws, and never the stated error.

An array of shares has the shape (processors, users), and each of its columns sums to 1.
"""

import numpy as np

from core.numerics.arrays import TINY, Floats, quotient
from core.system.coupling import Coupling
from core.system.network import Network


def beam_shares(network: Network) -> Floats:
    """Return the share of each user's beams that each processor forms. At fixed powers they set its uplink rate."""
    forms = np.zeros((len(network.beam_groups), network.users))
    for row, group in zip(forms, network.beam_groups, strict=True):
        row[group.users] = 1
    return np.asarray(forms / forms.sum(axis=0))


def in_proportion(variances: Floats, own_shares: Floats) -> Floats:
    """Return the shares of some `variances`. Where all are zero, they are the `own_shares` of `beam_shares`."""
    shares = variances + TINY * own_shares
    return np.asarray(shares / shares.sum(axis=0))


def sinr_terms(coupling: Coupling, replicate: Coupling) -> Floats:
    """Return terms of shape (transmitters, users), whose changes add up to that of ln SINR from `coupling` on."""
    terms = -replicate.interference / coupling.interference_plus_noise[:, None]
    return np.asarray(terms.T + np.diag(quotient(replicate.signal, coupling.signal)))


def variances_from_scales(coupling: Coupling, scale_variances: Floats) -> Floats:
    """Return about how much the scale of each user's downlink beam makes each ln SINR vary. Shape (users, users).

    The scale moves the SINR of its own user in full, and that of another by its share in that user's interference.
    `scale_variances` holds the relative variance of each scale.
    """
    sensitivities = coupling.interference.T / coupling.interference_plus_noise
    np.fill_diagonal(sensitivities, 1)
    return np.asarray(sensitivities**2 * scale_variances[:, None])
