"""This module checks whether an array's ports deliver more power than arrives, which nothing passive can do."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.orientation import Orientation
from core.correlation.batch import CorrelationBatch
from core.correlation.plan import Accuracy
from core.lazy import lazy
from core.numerics.arrays import Complexes, adjoint
from core.numerics.eigen import eigen_work
from core.power.columns import Spectra
from core.power.distributions import Azimuth, Zenith
from core.power.shapes import Uniform
from core.power.spectra import Cluster, Spectrum
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work

_HIGHEST_EFFICIENCY = 1.1
"""A passive array has an efficiency of at most 1. The margin allows for errors in a measured pattern and S."""

_HIGHEST_SINGULAR_VALUE = 1.01
"""A passive network has singular values of at most 1. The margin allows for rounded weights."""

_ACCURACY = Accuracy(1e-4, 1e-4)
"""An eigenvalue is wanted to about two digits, and the errors of a row's entries add up in it."""

_ISOTROPIC_FIELD = Cluster(Azimuth(0.0, Uniform(math.tau)), Zenith(math.pi / 2, Uniform(math.pi), solid_angle=True))


@dataclass(frozen=True, eq=False)
class CouplingPassivity:
    """This check warns of a coupled array whose efficiency is above 1.

    In an isotropic, unpolarised field, each eigenvalue of R is the total efficiency of one mode of the array.
    """

    array: AntennaArray
    """The coupled array, without any weights."""
    name: str
    """The name of the coupling in the warning."""

    @lazy
    def _batch(self) -> CorrelationBatch:
        """The array in an isotropic field.

        That looks the same from every side, so the array is left upright for speed.
        """
        array = replace(
            self.array.with_cross_polar(1.0) if self.array.polarized else self.array, orientation=Orientation()
        )
        spectrum = Spectrum(((1.0, _ISOTROPIC_FIELD),), name=self.name)
        return CorrelationBatch(array, Spectra.of([spectrum]), accuracy=_ACCURACY)

    def work(self) -> Work:
        """Return the work of this check. The job solves the coupling for itself, so that is not counted."""
        ports = self.array.ports
        return self._batch.sums_work() + Work(flops=16 * ports**3) + eigen_work(ports, with_vectors=False)

    def warnings(self, tables: TableCache) -> tuple[ResultWarning, ...]:
        efficiency = np.linalg.eigvalsh(self._batch.stack(tables).matrix(0))[-1]
        message = (
            f"with {self.name}, the ports would have an efficiency of up to {efficiency:.3f} in an isotropic field, "
            "but a passive array has at most 1; check that the reference plane is at the antennas' terminals (de-embed "
            "any feed line), that the order of the ports is that of the elements, and that the pattern is that of one "
            "element alone"
        )
        return (ResultWarning("coupling_creates_power", message),) if efficiency > _HIGHEST_EFFICIENCY else ()


@dataclass(frozen=True, eq=False)
class WeightsPassivity:
    """This check warns of weights W that add power.

    Noise is white at the ports, so a largest singular value σ above 1 multiplies an SNR by up to σ².
    """

    weights: Complexes
    """The matrix W, of shape (ports, element ports)."""
    name: str
    """The name of the weights in the warning."""

    def work(self) -> Work:
        short, long = sorted(self.weights.shape)
        return Work(flops=8 * short**2 * long) + eigen_work(short, with_vectors=False)

    def warnings(self, tables: TableCache) -> tuple[ResultWarning, ...]:
        wide = self.weights if len(self.weights) <= self.weights.shape[1] else self.weights.T
        largest = math.sqrt(max(np.linalg.eigvalsh(wide @ adjoint(wide))[-1], 0))
        if largest <= _HIGHEST_SINGULAR_VALUE:
            return ()
        message = (
            f"{self.name} has a largest singular value of {largest:.4g}, so it adds up to "
            f"{20 * math.log10(largest):.3g} dB of power and the rates may be too high; rows that overlap or are "
            f"longer than 1 do this, so send orthonormal rows, or divide the weights by {largest:.4g}"
        )
        return (ResultWarning("weights_add_power", message),)
