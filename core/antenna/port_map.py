"""This module models ports that are weighted sums of elements: beams, sub-arrays and mutual coupling.

The ports' fields are F = M F₀, where F₀ holds those of the elements. So their correlation is R = M R₀ Mᴴ.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Bools, Complexes, Floats, adjoint, squared
from core.work import NO_WORK, Work

_MAX_POWER = 1e30
"""The limit is 300 dB, as for a caller's matrix. More could overflow when multiplied by gains and SNRs."""

_MIN_POWER = 1e-250
"""A lower power has lost its digits to underflow."""

_ENTRIES_AT_ONCE = 1_000_000
"""The most entries in a chunk of the elements' matrices, which may be far larger than those of the ports."""


class Mixing(NamedTuple):
    """A matrix with its relative rounding error."""

    matrix: Complexes
    """The matrix, such as M of shape (ports, element ports)."""
    rounding: float = 0.0
    """The error of the matrix, relative to its norm."""


@dataclass(frozen=True, eq=False)
class PortMap:
    """The matrix M. It is made on first use, since coupling needs a solve that must wait until the job is admitted."""

    shape: tuple[int, int]
    """The number of ports, and the number of element ports."""
    make: Callable[[], Mixing]
    """The function that computes M."""
    name: str
    """The name of the map in warnings and errors."""
    make_work: Work = NO_WORK
    """The work of `make`."""

    @lazy
    def _mixing(self) -> Mixing:
        return self.make()

    @property
    def matrix(self) -> Complexes:
        return self._mixing.matrix

    @lazy
    def max_entry_gain(self) -> float:
        """The most by which an entry of R, or its error, can grow. It is the square of M's largest absolute row sum."""
        return float(np.abs(self.matrix).sum(axis=1).max()) ** 2

    @lazy
    def power_gain(self) -> float:
        """A bound on the squared norm of M: the most by which the power that a precoder radiates can grow."""
        return float(np.linalg.norm(self.matrix @ adjoint(self.matrix), 1))

    @lazy
    def gram(self) -> Complexes:
        """The matrix Mᴴ M divided by the number of ports. Its inner product with R₀ is the ports' mean power."""
        return adjoint(self.matrix) @ self.matrix / self.shape[0]

    def weighted(self, weights: Complexes, name: str) -> "PortMap":
        """Return the map called `name` whose matrix is `weights` times this one."""
        make_work = self.make_work + Work(flops=8 * weights.size * self.shape[1])
        shape = len(weights), self.shape[1]
        return PortMap(shape, lambda: Mixing(weights @ self.matrix, self._mixing.rounding), name, make_work)

    def repeated(self, copies: int, slants: int) -> "PortMap":
        """Return the map for this many `copies` of an array with this many `slants`, taken as one array.

        Its elements are ordered by slant first, and its ports by copy first.
        """
        ports, elements = self.shape

        def make() -> Mixing:
            by_slant = self.matrix.reshape(ports, slants, -1)
            blocks = np.einsum("kl,pse->kpsle", np.eye(copies), by_slant)
            return Mixing(blocks.reshape(copies * ports, -1), self._mixing.rounding)

        make_work = self.make_work + Work(entries=copies**2 * ports * elements)
        return PortMap((copies * ports, copies * elements), make, self.name, make_work)

    def work(self, matrices: float = 0) -> Work:
        """Return the work of making M, and of forming this many `matrices` of the ports."""
        ports, elements = self.shape
        per_matrix = Work(entries=6 * elements**2, flops=8 * ports * elements * (ports + elements))
        return self.make_work + per_matrix.repeated(2 + matrices) + Work(peak_memory=8 * (ports + elements) ** 2)

    def at_once(self, count: int) -> Iterator[slice]:
        """Return slices that cover `count` of the elements' matrices, in chunks that bound their memory."""
        return chunks(count, _ENTRIES_AT_ONCE / max(self.shape) ** 2)

    def correlations(self, of_elements: Complexes) -> Complexes:
        """Return M R₀ Mᴴ, made exactly Hermitian, for a stack of matrices `of_elements` of any shape."""
        of_ports = self.matrix @ of_elements @ adjoint(self.matrix)
        return np.ascontiguousarray((of_ports + adjoint(of_ports)) / 2)

    def errors(self, errors: Floats, powers: Floats) -> Floats:
        """Return the error bounds of the ports' matrices, from the `errors` and the mean `powers` of the elements'."""
        return self.max_entry_gain * (errors + (2 * self._mixing.rounding + 4 * EPSILON) * np.abs(powers))

    def check_power(self, powers: Floats) -> None:
        """Raise an input error if any of the ports' mean `powers` is too high to compute with."""
        if powers.max(initial=0) > _MAX_POWER:
            level = 10 * np.log10(powers.max())
            message = f"gives the ports a mean power of {level:.4g} dB; scale it to give at most 300 dB"
            raise InputError(message, self.name)

    def measurable(self, powers: Floats, errors: Floats) -> Bools:
        """Return whether each of the ports' mean `powers` exceeds its `errors`. In a beam's null it does not."""
        self.check_power(powers)
        return powers > np.maximum(errors, _MIN_POWER)

    def fields(self, of_elements: Complexes) -> Complexes:
        """Return M F₀, for fields `of_elements` that have the elements along the last axis."""
        of_ports = of_elements @ self.matrix.T
        self.check_power(squared(of_ports).mean(axis=-1))
        return of_ports
