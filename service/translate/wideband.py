"""This module translates a link together with its delays and its motion."""

import math

import numpy as np
from scipy.special import cosdg, sindg

from api_schemas import wideband as wire
from api_schemas.links import JointLink, LinkForms, LinkRequest
from core.wideband.delay_tables import CDL_DELAYS, FIXED_PROFILES
from core.wideband.delays import NANOSECOND, NO_DELAY, DelayProfile, Exponential, Taps, fixed_profile, tdl_profile
from core.wideband.lag import LaggedLink
from core.wideband.link import AT_REST, Motion, WidebandLink
from core.wideband.resource_grid import ResourceGrid
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.apertures import distances_in, refuse_distances
from service.translate.links import known_mean_of, link_form_of
from service.translate.series import check_coefficients
from service.translate.unit_warnings import GridRequest, warn_of_grid_units
from service.translate.units import KILOHERTZ, MICROSECOND, max_doppler_hz


def resource_grid_of(request: GridRequest, context: Context) -> ResourceGrid:
    """Return the subcarriers and the symbols of a request. A count that is left out is 1."""
    warn_of_grid_units(request, context)
    spacing = KILOHERTZ * (request.subcarrier_spacing_khz or 0)
    period = MICROSECOND * (request.symbol_period_us or 0)
    return ResourceGrid(request.subcarriers or 1, spacing, request.symbols or 1, period)


def _profile(block: wire.DelayProfile | None) -> DelayProfile:
    if block is None:
        return DelayProfile(NO_DELAY)
    if block.model is None:
        return DelayProfile(Taps.from_decibels(NANOSECOND * np.array(block.delays_ns), block.powers_db or ()))
    if block.model in FIXED_PROFILES:
        return fixed_profile(block.model)
    spread = NANOSECOND * (block.delay_spread_ns or 0)
    if block.model == "exponential":
        return DelayProfile(Exponential(spread))
    return tdl_profile(block.model.removeprefix("tdl_").upper(), spread)


def _cluster_delays(block: JointLink) -> list[Taps]:
    if block.cdl is None:
        return [Taps.single(NANOSECOND * cluster.delay_ns) for cluster in block.clusters or ()]
    spread = NANOSECOND * (block.cdl.delay_spread_ns or 0)
    return [Taps.single(spread * delay) for delay in CDL_DELAYS[block.cdl.model]]


def _warn_of_different_carriers(request: LinkForms, carrier_ghz: float, context: Context) -> None:
    for field, array in request.arrays.items():
        if array.carrier_ghz and not math.isclose(array.carrier_ghz, carrier_ghz, rel_tol=0.01):
            context.warn(
                "carrier_differs",
                f"{field}.carrier_ghz is {array.carrier_ghz:g} but motion.carrier_ghz is {carrier_ghz:g}; "
                "send the same frequency in both",
            )


def _motion(request: LinkForms, context: Context) -> Motion:
    """Return the maximum Doppler shift in Hz, and the unit vector along which the MS moves."""
    if (block := request.motion) is None:
        return AT_REST
    max_doppler = block.max_doppler_hz or 0.0
    if block.speed_kmh is not None and block.carrier_ghz is not None:
        max_doppler = max_doppler_hz(block.speed_kmh, block.carrier_ghz)
        _warn_of_different_carriers(request, block.carrier_ghz, context)
    # Sines of degrees are exactly 0 on the axes, so horizontal motion stays exactly horizontal, which is quicker.
    azimuth = math.remainder(block.azimuth_deg, 360)
    horizontal = sindg(block.zenith_deg)
    direction = np.array([horizontal * cosdg(azimuth), horizontal * sindg(azimuth), cosdg(block.zenith_deg)])
    return Motion(max_doppler, direction)


def wideband_link_of(request: LinkForms, context: Context) -> WidebandLink:
    link = link_form_of(request, context)
    motion = _motion(request, context)
    if request.link is None:
        fading, los_share = _profile(request.delay_profile)
        return WidebandLink(link, [fading], motion, los_share=los_share, known_mean=known_mean_of(request, link))
    los = request.link.line_of_sight
    los_delays = NO_DELAY if los is None else Taps.single(NANOSECOND * los.delay_ns)
    return WidebandLink(link, _cluster_delays(request.link), motion, los_delays)


def check_movement(request: LinkForms, link: WidebandLink, time: float, field: str, context: Context) -> None:
    """Check an MS that moves for `time` seconds. Its track acts as an aperture, with the same limits and warnings.

    A track that is too long is refused at `field`.
    """
    if (ms := link.arrivals) is None or not (movement := link.motion.max_doppler * abs(time)):
        return
    if ms.series_terms is not None:
        raise Refusal("ms.series_terms", "Theorem 1 is for an MS at rest; leave out series_terms for the exact answer")
    hint = "check the units of motion, ask for a shorter time, or leave out motion"
    context.require(field, movement, "wavelengths of movement", "max_aperture_wavelengths", hint)
    spectra = {"ms.spectrum": request.ms.spectrum} if request.ms is not None else {}
    for index, cluster in enumerate(request.link.clusters or () if request.link is not None else ()):
        spectra[f"link.clusters.{index}.arrival"] = cluster.arrival
    distances = [pair for name, spectrum in spectra.items() for pair in distances_in(spectrum, name)]
    if request.link and request.link.line_of_sight and request.link.line_of_sight.distance:
        distances.append(("link.line_of_sight.distance", request.link.line_of_sight.distance))
    refuse_distances(distances, "is for an MS at rest; leave it out, or leave out motion or the lag in time")
    for name, spectrum in spectra.items():
        check_coefficients(spectrum, name, ms.array, ms.array.geometry.aperture + movement, context)


def lagged_link_of(request: LinkRequest, lag: wire.Lag, context: Context) -> LaggedLink:
    link = wideband_link_of(request, context)
    time = MICROSECOND * lag.time_us
    check_movement(request, link, time, "lag.time_us", context)
    return LaggedLink(link, KILOHERTZ * lag.frequency_khz, time)
