"""These blocks describe mutual coupling, and sources in the near field."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.base import Block, refuse
from api_schemas.quantities import Carrier, Matrix

Resistance = Annotated[float, Field(ge=1e-6, le=1e9)]
Reactance = Annotated[float, Field(ge=-1e9, le=1e9)]
Range = Annotated[float, Field(ge=1e-9, le=1e30)]


class Coupling(Block):
    """The mutual coupling between elements such as thin dipoles. Send exactly one of `impedances_ohm`, `s_parameters`
    and `model`."""

    impedances_ohm: Matrix | None = None
    """The impedance matrix Z in ohms, with a row and a column for each port before `weights`. It must belong to the
    same antenna as the array's pattern."""
    s_parameters: Matrix | None = None
    """The scattering matrix S, as linear real and imaginary parts, with a row and a column for each port before
    `weights`."""
    reference_ohm: Resistance | None = None
    """The reference impedance of `s_parameters`, in ohms. Default 50."""
    model: Literal["half_wave_dipoles"] | None = None
    """A built-in model that gives Z by the induced EMF method, for thin half-wave dipoles along the array's z axis. It
    needs the `dipole` pattern of length 0.5."""
    load_ohm: Resistance = 50.0
    """The resistance of the load on every port, in ohms. Default 50."""
    load_reactance_ohm: Reactance = 0.0
    """The reactance of the load on every port, in ohms. Default 0. A value of -42.515 tunes an isolated half-wave
    dipole."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of("impedances_ohm", "s_parameters", "model")
        if self.reference_ohm is not None and self.s_parameters is None:
            refuse("reference_ohm", "goes only with s_parameters; leave it out, or send load_ohm for the load")
        return self

    def check_size(self, ports: int) -> None:
        """Refuse a matrix that does not have a row and a column for each of the array's `ports`."""
        for name, matrix in (("impedances_ohm", self.impedances_ohm), ("s_parameters", self.s_parameters)):
            if matrix is not None and (shape := (len(matrix.real), len(matrix.real[0]))) != (ports, ports):
                refuse(
                    f"coupling.{name}",
                    f"is {shape[0]} by {shape[1]}; send {ports} by {ports}, with a row for each element and slant",
                )


class Distance(Block):
    """The distance from the array's centre to sources in its near field. It is either fixed or uniformly distributed
    between two values, and is given in wavelengths or in metres."""

    from_wavelengths: Range | None = None
    """The distance in wavelengths. With `to_wavelengths`, it is the smallest distance."""
    to_wavelengths: Range | None = None
    """The largest distance, in wavelengths. If it is left out, the distance is fixed."""
    from_m: Range | None = None
    """The distance in metres, in place of `from_wavelengths`. With `to_m`, it is the smallest distance."""
    to_m: Range | None = None
    """The largest distance in metres, which goes with `from_m`. If it is left out, the distance is fixed."""
    carrier_ghz: Carrier | None = None
    """The carrier frequency in GHz, which converts metres to wavelengths. It is required with `from_m`."""
    spherical_amplitude: bool = False
    """Whether the amplitude at each element decreases with its own distance from the source. Default false, so that
    only the phase depends on that distance."""

    @model_validator(mode="after")
    def _one_unit(self) -> Self:
        self.require_one_of("from_wavelengths", "from_m")
        unit, others = ("m", ["to_wavelengths"]) if self.from_m else ("wavelengths", ["to_m", "carrier_ghz"])
        for name in others:
            if getattr(self, name) is not None:
                refuse(name, f"cannot go with from_{unit}; send wavelengths, or metres with carrier_ghz")
        if self.from_m and self.carrier_ghz is None:
            refuse("carrier_ghz", "missing; from_m needs the frequency, to count it in wavelengths")
        nearest, farthest = self.limits
        if farthest < nearest:
            refuse(f"to_{unit}", f"is below from_{unit}; send the larger distance here")
        return self

    @property
    def limits(self) -> tuple[float, float]:
        """The smallest and the largest distance, in the unit that was sent."""
        nearest = self.from_m or self.from_wavelengths or 0.0
        return nearest, self.to_m or self.to_wavelengths or nearest
