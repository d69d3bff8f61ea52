"""The sign of a field's components at a negative theta, on which programs differ.

Most run a cut smoothly through the pole, so both components change sign when (-θ, φ) is folded to (θ, φ + 180°).
Some print the components of the folded direction, which then jump at the pole. The samples show which it is.
"""

import numpy as np

from core.numerics.arrays import Complexes, Floats

_CLEARLY_SMOOTHER = 0.25
"""A ratio of squared bends. A phase that only turns, however fast, never brings the wrong sign below this."""


def _bends(theta: Floats, phi: Floats, field: Complexes, negative: Floats, widest_step: float) -> tuple[float, float]:
    """How far samples beside a pole lie off the line between their neighbours: as given, and with the sign turned."""
    again = theta < -90  # a cut that goes on over the lower pole
    theta, phi = np.append(theta, theta[again] + 360), np.append(phi, phi[again])
    field, negative = np.hstack([field, field[:, again]]), np.append(negative, negative[again])
    order = np.lexsort((theta, phi))
    triples = np.array([order[:-2], order[1:-1], order[2:]])
    steps = np.diff(theta[triples], axis=0)
    in_one_cut = (phi[triples[0]] == phi[triples[2]]) & (steps.max(axis=0) <= widest_step) & (steps.sum(axis=0) > 0)
    crossing = in_one_cut & (np.ptp(negative[triples], axis=0) > 0)
    triples, (first, second) = triples[:, crossing], steps[:, crossing]
    weighted = field[:, triples] * np.array([second, -first - second, first]) / (first + second)  # (2, 3, triples)
    plain, turned = (np.abs((weighted * sign).sum(axis=1)) ** 2 for sign in (1, 1 - 2 * negative[triples]))
    return float(plain.sum()), float(turned.sum())


def folded_field(theta: Floats, phi: Floats, field: Complexes, negative: Floats, widest_step: float) -> Complexes:
    """The components along θ̂ and φ̂ of the folded directions. `negative` is 1 where a sample is folded, and else 0."""
    if not negative.any():
        return field
    plain, turned = _bends(theta, phi, field, negative, widest_step)
    return field if turned < _CLEARLY_SMOOTHER * plain else field * (1 - 2 * negative)
