"""This module warns of values that are valid, but were far more likely meant in another unit than their field's."""

from api_schemas.links import LinkForms
from api_schemas.rates import ChannelsRequest
from api_schemas.scenario import ScenarioChannelsRequest
from api_schemas.time_frequency import TimeFrequencyRequest
from service.admission.jobs import Context

GridRequest = TimeFrequencyRequest | ChannelsRequest | ScenarioChannelsRequest
"""These requests have subcarriers and symbols."""

_MIN_DELAY_NS = 1e-3
"""This is 0.3 mm of path. A delay of up to a millisecond is below it, if it is sent in seconds."""

_MIN_SYMBOL_PERIOD_US = 0.01
"""The shortest OFDM symbol of NR takes about 1 µs. A period of up to 10 ms is below this, if it is sent in seconds."""

_SPACING_IN_HERTZ = 15_000
"""This is the narrowest usual spacing, 15 kHz, if it is sent in hertz."""

_CARRIER_IN_MEGAHERTZ = 400
"""Mobile bands begin at about 400 MHz, and none reaches 400 GHz."""


def _warn(what: str, hint: str, context: Context) -> None:
    context.warn("unit_looks_wrong", f"{what}; {hint}")


def warn_of_carrier_unit(carrier_ghz: float | None, field: str, context: Context) -> None:
    """Warn if a carrier frequency looks as if it were in MHz."""
    if carrier_ghz is not None and carrier_ghz >= _CARRIER_IN_MEGAHERTZ:
        _warn(f"{field} is {carrier_ghz:g} GHz", "if that is in MHz, divide it by 1,000", context)


def _longest_delays_ns(request: LinkForms) -> dict[str, float | None]:
    """Return the longest delay or the delay spread of each field that sets the link's delays."""
    if (profile := request.delay_profile) is not None:
        longest = max(profile.delays_ns or [0])
        return {"delay_profile.delays_ns": longest, "delay_profile.delay_spread_ns": profile.delay_spread_ns}
    if (link := request.link) is None:
        return {}
    if link.cdl is not None:
        return {"link.cdl.delay_spread_ns": link.cdl.delay_spread_ns}
    delays = {f"link.clusters.{index}.delay_ns": cluster.delay_ns for index, cluster in enumerate(link.clusters or ())}
    if link.line_of_sight is not None:
        delays["link.line_of_sight.delay_ns"] = link.line_of_sight.delay_ns
    return dict([max(delays.items(), key=lambda item: item[1])])


def warn_of_link_units(request: LinkForms, context: Context) -> None:
    """Warn of a link's delays and carriers in a wrong unit. Its arrays and spectra are checked in their own modules."""
    for field, delay_ns in _longest_delays_ns(request).items():
        if delay_ns and delay_ns < _MIN_DELAY_NS:
            hint = "if the delays are in seconds, multiply them by 1e9"
            _warn(f"{field} reaches only {delay_ns:g} ns, so the channel is flat in frequency", hint, context)
    if request.motion is not None:
        warn_of_carrier_unit(request.motion.carrier_ghz, "motion.carrier_ghz", context)
    if request.link and request.link.line_of_sight and (distance := request.link.line_of_sight.distance):
        warn_of_carrier_unit(distance.carrier_ghz, "link.line_of_sight.distance.carrier_ghz", context)


def warn_of_grid_units(request: GridRequest, context: Context) -> None:
    """Warn if the subcarrier spacing looks as if it were in Hz, or the symbol period in seconds."""
    if (spacing := request.subcarrier_spacing_khz) and spacing >= _SPACING_IN_HERTZ:
        _warn(f"subcarrier_spacing_khz is {spacing:g} kHz", "if that is in Hz, divide it by 1,000", context)
    if (period := request.symbol_period_us) and period < _MIN_SYMBOL_PERIOD_US:
        _warn(f"symbol_period_us is {period:g} µs", "if that is in seconds, multiply it by 1e6", context)
