"""Random channels H of MS ports by BS ports, with E[H[u, s] conj(H[u′, s′])] = R_MS[u, u′] R_BS[s, s′]."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.numerics.arrays import Complexes
from core.numerics.sampling import ENTRIES_AT_ONCE, complex_normal, generator
from core.power.spectra import Spectrum


def kronecker_channels(bs_root: Complexes, ms_root: Complexes, realizations: int, seed: int) -> Iterator[Complexes]:
    """Yield chunks of R_MS^½ X (R_BS^½)ᵀ. The paper's eq. 40 lacks the transpose, which would conjugate R_BS."""
    rng = generator(seed)
    for chunk in chunks(realizations, ENTRIES_AT_ONCE / (len(bs_root) * len(ms_root))):
        yield ms_root @ complex_normal(rng, chunk.stop - chunk.start, len(ms_root), len(bs_root)) @ bs_root.T


@dataclass(frozen=True)
class ParametricEnd:
    """One end of the parametric channel. `scale` multiplies its power."""

    array: AntennaArray
    spectrum: Spectrum
    scale: float = 1.0

    def responses(self, rng: np.random.Generator, realizations: int, paths: int) -> Complexes:
        """Return the array's response to random paths. Shape (realizations, paths, ports)."""
        zenith, azimuth, weight = self.spectrum.sample(rng, realizations * paths)
        responses = self.array.mapped(self.array.steering(zenith, azimuth)) * np.sqrt(self.scale * weight)[:, None]
        return np.asarray(responses.reshape(realizations, paths, -1))


def parametric_channels(
    bs: ParametricEnd, ms: ParametricEnd, paths: int, realizations: int, seed: int
) -> Iterator[Complexes]:
    """Yield chunks of the paper's eq. 8: plane waves with CN(0, 1 / paths) amplitudes and angles from the spectra."""
    rng = generator(seed)
    ports = sum(max(end.array.ports, end.array.unmapped().ports) for end in (bs, ms))
    for chunk in chunks(realizations, ENTRIES_AT_ONCE / (paths * ports + bs.array.ports * ms.array.ports)):
        count = chunk.stop - chunk.start
        channel = np.zeros((count, ms.array.ports, bs.array.ports), complex)
        for group in chunks(paths, ENTRIES_AT_ONCE / ports):
            size = group.stop - group.start
            amplitude = complex_normal(rng, count, size, 1) / math.sqrt(paths)
            channel += (amplitude * ms.responses(rng, count, size)).transpose(0, 2, 1) @ bs.responses(rng, count, size)
        yield channel
