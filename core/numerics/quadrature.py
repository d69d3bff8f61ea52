"""This module does adaptive Gauss quadrature on panels, for integrands that are later multiplied by an oscillation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from core.chunks import checkpoint
from core.errors import BeyondPrecision
from core.numerics.arrays import EPSILON, TINY, Complexes, Floats, Integers

MAX_DEPTH = 60
"""A panel that has been bisected this many times is accepted with whatever error it reports."""

_RESOLVED_PHASE = {6: 1.0, 8: 2.5, 16: 11.0, 24: 18.0}
"""The phase across half a panel that a rule of this many points integrates to 1e-9, or to 1e-14 with 24 points."""


MIN_MASS = 1e-290
"""This is added to the mass of an integral, so that an integrand that underflows still meets a relative tolerance."""

_ROOT_TOLERANCE = 1e-10
"""The search for roots ends once no step is longer than this. A kink misplaced by so little adds no error."""

_MAX_ROOT_STEPS = 60
"""The Illinois method needs about ten steps for a smooth function, so this many mean that it has failed."""


@dataclass(frozen=True, eq=False)
class Rule:
    """A quadrature rule on the interval from -1 to 1."""

    nodes: Floats
    weights: Floats
    highest: Floats
    """The matrix that maps values at the nodes to their four highest Legendre coefficients."""

    def on_panels(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Return the nodes and the weights on the panels from `low` to `high`, each of shape (panels, points)."""
        half = ((high - low) / 2)[:, None]
        return low[:, None] + half * (1 + self.nodes), half * self.weights

    def widest(self, frequency: float | Floats) -> float | Floats:
        """Return the width of the widest panel that resolves exp(i `frequency` t)."""
        return 2 * _RESOLVED_PHASE[len(self.nodes)] / (frequency + 1)

    def unresolved(self, values: Floats | Complexes) -> tuple[Floats, Floats]:
        """Return the size of the last two Legendre coefficients, and of the two before, in each panel's worst channel.

        `values` has the shape (channels, panels, points). What a polynomial cannot follow bounds the quadrature error,
        with or without an oscillation on top.
        """
        size = np.abs(values @ self.highest)
        return (size[..., 2] + size[..., 3]).max(axis=0), (size[..., 0] + size[..., 1]).max(axis=0)


def _rule(nodes: Floats) -> Rule:
    to_coefficients = np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1))
    return Rule(nodes, 2 * to_coefficients[0], np.ascontiguousarray(to_coefficients[-4:].T))


@cache
def gauss(points: int) -> Rule:
    """Return the Gauss-Legendre rule of this many `points`.

    It suits integrands whose kinks and jumps lie on panel edges.
    """
    return _rule(legendre.leggauss(points)[0])


@cache
def lobatto(points: int) -> Rule:
    """Return the Gauss-Lobatto rule of this many `points`.

    Its nodes include the edges, so no kink can hide next to one.
    """
    inner = legendre.legroots(legendre.legder([0] * (points - 1) + [1]))
    return _rule(np.concatenate([[-1.0], inner.real, [1.0]]))


def subdivide(low: Floats, high: Floats, widest: float | Floats) -> tuple[Floats, Floats, Integers]:
    """Split the panels from `low` to `high` into equal ones no wider than `widest`.

    The result is the two ends of each new panel, and the index of the panel that it came from.
    """
    counts = np.maximum(np.ceil((high - low) / widest), 1).astype(int)
    parent = np.repeat(np.arange(len(low)), counts)
    position = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
    start = low[parent]
    step = ((high - low) / counts)[parent]
    return start + position * step, start + (position + 1) * step, parent


