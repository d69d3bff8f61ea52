"""This module translates an array's weights and mutual coupling, and the distances of near-field sources."""

from dataclasses import replace

from api_schemas import apertures as wire
from api_schemas.arrays import AntennaArray as ArrayBlock
from api_schemas.quantities import Matrix
from api_schemas.spectra import Spectrum
from core.antenna.array import AntennaArray
from core.antenna.coupling import checked_impedances, coupling_map, dipole_coupling_map, impedances_of
from core.antenna.port_map import Mixing, PortMap
from core.correlation.passivity import CouplingPassivity, WeightsPassivity
from core.numerics.arrays import Floats
from core.power.distance import LEAST_CLEARANCE, Distance, radius_of
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.matrices import complex_of
from service.translate.units import SPEED_OF_LIGHT

_REFERENCE_OHM = 50.0

_ROUNDING = 1e-12
"""A distance may be below the minimum by this share, so that rounding does not refuse exactly the minimum."""


def _coupling(block: wire.Coupling, positions: Floats, field: str) -> PortMap:
    load = complex(block.load_ohm, block.load_reactance_ohm)
    reference = block.reference_ohm or _REFERENCE_OHM
    if block.impedances_ohm is not None:
        z = complex_of(block.impedances_ohm)
        return coupling_map(len(z), lambda: checked_impedances(z), load, f"{field}.impedances_ohm")
    if block.s_parameters is not None:
        s = complex_of(block.s_parameters)
        return coupling_map(len(s), lambda: impedances_of(s, reference), load, f"{field}.s_parameters")
    return dipole_coupling_map(positions, load, field)


def with_coupling(array: AntennaArray, block: wire.Coupling | None, field: str, context: Context) -> AntennaArray:
    """Return the array with its elements coupled. The built-in model of dipoles is passive, so it needs no check."""
    if block is None:
        return array
    coupled = replace(array, port_map=_coupling(block, array.geometry.positions, field))
    if block.model is None:
        context.check_later(CouplingPassivity(coupled, field))
    return coupled


def with_weights(array: AntennaArray, block: Matrix | None, field: str, context: Context) -> AntennaArray:
    """Return the array whose ports are weighted sums of the ports of `array`."""
    if block is None:
        return array
    context.require(field, len(block.real), "ports", "max_ports", "send fewer rows")
    weights = complex_of(block)
    if array.port_map is not None:
        return replace(array, port_map=array.port_map.weighted(weights, field))
    return replace(array, port_map=PortMap((len(weights), array.ports), lambda: Mixing(weights), field))


def check_weights(block: ArrayBlock | None, field: str, context: Context) -> None:
    """Have an array's weights checked for passivity, since any power that they add would raise a rate."""
    if block is not None and block.weights is not None:
        context.check_later(WeightsPassivity(complex_of(block.weights), f"{field}.weights"))


def distance_of(block: wire.Distance) -> Distance:
    """Return the distance in wavelengths."""
    scale = block.carrier_ghz * 1e9 / SPEED_OF_LIGHT if block.carrier_ghz else 1.0
    return Distance(scale * block.limits[0], scale * block.limits[1], block.spherical_amplitude)


def check_distances(distances: list[tuple[str, wire.Distance]], *arrays: AntennaArray) -> None:
    """Refuse a source that is too near an array, or two arrays that are too near each other."""
    minimum = LEAST_CLEARANCE * sum(radius_of(array.geometry.positions) for array in arrays)
    for field, block in distances:
        if any(not array.geometry.is_placed for array in arrays):
            raise Refusal(field, "needs to know where the ports are; send the array's positions, or leave it out")
        if (nearest := distance_of(block).nearest) < minimum * (1 - _ROUNDING):
            metres = f" ({minimum * block.limits[0] / nearest:.6g} m)" if block.from_m else ""
            size = "the array's radius" if len(arrays) == 1 else "the two arrays' radii together"
            raise Refusal(
                field,
                f"is {nearest:.6g} wavelengths, too near; send at least {minimum:.6g}{metres}, "
                f"which is {LEAST_CLEARANCE} times {size}",
            )


def distances_in(block: Spectrum, field: str) -> list[tuple[str, wire.Distance]]:
    """Return every distance in a spectrum, with its dotted path in the request."""
    return [(f"{field}.{path}", distance) for path, distance in block.distances()]


def refuse_distances(distances: list[tuple[str, wire.Distance]], why: str) -> None:
    """Refuse the first of the `distances`, if there is any, with the message `why`."""
    for field, _ in distances:
        raise Refusal(field, why)
