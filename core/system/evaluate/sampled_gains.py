"""One sector's effective gains, from draws of its channel estimates alone.

The hardening bound needs only means. A channel is h = K x + a residual of covariance C that is independent of the
beams (see `core.system.sampler`), so the residual need not be drawn. From beam j a link receives the mean power

    E|v_jᴴ K x|² + tr(C E[v_j v_jᴴ])                     if it is served, or is a strong co-pilot link
    tr(Θ E[v_j v_jᴴ]) + |tr(Θ E[v_j (Q⁻¹ y_j)ᴴ])|²       if it is a weak one. The last term is for the beam on its pilot
    tr(Θ E[v_j v_jᴴ])                                    if it is in no estimate

The draws are dealt into groups. How far each group moves a power, to first order, gives the variance of that power.
"""

from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats, Integers, adjoint, squared, trace_products
from core.numerics.sampling import FixedDraws, generator
from core.numerics.stopping import DRAW_GROUPS, group_sums
from core.system.evaluate.single_precision import RoundingErrors, is_in_range, rounding_errors
from core.system.gains import EffectiveGains, SectorPowers
from core.system.network import ServingSector
from core.system.sampler import PilotSampler, sampler_of

_ENTRIES_AT_ONCE = 90_000
"""The precoding vectors of a chunk of draws have this many entries, and so stay in the processor's cache."""


class SampledPowers(NamedTuple):
    """One sector's simulated powers, with what their standard errors need."""

    powers: SectorPowers
    scales: Floats
    """The scale q of each beam. Shape (beams,)."""
    interference_variance: Floats
    """The variance of each link's simulated interference. Shape (links,)."""
    signal_changes: Floats
    """How far each group of draws moves each served user's signal. Shape (groups, beams)."""
    interference_changes: Floats
    """The same for all else that a served user receives from the sector. Shape (groups, beams)."""
    rounding: RoundingErrors | None
    """The errors of single precision. It is None for double precision."""


class _Chunk(NamedTuple):
    """Some draws of x, of shape (beams, variates, draws), and of v, of shape (draws, ports, beams)."""

    variates: Complexes
    vectors: Complexes
    gains: Complexes
    """The gains vᴴ K x have the shape (draws, drawn links, beams)."""


