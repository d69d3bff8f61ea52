"""A caller can truncate two kinds of series, which are checked here: Theorem 1, and lists of Fourier coefficients."""

import math

from api_schemas import spectra as wire
from core.antenna.array import AntennaArray
from core.correlation.plan import is_separable
from core.correlation.series.bessel import order_for
from core.power.columns import Spectra
from core.power.spectra import Spectrum
from service.admission.jobs import Context
from service.http.problems import Refusal

_DECAYED = 1e-10
"""Coefficients this far below the largest do not matter at the promised accuracy."""


def check_series(
    terms: int, field: str, along_y: bool, array: AntennaArray, spectrum: Spectrum, context: Context
) -> None:
    """Refuse `series_terms` where Theorem 1 does not apply. `along_y` says whether the ports lie along the y axis."""
    context.require(field, terms, "terms", "max_series_terms", "send fewer, or leave it out for the exact answer")
    if array.port_map is not None or spectrum.near_components:
        raise Refusal(field, "Theorem 1 does not cover weights, coupling or distance; leave out series_terms")
    if not along_y:
        raise Refusal(field, "Theorem 1 is for an untilted ula along y; leave out series_terms for the exact answer")
    if not all(is_separable(array, component) for component in Spectra.of([spectrum]).components):
        raise Refusal(
            field,
            "Theorem 1 needs separable input: azimuth and zenith distributions, and a pattern without a joint cap; "
            "leave out series_terms for the exact answer",
        )


def check_coefficients(
    block: wire.Spectrum, field: str, array: AntennaArray, aperture: float, context: Context
) -> None:
    """Warn of lists of Fourier coefficients that end too soon for an `aperture` of this many wavelengths."""
    for path, distribution in block.distributions():
        if distribution.a is None:
            continue
        is_zenith = path.endswith("zenith")
        cut = array.pattern.vertical if is_zenith else array.pattern.horizontal
        needed = order_for(math.tau * aperture, margin=9) + is_zenith
        needed += 0 if cut is None else math.ceil(5 * cut.steepness + 2 * cut.bandwidth)  # a product mixes orders
        lists = [distribution.a, distribution.b or [0.0]]
        size = max(max(map(abs, values)) for values in lists)
        # The last two orders are tested, since symmetry often makes every other order zero.
        if short := [len(v) for v in lists if len(v) <= needed and max(map(abs, v[-2:])) > _DECAYED * size]:
            context.warn(
                "coefficients_truncated",
                f"{field}.{path} ends at order {min(short) - 1} before it has decayed, and this "
                f"aperture needs order {needed}; the missing orders count as 0, so send {needed + 1} coefficients",
            )
