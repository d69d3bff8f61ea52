"""This module sums a table of the pattern times plane waves, for many spectra at once.

A row with the weights a in zenith and b in azimuth needs

    Σ_r Σ_j a_r b_j g(θ_r, φ_j) exp(i 2π lag·v_rj)

Within a band of zeniths, the weights a of all the rows are combinations of a few basis vectors: they are smooth away
from their peaks, and the peaks of a cell's users lie close together. So the table is summed over zenith once for each
basis vector, and not once for each row. What remains is one matrix product.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import TINY, Complexes, Floats
from core.parallel import in_parallel
from core.work import Work

ZENITHS_PER_BAND = 128
"""A band of more zeniths takes long to factorise, and one of fewer shares less among the rows."""

_DOUBLES_AT_ONCE = 1_000_000
"""The waves, the sums and the weights of a chunk of azimuths each take at most this much memory."""

_SMOOTH_RANK = 5
"""The weights in a band without any row's peak have about this rank."""

_Terms = tuple[Floats, Complexes]


def sum_over_zeniths(weights: Floats, gains: Floats, waves: Complexes, to_nodes: Floats | None = None) -> Complexes:
    """Return Σ_r weights[s, r] · gains[c, r, j] · wave(θ_r, φ_j), of shape (azimuths j, s, channels c, lags).

    Args:
        weights: Some sets s of weights in zenith, of shape (sets, zeniths).
        gains: The table, of shape (channels, zeniths, azimuths).
        waves: The waves, of shape (azimuths, zeniths, lags), or else (azimuths, nodes, lags) with `to_nodes`.
        to_nodes: The matrix of shape (nodes, zeniths) that interpolates the waves from fewer nodes in zenith.
    """
    by_azimuth = np.ascontiguousarray(gains.transpose(2, 0, 1))
    azimuths, channels, zeniths = by_azimuth.shape
    if to_nodes is None:
        weighted = weights[:, None] * by_azimuth[:, None]
    else:
        at_nodes = by_azimuth.reshape(-1, zeniths) @ (weights[:, None] * to_nodes).reshape(-1, zeniths).T
        weighted = at_nodes.reshape(azimuths, channels, len(weights), -1).swapaxes(1, 2)
    sums: Complexes = (weighted.reshape(azimuths, -1, waves.shape[1]) @ waves.view(float)).view(complex)
    return sums.reshape(azimuths, len(weights), channels, -1)


class LowRankWeights(NamedTuple):
    """The weights of some rows in one band of zeniths, written as `coefficients` @ `basis`."""

    coefficients: Floats
    """The coefficients have the shape (rows, rank)."""
    basis: Floats
    """The basis vectors have the shape (rank, zeniths)."""

    @classmethod
    def of(cls, weights: Floats, negligible: Floats) -> "LowRankWeights":
        """Return the fewest basis vectors that leave each row an absolute sum of at most `negligible`.

        `weights` has the shape (rows, zeniths), and `negligible` the shape (rows,).
        """
        allowed = np.maximum(negligible, TINY**0.25)[:, None] / np.sqrt(weights.shape[1])  # as a Euclidean norm
        scaled = weights / allowed
        basis = np.linalg.svd(np.linalg.qr(scaled, mode="r"), full_matrices=False).Vh
        coefficients = scaled @ basis.T
        left_out = np.cumsum(coefficients[:, ::-1] ** 2, axis=1).max(axis=0)
        rank = int(np.count_nonzero(left_out > 1))
        return cls(coefficients[:, :rank] * allowed, basis[:rank])

    def sum(
        self,
        azimuth_weights: Floats,
        terms: Callable[[slice], _Terms],
        shape: tuple[int, int],
        to_nodes: Floats | None = None,
    ) -> Complexes:
        """Return each row's sum over the band, of shape (rows, channels, lags).

        Args:
            azimuth_weights: The weights b, of shape (rows, azimuths).
            terms: The function that gives the `gains` and the `waves` of `sum_over_zeniths` at a range of azimuths.
            shape: The numbers of channels and of lags.
            to_nodes: As for `sum_over_zeniths`.
        """
        rows, rank = self.coefficients.shape
        channels, lags = shape
        coefficients = self.coefficients.T.copy()

        def sum_azimuths(azimuths: slice) -> Floats:
            by_basis = sum_over_zeniths(self.basis, *terms(azimuths), to_nodes).view(float)
            weights = np.ascontiguousarray(azimuth_weights[:, azimuths].T)[:, None] * coefficients
            return np.asarray(weights.reshape(-1, rows).T @ by_basis.reshape(-1, 2 * channels * lags))

        nodes = self.basis.shape[1] if to_nodes is None else len(to_nodes)
        per_azimuth = max(2 * nodes * lags, rank * max(rows, channels * nodes, 2 * channels * lags))
        ranges = chunks(azimuth_weights.shape[1] if rank else 0, _DOUBLES_AT_ONCE / per_azimuth)
        total = np.zeros((rows, 2 * channels * lags))
        for sums in in_parallel(sum_azimuths, ranges):
            total += sums
        return total.view(complex).reshape(rows, channels, lags)


def low_rank_work(rows: int, grid: tuple[int, int], peak_zeniths: float, nodes: int, channels: int, lags: int) -> Work:
    """Return the work of all the bands.

    Args:
        rows: The number of rows.
        grid: The numbers of zeniths and of azimuths.
        peak_zeniths: The number of zeniths over which the rows' peaks are spread.
        nodes: The number of zeniths in a band at which the waves are formed.
        channels: The number of channels of the gain.
        lags: The number of waves in each direction.
    """
    zeniths, azimuths = grid
    bands = max(1, zeniths / ZENITHS_PER_BAND)
    band = zeniths / bands
    rank = min(rows * bands, zeniths, min(3 * rows, peak_zeniths) + _SMOOTH_RANK * (bands + 5))  # of all the bands
    factorising = Work(steps=30, solver_flops=4 * rows * band**2 + 20 * min(rows, band) ** 3).repeated(bands)
    waves = Work(functions=4, entries=3 * lags).repeated(nodes * bands)
    per_rank = Work(
        entries=channels * (nodes + lags) + rows, flops=channels * (4 * lags * (nodes + rows) + 2 * nodes * band)
    )
    memory = 8 * rows * channels * lags + 4 * band * lags * (1 + channels) + 5 * _DOUBLES_AT_ONCE
    per_azimuth = waves + per_rank.repeated(rank) + Work(entries=3 * channels * zeniths)
    return factorising + per_azimuth.repeated(azimuths) + Work(peak_memory=memory)
