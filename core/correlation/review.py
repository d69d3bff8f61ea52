"""What a caller must be told about some sums: no power, less accuracy than promised, or a series cut too soon."""

import numpy as np

from core.correlation.layouts.theorem1 import LegendreSeries, truncation
from core.correlation.plan import Accuracy, LagSums, Plan, is_product
from core.errors import InputError
from core.tables import TableCache
from core.warnings import ResultWarning

Warnings = dict[int, tuple[ResultWarning, ...]]
"""By place, of the few spectra that have any."""

_EXACT = Accuracy().where_cheap


def _warnings(sums: LagSums, plan: Plan, which: slice, promised: Accuracy) -> Warnings:
    (_, powers, errors), spectra = sums, plan.spectra
    if ((errors > 0) & (errors <= _EXACT * powers)).all():
        return {}
    if (wrong := ~np.isfinite(powers + errors) | (powers < -errors)).any():
        message = "gives a mean power that is negative; send Fourier coefficients of a true density"
        raise InputError(message, spectra.name(which.start + int(wrong.argmax())))
    tolerances = np.full(len(powers), promised.where_cheap)
    for part in spectra.parts:
        if not is_product(plan.array, part):
            tolerances[part.owners[slice(*part.owners.searchsorted([which.start, which.stop]))] - which.start] = (
                promised.tolerance
            )
    allowed, found = tolerances * (powers + (0 if spectra.background is None else spectra.background[which])), {}
    for place in np.flatnonzero((powers == 0) | (errors > allowed)).tolist():
        name = spectra.name(which.start + place)
        if not spectra.power[which.start + place]:
            warning = ResultWarning("no_power", f"{name} has no power, so R is zero")
        elif not powers[place]:
            warning = ResultWarning("no_power", f"no measurable power of {name} passes the pattern, so R is zero")
        else:
            warning = ResultWarning(
                "accuracy_reduced",
                f"for {name} the error may reach {errors[place] / abs(powers[place]):.1g} of the mean power, more than "
                "usual: little power passes the pattern, or its beam is extremely narrow",
            )
        found[place] = (warning,)
    return dict(found)


def reviewed_sums(plan: Plan, which: slice, promised: Accuracy, tables: TableCache) -> tuple[LagSums, Warnings]:
    """The plan's sums, with the error of a series that the caller has cut."""
    sums = plan.sums(which, tables)
    warnings = _warnings(sums, plan, which, promised)
    if not isinstance(plan.layout, LegendreSeries):
        return sums, warnings
    bound, needed = truncation(plan.layout.aperture, plan.layout.terms, 0.9 * _EXACT)
    for place in range(len(sums.powers) if needed > plan.layout.terms else 0):
        message = (
            f"{plan.spectra.name(which.start + place).removesuffix('spectrum')}series_terms of {plan.layout.terms} is "
            f"too few for this aperture, which needs {needed}; leave it out for the exact answer"
        )
        warnings[place] = (ResultWarning("series_truncated", message), *warnings.get(place, ()))
    return sums._replace(errors=sums.errors + bound * sums.powers), warnings
