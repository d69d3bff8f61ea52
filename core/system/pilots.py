"""Which pilot each user sends."""

import numpy as np

from core.numerics.arrays import Floats, Integers
from core.system.association import TIE


def assign_pilots(own_sector: Integers, mean_gains: Floats, count: int) -> Integers:
    """Return each user's pilot, out of `count` pilots. `mean_gains` holds β in the shape (sectors, users).

    The first users take the unused pilots. Each later user takes the pilot on which its own sector receives the least
    power from the users before it, and the lowest of equals. See Demir, Björnson and Sanguinetti, "Foundations of
    User-Centric Cell-Free Massive MIMO".
    """
    pilot = np.arange(len(own_sector))
    received = mean_gains[:, :count].copy()  # (sectors, pilots)
    for user in range(count, len(pilot)):
        at_own_sector = received[own_sector[user]]
        pilot[user] = np.argmax(at_own_sector <= at_own_sector.min() * (1 + TIE))
        received[:, pilot[user]] += mean_gains[:, user]
    return pilot


def shares_pilot_within_sector(own_sector: Integers, pilot: Integers) -> bool:
    """Return whether two users have the same own sector and the same pilot."""
    return len(set(zip(own_sector.tolist(), pilot.tolist(), strict=True))) < len(pilot)
