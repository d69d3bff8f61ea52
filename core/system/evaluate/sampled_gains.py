"""The mean powers that one sector's real beams put into each link, from draws of its pilots alone.

The hardening bound needs only means. With `core.system.sampler`, and M_j = E[w_j w_jᴴ] for beam j, a link receives

    E|w_jᴴ K x|² + tr(C M_j)        if it enters an estimate strongly, which takes one product for each draw
    tr(Θ M_j) + |tr(Θ E[w_j z_jᴴ])|²    if it is weak. The second term is for the beam on its own pilot
    tr(Θ M_j)                        if it enters no estimate

The draws are dealt into groups. The spread between the groups of each power's first-order change gives its variance.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Complexes, Floats, Integers, adjoint
from core.numerics.sampling import FixedDraws, generator
from core.system.evaluate.equivalent import Beams
from core.system.links import OwnPowers
from core.work import Work

GROUPS = 32
"""A standard error from so many is itself good to 13%."""

_ENTRIES_AT_ONCE = 45_000
"""Of the beams of a chunk of draws, which then stay in the processor's cache."""


class SectorPowers(NamedTuple):
    """Over the noise."""

    draws: int
    users: Integers
    """(places,)."""
    received: Floats
    """(places,): from all the beams, and 0 for the sector's own users."""
    variance: Floats
    """(places,): of that estimate."""
    own_users: Integers
    """(beams,)."""
    own: OwnPowers
    signal_groups: Floats
    disturbance_groups: Floats
    """(groups, beams): each group's change of the own users' signal, and of all else that they get from the sector."""
    weights: Floats
    """(beams,): q."""


def draw_work(ports: int, beams: float, exact: float) -> Work:
    """Of one draw of one sector, with that many links that are not weak."""
    products = Work(
        flops=8 * ports * (ports * (5 * beams + exact) + beams * (2 * beams + exact)), solver_flops=8 * beams**3
    )
    return products + Work(steps=0.2, functions=4 * beams * ports, entries=10 * (3 * beams + exact) * (ports + beams))


def _grouped(values: Floats | Complexes) -> Floats:
    """The sum within each group, over the first axis."""
    return np.asarray(values.reshape(-1, GROUPS, *values.shape[1:]).sum(axis=0))


@dataclass(eq=False)
class _Sums:
    """Over the draws so far. The beams are not yet scaled."""

    norms: Floats
    """(groups, beams): |w|²."""
    gains: Complexes
    squares: Floats
    """(groups, beams): of each own gain less `centre`, and of its squared size. Near 1, gains would cancel."""
    centre: Complexes
    powers: Floats
    """(groups, exact links, beams): |wᴴ K x|², without the own gains."""
    shapes: Complexes
    """(beams, ports, ports): w wᴴ."""
    with_sources: Complexes
    """(beams, ports, sources): w xᴴ."""
    radiated: Complexes
    """(groups, ports, ports): w wᴴ over the beams, with weights that were guessed beforehand."""


class _Channels:
    """The part K x of some links' channels that the estimates share, with one matrix product for each beam."""

    def __init__(self, known: Complexes, beam: Integers, beams: int) -> None:
        """`known` holds each link's K, of shape (links, ports, sources), and `beam` the estimate that it enters."""
        order, (_, self._ports, sources) = np.argsort(beam, kind="stable"), known.shape
        self._maps, self._places = known[order].reshape(-1, sources).T, np.argsort(order)
        self._edges = (self._ports * np.searchsorted(beam[order], np.arange(beams + 1))).tolist()

    def gains(self, x: Complexes, precoders: Complexes) -> Complexes:
        """wᴴ K x, of shape (draws, links, beams)."""
        channels = np.empty((len(precoders), self._edges[-1]), complex)
        for sources, (start, stop) in zip(x, pairwise(self._edges), strict=True):
            np.matmul(sources.T, self._maps[:, start:stop], out=channels[:, start:stop])
        return np.asarray(channels.reshape(len(channels), -1, self._ports) @ precoders.conj())[:, self._places]


