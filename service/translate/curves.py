"""This module translates the requests for the curves of one end of a link."""

import numpy as np

from api_schemas.correlation import CoefficientsRequest, ScfRequest
from core.antenna.array import AntennaArray
from core.antenna.cuts import Cut
from core.antenna.geometry import linear
from core.correlation.curves.scf import CorrelationCurve
from core.power.spectra import Cluster
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.apertures import distances_in, refuse_distances
from service.translate.patterns import pattern_of
from service.translate.series import check_coefficients, check_series
from service.translate.spectra import azimuth_of, spectrum_of, zenith_of

_PLANE_WAVES = "this route is for plane waves; leave it out, or ask /v1/correlation for the matrix of a whole array"


def curve_of(request: ScfRequest, context: Context) -> CorrelationCurve:
    distances = np.array(request.distances_wavelengths)
    longest = float(np.abs(distances).max())
    context.require(
        "distances_wavelengths", longest, "wavelengths", "max_aperture_wavelengths", "send shorter distances"
    )
    antenna = AntennaArray(linear(1, 1), pattern_of(request.pattern, "pattern", context))
    refuse_distances(distances_in(request.spectrum, "spectrum"), _PLANE_WAVES)
    spectrum = spectrum_of(request.spectrum, "spectrum", context)
    if request.series_terms is not None:
        check_series(request.series_terms, "series_terms", request.axis == "y", antenna, spectrum, context)
    check_coefficients(request.spectrum, "spectrum", antenna, longest, context)
    return CorrelationCurve(antenna, spectrum, request.axis, distances, request.series_terms)


def separable_inputs_of(
    request: CoefficientsRequest, context: Context
) -> tuple[Cluster, Cut | None, Cut | None, float]:
    """Return the separable spectrum of a request, and its pattern's horizontal cut, vertical cut and linear gain."""
    spectrum = request.spectrum
    context.require("count", request.count, "orders", "max_coefficients", "ask for fewer")
    refuse_distances(distances_in(spectrum, "spectrum"), _PLANE_WAVES)
    if spectrum.azimuth is None:
        raise Refusal("spectrum", "only a separable spectrum has a PAS and a PES; send the azimuth and zenith form")
    if spectrum.zenith is not None and spectrum.zenith.measure == "angle":
        raise Refusal(
            "spectrum.zenith.measure",
            "the PES divides by sin θ, so measure angle has no finite coefficients; send solid_angle",
        )
    pattern = pattern_of(request.pattern, "pattern", context)
    if pattern.cuts is None:
        raise Refusal(
            "pattern",
            "is not separable; send a product of two cuts, without max_attenuation_db",
        )
    return Cluster(azimuth_of(spectrum.azimuth), zenith_of(spectrum.zenith)), *pattern.cuts, pattern.gain
