"""Covariance matrices as factors, R = F Fᴴ. A null space of R then stays exactly null in every product."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats, adjoint
from core.numerics.eigen import Eigen


class Factors(NamedTuple):
    values: Complexes
    """Each user's Fᵀ, padded with zeros to the highest rank. Shape (users, rank, ports)."""
    error_bound: Floats
    """How much of each trace the factor may lack, which is 0 where the rank is taken as exact. Shape (users,)."""

    @classmethod
    def of(cls, users: Sequence[Eigen]) -> "Factors":
        stack = np.zeros((len(users), max(1, *(len(user.values) for user in users)), users[0].ports), complex)
        for target, user in zip(stack, users, strict=True):
            target[: len(user.values)] = user.factor().T
        return cls(stack, np.array([0.0 if user.exact_rank else user.error_bound for user in users]))

    def hermitian(self) -> "Factors":
        """Return the Hermitian square roots, from factors of eigenvectors. Only the roots change smoothly with R."""
        sizes = np.linalg.norm(self.values, axis=2, keepdims=True)
        return self._replace(values=adjoint(self.values / np.where(sizes > 0, sizes, 1)) @ self.values)

    def scaled(self, snr: Floats) -> Complexes:
        """Return the `values` for the matrices snr · R, with an `snr` for each user."""
        return self.values * np.sqrt(snr)[:, None, None]
