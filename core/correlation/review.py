"""This module finds the warnings for some sums: no power, reduced accuracy, or a series truncated too soon."""

import numpy as np

from core.correlation.lag_sets.theorem1 import LegendreSeries, truncation
from core.correlation.plan import Accuracy, LagSums, Plan, is_separable
from core.errors import InputError
from core.numerics.arrays import Floats
from core.tables import TableCache
from core.warnings import ResultWarning

Warnings = dict[int, tuple[ResultWarning, ...]]
"""The warnings of the few spectra that have any, by their index within the range that was summed."""

_EXACT = Accuracy().where_cheap
"""The relative error up to which a result counts as exact."""


def _promised_tolerances(plan: Plan, which: slice, promised: Accuracy) -> Floats:
    """Return the tolerance of each spectrum in the range `which`. It is the tighter one if all of it is separable."""
    tolerances = np.full(which.stop - which.start, promised.where_cheap)
    for component in plan.spectra.components:
        if not is_separable(plan.array, component):
            rows = slice(*component.spectrum_indices.searchsorted([which.start, which.stop]))
            tolerances[component.spectrum_indices[rows] - which.start] = promised.tolerance
    return tolerances


def _warnings(sums: LagSums, plan: Plan, which: slice, promised: Accuracy) -> Warnings:
    _, powers, errors = sums
    spectra = plan.spectra
    if ((errors > 0) & (errors <= _EXACT * powers)).all():
        return {}
    if (wrong := ~np.isfinite(powers + errors) | (powers < -errors)).any():
        message = "gives a mean power that is negative; send Fourier coefficients of a true density"
        raise InputError(message, spectra.name(which.start + int(wrong.argmax())))
    background = 0 if spectra.background is None else spectra.background[which]
    allowed = _promised_tolerances(plan, which, promised) * (powers + background)
    warnings: Warnings = {}
    for index in np.flatnonzero((powers == 0) | (errors > allowed)).tolist():
        name = spectra.name(which.start + index)
        if not spectra.power[which.start + index]:
            warning = ResultWarning("no_power", f"{name} has no power, so R is zero")
        elif not powers[index]:
            warning = ResultWarning("no_power", f"no measurable power of {name} passes the pattern, so R is zero")
        else:
            warning = ResultWarning(
                "accuracy_reduced",
                f"for {name} the error may reach {errors[index] / abs(powers[index]):.1g} of the mean power, more than "
                "usual: little power passes the pattern, or its beam is extremely narrow",
            )
        warnings[index] = (warning,)
    return warnings


def reviewed_sums(plan: Plan, which: slice, promised: Accuracy, tables: TableCache) -> tuple[LagSums, Warnings]:
    """Return the plan's sums and their warnings. The error bounds include that of a truncated series.

    Args:
        plan: The plan to run.
        which: The range of spectra to sum.
        promised: The accuracy that the caller was promised. A spectrum with a larger error gets a warning.
        tables: The cache of tables.
    """
    sums = plan.sums(which, tables)
    warnings = _warnings(sums, plan, which, promised)
    if not isinstance(plan.lag_set, LegendreSeries):
        return sums, warnings
    bound, needed = truncation(plan.lag_set.aperture, plan.lag_set.terms, 0.9 * _EXACT)
    for index in range(len(sums.powers) if needed > plan.lag_set.terms else 0):
        message = (
            f"{plan.spectra.name(which.start + index).removesuffix('spectrum')}series_terms of {plan.lag_set.terms} is "
            f"too few for this aperture, which needs {needed}; leave it out for the exact answer"
        )
        warnings[index] = (ResultWarning("series_truncated", message), *warnings.get(index, ()))
    return sums._replace(errors=sums.errors + bound * sums.powers), warnings
