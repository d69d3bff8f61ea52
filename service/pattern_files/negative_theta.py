"""Programs differ in the sign that they give a field's components at a negative theta.

Most run a cut smoothly through the pole, so both components change sign when (-θ, φ) is folded to (θ, φ + 180°). Some
print the components of the folded direction, which then jump at the pole. The samples show which it is.
"""

import numpy as np

from core.numerics.arrays import Complexes, Floats

_CLEARLY_SMOOTHER = 0.25
"""The sign is flipped if that reduces the roughness to this share. A rotating phase, however fast, never does so."""


def _roughness(
    theta: Floats, phi: Floats, field: Complexes, negative: Floats, widest_step: float
) -> tuple[float, float]:
    """Return the roughness of the field across the poles, first as given and then with its sign flipped at negative θ.

    The roughness is the sum of the squared distances of the samples from the line between their two neighbours.
    """
    past_lower_pole = theta < -90  # these continue a cut over the lower pole
    theta = np.append(theta, theta[past_lower_pole] + 360)
    phi = np.append(phi, phi[past_lower_pole])
    field = np.hstack([field, field[:, past_lower_pole]])
    negative = np.append(negative, negative[past_lower_pole])
    order = np.lexsort((theta, phi))
    triples = np.array([order[:-2], order[1:-1], order[2:]])
    steps = np.diff(theta[triples], axis=0)
    in_one_cut = (phi[triples[0]] == phi[triples[2]]) & (steps.max(axis=0) <= widest_step) & (steps.sum(axis=0) > 0)
    crossing = in_one_cut & (np.ptp(negative[triples], axis=0) > 0)
    triples = triples[:, crossing]
    first, second = steps[:, crossing]
    weighted = field[:, triples] * np.array([second, -first - second, first]) / (first + second)  # (2, 3, triples)
    as_given, flipped = (np.abs((weighted * sign).sum(axis=1)) ** 2 for sign in (1, 1 - 2 * negative[triples]))
    return float(as_given.sum()), float(flipped.sum())


def folded_field(theta: Floats, phi: Floats, field: Complexes, negative: Floats, widest_step: float) -> Complexes:
    """Return the components along θ̂ and φ̂ of the folded directions, of shape (2, samples).

    `negative` is 1 for a sample that is folded, and otherwise 0. PatternSamples more than `widest_step` apart are not
    compared.
    """
    if not negative.any():
        return field
    as_given, flipped = _roughness(theta, phi, field, negative, widest_step)
    return field if flipped < _CLEARLY_SMOOTHER * as_given else field * (1 - 2 * negative)