def _sums(beams: Beams, exact: Integers, known: Complexes, guess: Floats, simulation: FixedDraws) -> _Sums:
    """The first of the `exact` links are the beams' own users, in order."""
    sources, count, ports = beams.sources, len(guess), beams.links.ports
    rng, own = generator(simulation.seed, beams.links.sector), np.arange(count)
    channels = _Channels(known, beams.estimates.beam_of[exact], count)
    norms, squares = np.zeros((2, GROUPS, count))
    shapes = np.zeros((count, ports, ports), complex)
    with_sources = np.zeros(sources.to_estimate.shape, complex)
    powers, radiated = np.zeros((GROUPS, len(exact), count)), np.zeros((GROUPS, ports, ports), complex)
    sums = _Sums(norms, 0j * norms, squares, np.zeros(count, complex), powers, shapes, with_sources, radiated)
    at_once = max(1, _ENTRIES_AT_ONCE // (GROUPS * count * max(ports, count)))
    for rounds in chunks(simulation.realizations // GROUPS, at_once):
        # Always a whole chunk, so that a longer run begins with the draws of a shorter one.
        x = sources.draw(rng, GROUPS * at_once)[..., : GROUPS * (rounds.stop - rounds.start)]
        precoders = beams.precoders(x)  # (draws, ports, beams)
        gains = channels.gains(x, precoders)
        if not rounds.start:
            sums.centre = gains[:, own, own].mean(axis=0)
        centred, gains[:, own, own] = gains[:, own, own] - sums.centre, 0
        sums.gains += _grouped(centred)
        sums.squares += _grouped(np.abs(centred) ** 2)
        sums.powers += _grouped(gains.real**2 + gains.imag**2)
        by_beam = np.ascontiguousarray(precoders.T)
        sums.norms += _grouped((by_beam.real**2 + by_beam.imag**2).sum(axis=1).T)
        sums.shapes += by_beam @ adjoint(by_beam)
        if sources.to_pilot is not None:
            sums.with_sources += by_beam @ adjoint(x)
        by_group = (
            (precoders * np.sqrt(guess))
            .reshape(-1, GROUPS, ports, count)
            .transpose(1, 2, 0, 3)
            .reshape(GROUPS, ports, -1)
        )
        sums.radiated += by_group @ adjoint(by_group)
    return sums


def sector_powers(beams: Beams, strong: Integers, guess: Floats, simulation: FixedDraws) -> SectorPowers:
    """`strong` are the places of other sectors' users that are not taken as weak. `guess` is about what q will be.

    The number of draws is a multiple of `GROUPS`.
    """
    links, estimates, draws = beams.links, beams.estimates, simulation.realizations
    places, own, exact = estimates.places, np.arange(len(guess)), np.concatenate([estimates.places, strong])
    known, rests = beams.sources.channels(exact)
    sums, in_group = _sums(beams, exact, known, guess, simulation), draws / GROUPS
    norms, offset = sums.norms.sum(axis=0) / draws, sums.gains.sum(axis=0) / draws
    weights, mean_gain = beams.precoding.weights(beams.power, norms), sums.centre + offset
    drift = sums.norms / (in_group * norms) - 1  # (groups, beams): by this share a group would lower each weight
    if beams.precoding.scaling == "total":
        drift[:] = (drift @ (weights * norms))[:, None]

    def traces(probes: Complexes) -> Floats:
        """tr(Θ P), or tr(C P) for the exact links, of shape (places, probes)."""
        found = links.inner(probes).real
        found[exact] = (rests.reshape(len(exact), -1) @ probes.mT.reshape(len(probes), -1).T).real
        return np.asarray(np.maximum(found, 0))

    leaks, drawn = traces(sums.shapes / draws), sums.powers / in_group
    drawn[:, own, own] = (sums.squares - 2 * (offset.conj() * sums.gains).real) / in_group + np.abs(offset) ** 2
    changes = traces(sums.radiated / in_group).T - drift @ (guess * leaks).T  # (groups, places)
    changes[:, exact] += drawn @ weights - drift @ (weights * drawn.mean(axis=0)).T
    leaks[exact] += drawn.mean(axis=0)
    if len(weak := np.setdiff1d(estimates.sharers, strong)):
        assert beams.sources.to_pilot is not None
        beam, with_pilots = estimates.beam_of[weak], sums.with_sources @ adjoint(beams.sources.to_pilot) / draws
        leaks[weak, beam] += np.abs(links.inner(with_pilots)[weak, beam]) ** 2
    signal, uncertainty = weights * np.abs(mean_gain) ** 2, weights * leaks[places, own]
    leaks[places, own] = 0
    received, variance = leaks @ weights, changes.var(axis=0, ddof=1) / GROUPS
    own_powers = OwnPowers(signal, uncertainty, received[places])
    received[places] = variance[places] = 0
    signal_groups = 2 * weights * (mean_gain.conj() * sums.gains).real / in_group - signal * drift
    return SectorPowers(
        draws,
        links.users,
        received,
        variance,
        links.users[places],
        own_powers,
        signal_groups,
        changes[:, places],
        weights,
    )
