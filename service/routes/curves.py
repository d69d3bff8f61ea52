"""Curves of one end: ρ against distance, Fourier coefficients, and spectrum and pattern against angle."""

import math

import numpy as np

from api_schemas.correlation import CoefficientsRequest, ProfilesRequest, ScfRequest
from core.antenna.array import AntennaArray
from core.antenna.geometry import AXES, linear
from core.correlation.coefficients import fourier_coefficients
from core.correlation.engine import FAINTEST
from core.correlation.line import Line
from core.correlation.profiles import marginals, principal_cuts
from core.correlation.theorem1 import LegendreSeries
from core.tables import TableCache
from service.encoding import complex_json, json_body
from service.jobs import Body, Context, Cost, Job
from service.problems import Refusal, blaming
from service.routes.ends import Spectra, check_series
from service.translate.arrays import array_of, pattern_of
from service.translate.spectra import azimuth_of, spectrum_of, zenith_of


def plan_scf(request: ScfRequest, context: Context) -> Job:
    signed, field = np.array(request.distances_wavelengths), "distances_wavelengths"
    distances, place = np.unique(np.append(np.abs(signed), 0), return_inverse=True)
    context.require(field, distances[-1], "wavelengths", "max_aperture_wavelengths", "send shorter distances")
    array = AntennaArray(linear(1, 1), pattern_of(request.pattern, "pattern", context))
    spectrum, line = spectrum_of(request.spectrum), Line(AXES[request.axis], distances)
    if request.series_terms is not None:
        check_series(request.series_terms, "series_terms", request.axis == "y", array, spectrum, context)
        line = LegendreSeries(distances, request.series_terms)
    end = Spectra(array, line, [spectrum], lambda _: "spectrum", context, request.series_terms)
    end.check_coefficients(0, request.spectrum)

    def run(tables: TableCache) -> Body:
        (sums,) = end.sums(tables)
        values = sums.lags[0, place[:-1]]
        values.imag *= np.sign(signed)
        return json_body({"correlation": complex_json(values), "error_estimate": sums.error}, context)

    return Job(end.cost() + Cost.of_json(2 * len(signed)), run, field, "split the distances over several requests")


def plan_coefficients(request: CoefficientsRequest, context: Context) -> Job:
    spectrum, count = request.spectrum, request.count
    context.require("count", count, "orders", "max_coefficients", "ask for fewer")
    if spectrum.azimuth is None:
        raise Refusal("spectrum", "only a product has a PAS and a PES; send the azimuth and zenith form")
    if spectrum.zenith is not None and spectrum.zenith.measure == "angle":
        raise Refusal(
            "spectrum.zenith.measure",
            "the PES divides by sin θ, so measure angle has no finite coefficients; send solid_angle",
        )
    pattern = pattern_of(request.pattern, "pattern", context)
    if pattern.cuts is None:
        raise Refusal("pattern", "a joint cap makes the pattern not separable; send one without max_attenuation_db")
    horizontal, vertical = pattern.cuts
    azimuth, zenith = azimuth_of(spectrum.azimuth), zenith_of(spectrum.zenith)

    def run(_: TableCache) -> Body:
        with blaming("spectrum.zenith.mean_deg"):
            elevation = zenith.without_sine()
        series = {
            "azimuth": fourier_coefficients(azimuth, horizontal, count),
            "zenith": pattern.gain * fourier_coefficients(elevation, vertical, count),
        }
        if min(abs(series["azimuth"][0]), abs(series["zenith"]).max() / pattern.gain) < FAINTEST:
            context.warn("no_power", "no measurable power of spectrum passes the pattern, so coefficients are zero")
        result = {name: {"type": "fourier", "a": c.real.copy(), "b": c.imag.copy()} for name, c in series.items()}
        return json_body(result, context)

    seconds = azimuth.expected_seconds(count, horizontal) + zenith.expected_seconds(count, vertical)
    return Job(Cost(seconds) + Cost.of_json(4 * count), run, "count", "ask for fewer orders, or send shorter tables")


def plan_profiles(request: ProfilesRequest, context: Context) -> Job:
    array, spectrum = array_of(request.array, "array", context), spectrum_of(request.spectrum)

    def run(_: TableCache) -> Body:
        angles = {"azimuth": np.arange(-180.0, 180), "zenith": np.arange(181.0)}
        gains = principal_cuts(array, np.radians(angles["azimuth"]), np.radians(angles["zenith"]))
        result = {
            name: {"angles_deg": angles[name], "power_share": share, "gain_dbi": 10 * np.log10(np.maximum(gain, 1e-30))}
            for name, share, gain in zip(angles, marginals(spectrum, 180), gains, strict=True)
        }
        return json_body(result, context)

    orders = (len(each.a or ()) + len(each.b or ()) for _, each in request.spectrum.distributions())
    seconds = 0.01 + 2e-3 * len(spectrum.parts) + math.fsum(2e-7 * n * (n + 200) for n in orders)
    seconds += 0.1 if request.spectrum.von_mises_fisher else 0
    return Job(Cost(seconds) + Cost.of_json(1700), run, "spectrum", "send fewer clusters or fewer coefficients")
