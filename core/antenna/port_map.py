"""Ports that are sums of elements: beams, sub-arrays and mutual coupling. Their fields are F = M F₀, so R = M R₀ Mᴴ."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Bools, Complexes, Floats, adjoint
from core.work import NO_WORK, Work

_MOST_POWER = 1e30
"""300 dB, as for the entries of a caller's matrix. Products of more with gains and SNRs could overflow."""

_LEAST_POWER = 1e-250
"""Less has lost its digits to underflow."""

_ENTRIES_AT_ONCE = 1_000_000
"""Of the elements' matrices, which may be far larger than those of the ports."""


class Mixing(NamedTuple):
    matrix: Complexes
    """M, of shape (ports, element ports)."""
    rounding: float = 0.0
    """Of M, over its size."""


@dataclass(frozen=True, eq=False)
class PortMap:
    """M is made when it is first needed, since coupling takes a solve that must wait for its turn."""

    shape: tuple[int, int]
    make: Callable[[], Mixing]
    name: str
    """What warnings and refusals call it."""
    making: Work = NO_WORK

    @lazy
    def _made(self) -> Mixing:
        return self.make()

    @property
    def matrix(self) -> Complexes:
        return self._made.matrix

    @lazy
    def most_gain(self) -> float:
        """The squared largest sum of magnitudes in a row: the most by which an entry of R, or its error, can grow."""
        return float(np.abs(self.matrix).sum(axis=1).max()) ** 2

    @lazy
    def power_gain(self) -> float:
        """A bound on the squared norm of M: the most by which the power that a precoder radiates can grow."""
        return float(np.linalg.norm(self.matrix @ adjoint(self.matrix), 1))

    @lazy
    def gram(self) -> Complexes:
        """Mᴴ M over the number of ports. The ports' mean power is its inner product with R₀."""
        return adjoint(self.matrix) @ self.matrix / self.shape[0]

    def weighted(self, weights: Complexes, name: str) -> "PortMap":
        """These ports as the elements of others."""
        making = self.making + Work(flops=8 * weights.size * self.shape[1])
        shape = len(weights), self.shape[1]
        return PortMap(shape, lambda: Mixing(weights @ self.matrix, self._made.rounding), name, making)

    def repeated(self, copies: int, slants: int) -> "PortMap":
        """For copies of the array as one array. Its elements count by slant first, and its ports by copy first."""
        ports, elements = self.shape

        def make() -> Mixing:
            by_slant = self.matrix.reshape(ports, slants, -1)
            blocks = np.einsum("kl,pse->kpsle", np.eye(copies), by_slant)
            return Mixing(blocks.reshape(copies * ports, -1), self._made.rounding)

        making = self.making + Work(entries=copies**2 * ports * elements)
        return PortMap((copies * ports, copies * elements), make, self.name, making)

    def work(self, matrices: float = 0) -> Work:
        """Of making M, and of that many matrices of the ports."""
        ports, elements = self.shape
        each = Work(entries=6 * elements**2, flops=8 * ports * elements * (ports + elements))
        return self.making + each.repeated(2 + matrices) + Work(peak_memory=8 * (ports + elements) ** 2)

    def at_once(self, count: int) -> Iterator[slice]:
        """So many of the elements' matrices, in chunks that bound their memory."""
        return chunks(count, _ENTRIES_AT_ONCE / max(self.shape) ** 2)

    def correlations(self, of_elements: Complexes) -> Complexes:
        """M R₀ Mᴴ, exactly Hermitian, for a stack of any shape."""
        found = self.matrix @ of_elements @ adjoint(self.matrix)
        return np.ascontiguousarray((found + adjoint(found)) / 2)

    def errors(self, errors: Floats, powers: Floats) -> Floats:
        """Of the ports' matrices, from the errors and the mean powers of the elements'."""
        return self.most_gain * (errors + (2 * self._made.rounding + 4 * EPSILON) * np.abs(powers))

    def check_power(self, powers: Floats) -> None:
        if powers.max(initial=0) > _MOST_POWER:
            level = 10 * np.log10(powers.max())
            message = f"gives the ports a mean power of {level:.4g} dB; scale it to give at most 300 dB"
            raise InputError(message, self.name)

    def measurable(self, powers: Floats, errors: Floats) -> Bools:
        """Which of the ports' mean powers can be told from none. In the null of a beam, only errors are left."""
        self.check_power(powers)
        return powers > np.maximum(errors, _LEAST_POWER)

    def fields(self, of_elements: Complexes) -> Complexes:
        """M F₀, with the elements along the last axis."""
        found = of_elements @ self.matrix.T
        self.check_power((found.real**2 + found.imag**2).mean(axis=-1))
        return found