def bisect(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Return the ends of the lower halves of the panels from `low` to `high`, followed by those of the upper halves."""
    middle = (low + high) / 2
    return np.concatenate([low, middle]), np.concatenate([middle, high])


def merge_edges(edges: Floats, more: Floats) -> Floats:
    """Return the sorted `edges` together with those of `more` that lie strictly inside their span."""
    return np.unique(np.concatenate([edges, more[(more > edges[0]) & (more < edges[-1])]]))


@dataclass(frozen=True)
class Panels:
    """The accepted panels of one or more integrals."""

    integral: Integers
    """The index of the integral that each panel belongs to, of shape (panels,)."""
    nodes: Floats
    """The nodes, of shape (panels, points)."""
    weights: Floats
    """The integrand times the quadrature weights, of shape (channels, panels, points)."""
    error: Floats
    """The estimated error of each panel, of shape (panels,)."""


def adapt(
    integrand: Callable[[Integers, Floats], Floats],
    low: Floats,
    high: Floats,
    integral: Integers,
    rule: Rule,
    tolerance: float,
    floor: float = 0.0,
) -> Panels:
    """Bisect panels until each one resolves the integrand, and return them.

    The integrand is smooth within each panel, so the decay of its Legendre coefficients is trusted for one more step.

    Args:
        integrand: A function of each panel's integral index and its nodes. It returns the shape
            (channels, panels, points).
        low: The start of each first panel.
        high: The end of each first panel.
        integral: The index of the integral that each first panel belongs to.
        rule: The rule to use on every panel.
        tolerance: The allowed error, relative to the mass of each integral plus `floor`. The mass is the integral of
            the absolute value.
        floor: The mass that is added to each integral's own when the tolerance is applied.
    """
    count = int(integral.max()) + 1
    panel_counts = np.maximum(np.bincount(integral, minlength=count), 8)
    max_panels = 8 * len(low) + 4096
    accepted_mass = np.full(count, floor + MIN_MASS)
    accepted = []
    for depth in range(MAX_DEPTH + 1):
        checkpoint()
        nodes, weights = rule.on_panels(low, high)
        values = integrand(integral, nodes)
        weights = values * weights
        mass = np.abs(weights).sum(axis=2).max(axis=0)
        last, previous = rule.unresolved(values)
        error = (high - low) * last * np.minimum(1, 4 * last / (previous + TINY))
        total = accepted_mass + np.bincount(integral, mass, count)
        # The nodes themselves are rounded, and bisection only makes that worse.
        rounding = 8 * EPSILON * np.abs(nodes[:, 0]) / (high - low + TINY)
        is_resolved = error <= tolerance * (mass + (total / panel_counts)[integral]) + rounding * mass
        if is_resolved.all() or depth == MAX_DEPTH or len(low) > max_panels:
            accepted.append((integral, nodes, weights, error))
            break
        accepted.append((integral[is_resolved], nodes[is_resolved], weights[:, is_resolved], error[is_resolved]))
        accepted_mass += np.bincount(integral[is_resolved], mass[is_resolved], count)
        low, high = bisect(low[~is_resolved], high[~is_resolved])
        integral = np.tile(integral[~is_resolved], 2)
    integrals, all_nodes, all_weights, errors = zip(*accepted, strict=True)
    return Panels(
        np.concatenate(integrals),
        np.concatenate(all_nodes),
        np.concatenate(all_weights, axis=1),
        np.concatenate(errors),
    )


def resolve(
    function: Callable[[Floats], Floats], edges: Floats, frequency: float, tolerance: float = 1e-13, floor: float = 0.0
) -> Panels:
    """Return panels that integrate function(t) exp(ikt) for any k up to `frequency`.

    Args:
        function: The real function, which is smooth between the edges.
        edges: The ends of the range and every kink, in increasing order.
        frequency: The highest k.
        tolerance: The allowed error, relative to the integral of the absolute value plus `floor`.
        floor: What is added to that integral when the tolerance is applied.
    """
    rule = gauss(24)
    low, high, _ = subdivide(edges[:-1], edges[1:], rule.widest(frequency))
    return adapt(lambda _, t: function(t)[None], low, high, np.zeros(len(low), int), rule, tolerance, floor)


def find_roots(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Return a root in each bracket, by the Illinois method on all the brackets at once.

    SciPy's `elementwise.find_root` takes 10 to 30 times as long, and quadrature calls this in its inner loop.

    Args:
        function: The function, which maps an array with one point for each bracket to the values there.
        low: One end of each bracket.
        high: The other end, at which the function has the opposite sign.

    Raises:
        BeyondPrecision: If the search does not converge.
    """
    at_low, at_high = function(low), function(high)
    for _ in range(_MAX_ROOT_STEPS):
        gap = at_high - at_low
        step = at_high * (high - low) / np.where(gap == 0, np.inf, gap)
        guess = high - step
        if np.abs(step).max() < _ROOT_TOLERANCE:
            return guess
        value = function(guess)
        crossed = value * at_high < 0
        low = np.where(crossed, high, low)
        at_low = np.where(crossed, at_high, at_low / 2)
        high = guess
        at_high = value
    raise BeyondPrecision(
        "the angle at which the pattern meets its cap could not be found; change max_attenuation_db slightly"
    )
