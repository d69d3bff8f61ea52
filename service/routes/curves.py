"""These routes return curves for one end of a link: ρ against distance, Fourier coefficients, and angular profiles."""

from typing import Any

import numpy as np
from fastapi import APIRouter

from api_schemas import correlation as wire
from core.correlation.curves.coefficients import fourier_coefficients
from core.correlation.curves.profiles import gain_map, marginals, principal_cuts, profiles_work
from core.errors import errors_at
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Job
from service.http.encoding import complex_json
from service.routes import examples
from service.routes.route import JobRoute, RequestContext
from service.translate.arrays import array_of
from service.translate.curves import curve_of, separable_inputs_of
from service.translate.spectra import spectrum_of
from service.translate.units import decibels

router = APIRouter(prefix="/v1", route_class=JobRoute)


@router.post("/scf", operation_id="scf", response_model=wire.ScfResult, openapi_extra=examples.of_json(examples.SCF))
def scf(request: wire.ScfRequest, context: RequestContext) -> Job:
    """Return the spatial correlation function against the distance between two antennas."""
    curve = curve_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        values, error, warnings = curve.values(tables)
        context.add_warnings(warnings)
        return {"correlation": complex_json(values), "error_estimate": error}

    work = curve.work() + Work(json_numbers=2 * len(curve.distances))
    return Job(work, run, "distances_wavelengths", "split the distances over several requests")


@router.post(
    "/coefficients",
    operation_id="coefficients",
    response_model=wire.CoefficientsResult,
    openapi_extra=examples.of_json(examples.COEFFICIENTS),
)
def coefficients(request: wire.CoefficientsRequest, context: RequestContext) -> Job:
    """Return the Fourier coefficients of the power azimuth and elevation spectra."""
    cluster, horizontal, vertical, gain = separable_inputs_of(request, context)
    count = request.count

    def run(_: TableCache) -> dict[str, Any]:
        with errors_at("spectrum.zenith.mean_deg"):
            computed = fourier_coefficients(cluster, horizontal, vertical, gain, count)
        context.add_warnings(computed.warnings)
        series = {"azimuth": computed.azimuth, "zenith": computed.zenith}
        return {name: {"type": "fourier", "a": c.real.copy(), "b": c.imag.copy()} for name, c in series.items()}

    work = cluster.azimuth.moments_work(count, horizontal) + cluster.zenith.moments_work(count, vertical)
    return Job(work + Work(json_numbers=4 * count), run, "count", "ask for fewer orders, or send shorter tables")


@router.post(
    "/profiles",
    operation_id="profiles",
    response_model=wire.ProfilesResult,
    openapi_extra=examples.of_json(examples.PROFILES),
)
def profiles(request: wire.ProfilesRequest, context: RequestContext) -> Job:
    """Return a spectrum and a pattern against angle, for plotting."""
    array = array_of(request.array.model_copy(update={"coupling": None, "weights": None}), "array", context)
    spectrum = spectrum_of(request.spectrum, "spectrum", context).in_far_field()

    def run(_: TableCache) -> dict[str, Any]:
        angles = {"azimuth": np.arange(-180.0, 180), "zenith": np.arange(181.0)}
        azimuths, zeniths = np.radians(angles["azimuth"]), np.radians(angles["zenith"])
        cuts = principal_cuts(array, azimuths, zeniths)
        result: dict[str, Any] = {
            name: {"angles_deg": angles[name], "power_share": share, "gain_dbi": decibels(cut)}
            for name, share, cut in zip(angles, marginals(spectrum, 180), cuts, strict=True)
        }
        if request.sphere:
            result["sphere_dbi"] = decibels(gain_map(array, azimuths[::2], zeniths[::2])).round(2)
        return result

    work = profiles_work(array, spectrum) + Work(json_numbers=3 * (360 + 181) + request.sphere * 91 * 180)
    return Job(work, run, "spectrum", "send fewer clusters or fewer coefficients")
