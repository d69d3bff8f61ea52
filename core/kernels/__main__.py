"""Compile every kernel into the cache, so that no request has to. The container image runs this when it is built."""

from core.kernels.precoding import rzf_solutions
from core.kernels.rays import ray_sums, unit_vectors
from core.kernels.stencils import series_sums, stencil_sums

for kernel in (unit_vectors, ray_sums, stencil_sums, series_sums, rzf_solutions):
    kernel.load()