class _DrawnLinks:
    """The links whose gains are drawn: first the served ones, in the order of their beams, and then the strong ones."""

    def __init__(self, sector: ServingSector, strong_links: Integers, dtype: DTypeLike) -> None:
        self.sector = sector
        self.sampler = sampler_of(sector)
        self.indices = np.concatenate([sector.served_links, strong_links])
        maps, self._residuals = self.sampler.conditional_channels(self.indices)
        # Sorted by their beam, all the links that share an x take one matrix product.
        beam = sector.estimation.beam_of_link[self.indices]
        order = np.argsort(beam, kind="stable")
        self._sorted_maps = maps[order].reshape(-1, maps.shape[2]).T.astype(dtype)
        self._unsort = np.argsort(order)
        self._edges = (
            sector.links.ports * np.searchsorted(beam[order], np.arange(len(sector.beam_users) + 1))
        ).tolist()

    @property
    def residual_traces(self) -> Floats:
        """Each drawn link's tr C. Shape (drawn links,)."""
        return np.asarray(self._residuals.trace(axis1=1, axis2=2).real)

    def _gains(self, variates: Complexes, vectors: Complexes) -> Complexes:
        channels = np.empty((len(vectors), self._edges[-1]), vectors.dtype)
        for x, (start, stop) in zip(variates, pairwise(self._edges), strict=True):
            np.matmul(x.T, self._sorted_maps[:, start:stop], out=channels[:, start:stop])
        gains = channels.reshape(len(vectors), -1, self.sector.links.ports) @ vectors.conj()
        return np.asarray(gains[:, self._unsort])

    def draw(self, draws: FixedDraws) -> Iterator[_Chunk]:
        """Yield the draws. A longer run begins with the draws of a shorter one."""
        rng = generator(draws.seed, self.sector.links.sector)
        beams = len(self.sector.beam_users)
        at_once = DRAW_GROUPS * max(1, _ENTRIES_AT_ONCE // (DRAW_GROUPS * beams * max(self.sector.links.ports, beams)))
        for chunk in chunks(draws.realizations, at_once):
            variates = self.sampler.single_precision_variates(rng, chunk.stop - chunk.start)
            variates = variates.astype(self._sorted_maps.dtype, copy=False)
            vectors = self.sampler.precoding_vectors(variates)
            yield _Chunk(variates, vectors, self._gains(variates, vectors))

    def undrawn_powers(self, radiated: Complexes) -> Floats:
        """Return tr(C M) for the drawn links and tr(Θ M) for all others, for each M. Shape (links, matrices)."""
        powers = self.sector.links.powers_from(radiated)
        powers[self.indices] = trace_products(self._residuals, radiated)
        return np.asarray(np.maximum(powers, 0))


class _Moments:
    """Sample means over all the draws, or over each group of them. The beams are not yet scaled."""

    def __init__(self, drawn: _DrawnLinks, draws: FixedDraws, scales: Floats | None) -> None:
        all_chunks = drawn.draw(draws)
        first = next(all_chunks)
        _, ports, beams = first.vectors.shape
        # Own gains are taken about this centre, since their variance would cancel where they hardly vary.
        self.centre = first.gains.diagonal(axis1=1, axis2=2).mean(axis=0)
        first_scales = drawn.sector.beam_scales(squared(first.vectors).sum(axis=1).mean(axis=0))
        self.guessed_scales = first_scales if scales is None else scales
        self.beam_power = np.zeros((DRAW_GROUPS, beams))  # ‖v‖²
        self.own_gain = np.zeros((DRAW_GROUPS, beams), complex)  # vᴴ K x - centre
        self.squared_gains = np.zeros((DRAW_GROUPS, len(drawn.indices), beams))  # |vᴴ K x|², own gains about the centre
        self.radiated = np.zeros((DRAW_GROUPS, ports, ports), complex)  # Σ q v vᴴ, with the guessed scales
        self.covariances = np.zeros((beams, ports, ports), complex)  # v vᴴ
        self.cross_covariances = np.zeros(drawn.sampler.estimate_maps.shape, complex)  # v xᴴ
        for chunk in chain([first], all_chunks):
            self._add(chunk, with_pilots=isinstance(drawn.sampler, PilotSampler))
        for sums in (self.beam_power, self.own_gain, self.squared_gains, self.radiated):
            sums *= DRAW_GROUPS / draws.realizations
        self.covariances /= draws.realizations
        self.cross_covariances /= draws.realizations

    def _add(self, chunk: _Chunk, with_pilots: bool) -> None:
        variates, vectors, gains = chunk
        _, ports, beams = vectors.shape
        own = np.arange(beams)
        gains[:, own, own] -= self.centre
        self.own_gain += group_sums(gains[:, own, own])
        self.squared_gains += group_sums(squared(gains))
        by_beam = np.ascontiguousarray(vectors.T)
        self.beam_power += group_sums(squared(by_beam).sum(axis=1).T)
        self.covariances += by_beam @ adjoint(by_beam)
        if with_pilots:
            self.cross_covariances += by_beam @ adjoint(variates)
        scaled = (vectors * np.sqrt(self.guessed_scales).astype(vectors.real.dtype)).reshape(
            -1, DRAW_GROUPS, ports, beams
        )
        by_group = scaled.transpose(1, 2, 0, 3).reshape(DRAW_GROUPS, ports, -1)
        self.radiated += by_group @ adjoint(by_group)

    def drawn_powers(self) -> Floats:
        """Return each group's mean of |vᴴ K x|², with the own gains about their mean. Shape (groups, links, beams)."""
        offset = self.own_gain.mean(axis=0)
        own = np.arange(len(offset))
        powers = self.squared_gains.copy()
        powers[:, own, own] += squared(offset) - 2 * (offset.conj() * self.own_gain).real
        return powers


def _effective_gains(drawn: _DrawnLinks, moments: _Moments, undrawn: Floats) -> EffectiveGains:
    sector = drawn.sector
    powers = undrawn.copy()
    powers[drawn.indices] += moments.drawn_powers().mean(axis=0)
    weak = np.setdiff1d(sector.estimation.copilot_links, drawn.indices)
    if isinstance(drawn.sampler, PilotSampler) and len(weak):
        beam = sector.estimation.beam_of_link[weak]
        with_pilots = moments.cross_covariances @ adjoint(drawn.sampler.pilot_maps)
        powers[weak, beam] += squared(sector.links.traces_with(with_pilots)[weak, beam])
    own = sector.served_links, np.arange(len(sector.beam_users))
    variance = powers[own]
    powers[own] = 0
    mean_gain = (moments.centre + moments.own_gain.mean(axis=0)).conj()  # the draws are of vᴴ h
    return EffectiveGains(moments.beam_power.mean(axis=0), mean_gain, variance, powers)


def _interference_changes(drawn: _DrawnLinks, moments: _Moments, undrawn: Floats, scales: Floats) -> Floats:
    """Return each group's estimate of all that a link receives but its signal, to first order. Shape (groups, links).

    A group moves it in two ways: through the gains, and through the beams' mean powers, which set the scales.
    """
    scale_errors = drawn.sector.scale_errors(moments.beam_power)
    changes = drawn.undrawn_powers(moments.radiated).T + scale_errors @ (moments.guessed_scales * undrawn).T
    powers = moments.drawn_powers()
    changes[:, drawn.indices] += powers @ scales + scale_errors @ (scales * powers.mean(axis=0)).T
    return np.asarray(changes)


def sampled_powers(
    sector: ServingSector, strong: Integers, draws: FixedDraws, guess: Floats | None, in_single: bool = False
) -> SampledPowers:
    """Return what the users receive from a sector, simulated with a whole number of groups of draws.

    `strong` holds the indices of the co-pilot links that are drawn. `guess` is about what the scales q
    will be, and matters only to the variances. With None it comes from the first draws. With `in_single`, the same
    draws are multiplied in single precision, and the result says how far that may have moved it.
    """
    drawn = _DrawnLinks(sector, strong, np.complex64 if in_single else complex)
    moments = _Moments(drawn, draws, guess)
    undrawn = drawn.undrawn_powers(moments.covariances)
    gains = _effective_gains(drawn, moments, undrawn)
    if in_single and not is_in_range(gains):
        return sampled_powers(sector, strong, draws, guess)
    scales = sector.beam_scales(gains.beam_power)
    changes = _interference_changes(drawn, moments, undrawn, scales)
    signals = 2 * scales * (gains.mean_gain * moments.own_gain).real
    signals += scales * np.abs(gains.mean_gain) ** 2 * sector.scale_errors(moments.beam_power)
    variance = changes.var(axis=0, ddof=1) / DRAW_GROUPS
    powers = gains.downlink_powers(sector)
    rounding = rounding_errors(sector, powers, drawn.indices, drawn.residual_traces) if in_single else None
    return SampledPowers(powers, scales, variance, signals, changes[:, sector.served_links], rounding)
