"""Adaptive Gauss quadrature on panels, for integrands that are later multiplied by an oscillation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from core.chunks import checkpoint
from core.numerics.arrays import EPSILON, TINY, Complexes, Floats, Integers

MAX_DEPTH = 60
"""Bisections after which a panel is accepted with whatever error it reports."""

_PHASE = {6: 1.0, 8: 2.5, 16: 11.0, 24: 18.0}
"""By number of points: the phase across half a panel that the rule integrates, to 1e-9 (24 points: to 1e-14)."""


@dataclass(frozen=True, eq=False)
class Rule:
    """Nodes and weights on [-1, 1], and the map from values to their four highest Legendre coefficients."""

    nodes: Floats
    weights: Floats
    highest: Floats

    def place(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Nodes and weights on each panel, of shape (panels, points)."""
        half = ((high - low) / 2)[:, None]
        return low[:, None] + half * (1 + self.nodes), half * self.weights

    def widest(self, frequency: float | Floats) -> float | Floats:
        """Width of the widest panel that resolves exp(i frequency t)."""
        return 2 * _PHASE[len(self.nodes)] / (frequency + 1)

    def unresolved(self, values: Floats | Complexes) -> tuple[Floats, Floats]:
        """Size of the last two Legendre coefficients, and of the two before, in the worst channel of each panel.

        `values` has shape (channels, panels, points). What a polynomial cannot follow bounds the quadrature error,
        with or without an oscillation on top.
        """
        size = np.abs(values @ self.highest)
        return (size[..., 2] + size[..., 3]).max(axis=0), (size[..., 0] + size[..., 1]).max(axis=0)


def _rule(nodes: Floats) -> Rule:
    to_coefficients = np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1))
    return Rule(nodes, 2 * to_coefficients[0], np.ascontiguousarray(to_coefficients[-4:].T))


@cache
def gauss(points: int) -> Rule:
    """Gauss-Legendre: for integrands whose kinks and jumps all lie on panel edges."""
    return _rule(legendre.leggauss(points)[0])


@cache
def lobatto(points: int) -> Rule:
    """Gauss-Lobatto: its nodes include the edges, so a kink cannot hide between the last node and the edge."""
    inner = legendre.legroots(legendre.legder([0] * (points - 1) + [1]))
    return _rule(np.concatenate([[-1.0], inner.real, [1.0]]))


def subdivide(low: Floats, high: Floats, widest: float | Floats) -> tuple[Floats, Floats, Integers]:
    """Cut panels into equal parts no wider than `widest`. Also returns the panel that each part came from."""
    counts = np.maximum(np.ceil((high - low) / widest), 1).astype(int)
    parent = np.repeat(np.arange(len(low)), counts)
    position = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
    start, step = low[parent], ((high - low) / counts)[parent]
    return start + position * step, start + (position + 1) * step, parent


def bisect(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The lower halves of the panels, then the upper halves."""
    middle = (low + high) / 2
    return np.concatenate([low, middle]), np.concatenate([middle, high])


def merge_edges(edges: Floats, more: Floats) -> Floats:
    """Sorted `edges` with those of `more` that fall strictly inside their span."""
    return np.unique(np.concatenate([edges, more[(more > edges[0]) & (more < edges[-1])]]))


@dataclass(frozen=True)
class Panels:
    """Accepted panels of one or more integrals. `weights` holds integrand times quadrature weight."""

    integral: Integers  # (panels,): which integral each belongs to
    nodes: Floats  # (panels, points)
    weights: Floats  # (channels, panels, points)
    error: Floats  # (panels,)


def adapt(
    integrand: Callable[[Integers, Floats], Floats],
    low: Floats,
    high: Floats,
    integral: Integers,
    rule: Rule,
    tolerance: float,
    floor: float = 0.0,
) -> Panels:
    """Bisect panels until each resolves `integrand(integral, nodes)`, which has shape (channels, panels, points).

    `tolerance` is relative to the absolute mass of each integral plus `floor`. The integrand is smooth within each
    panel, so the decay of its coefficients is trusted for one more step.
    """
    count = int(integral.max()) + 1
    shares = np.maximum(np.bincount(integral, minlength=count), 8)
    most = 8 * len(low) + 4096
    settled = np.full(count, floor + 1e-290)
    accepted = []
    for depth in range(MAX_DEPTH + 1):
        checkpoint()
        nodes, weights = rule.place(low, high)
        values = integrand(integral, nodes)
        weights = values * weights
        mass = np.abs(weights).sum(axis=2).max(axis=0)
        last, before = rule.unresolved(values)
        error = (high - low) * last * np.minimum(1, 4 * last / (before + TINY))
        total = settled + np.bincount(integral, mass, count)
        rounding = 8 * EPSILON * np.abs(nodes[:, 0]) / (high - low + TINY)  # of the nodes; bisection only worsens it
        good = error <= tolerance * (mass + (total / shares)[integral]) + rounding * mass
        if good.all() or depth == MAX_DEPTH or len(low) > most:
            accepted.append((integral, nodes, weights, error))
            break
        accepted.append((integral[good], nodes[good], weights[:, good], error[good]))
        settled += np.bincount(integral[good], mass[good], count)
        low, high = bisect(low[~good], high[~good])
        integral = np.tile(integral[~good], 2)
    owners, all_nodes, all_weights, errors = zip(*accepted, strict=True)
    return Panels(
        np.concatenate(owners), np.concatenate(all_nodes), np.concatenate(all_weights, axis=1), np.concatenate(errors)
    )


def resolve(
    function: Callable[[Floats], Floats], edges: Floats, frequency: float, tolerance: float = 1e-13, floor: float = 0.0
) -> Panels:
    """Nodes and weights that integrate function(t) exp(i k t) between the edges, for any k up to `frequency`."""
    rule = gauss(24)
    low, high, _ = subdivide(edges[:-1], edges[1:], rule.widest(frequency))
    return adapt(lambda _, t: function(t)[None], low, high, np.zeros(len(low), int), rule, tolerance, floor)


def find_roots(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """A root in each bracket, by the Illinois method on all brackets at once."""
    at_low, at_high = function(low), function(high)
    for _ in range(60):
        gap = at_high - at_low
        step = at_high * (high - low) / np.where(gap == 0, np.inf, gap)
        guess = high - step
        if np.abs(step).max() < 1e-10:
            break
        value = function(guess)
        crossed = value * at_high < 0
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
        high, at_high = guess, value
    return guess
