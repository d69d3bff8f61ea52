"""Mutual coupling, and sources in the near field."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.base import Block, refuse
from api_schemas.quantities import Carrier, Matrix

Resistance = Annotated[float, Field(ge=1e-6, le=1e9)]
Reactance = Annotated[float, Field(ge=-1e9, le=1e9)]
Range = Annotated[float, Field(ge=1e-9, le=1e30)]


class Coupling(Block):
    """Mutual coupling of elements such as thin dipoles: one of `impedances_ohm`, `s_parameters` and `model`."""

    impedances_ohm: Matrix | None = None
    """Z, with a row for each port before `weights`. It must belong to the array's pattern."""
    s_parameters: Matrix | None = None
    """S, as linear real and imaginary parts."""
    reference_ohm: Resistance | None = None
    """Of `s_parameters`. Default 50."""
    model: Literal["half_wave_dipoles"] | None = None
    """Z by the induced EMF, for thin dipoles along the array's z. It needs the `dipole` pattern of length 0.5."""
    load_ohm: Resistance = 50.0
    """The resistance of the load on every port."""
    load_reactance_ohm: Reactance = 0.0
    """Its reactance. -42.515 tunes a half-wave dipole that stands alone."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of("impedances_ohm", "s_parameters", "model")
        if self.reference_ohm is not None and self.s_parameters is None:
            refuse("reference_ohm", "goes only with s_parameters; leave it out, or send load_ohm for the load")
        return self

    def check_size(self, ports: int) -> None:
        for name, matrix in (("impedances_ohm", self.impedances_ohm), ("s_parameters", self.s_parameters)):
            if matrix is not None and (shape := (len(matrix.real), len(matrix.real[0]))) != (ports, ports):
                refuse(
                    f"coupling.{name}",
                    f"is {shape[0]} by {shape[1]}; send {ports} by {ports}, with a row for each element and slant",
                )


class Distance(Block):
    """How far the sources are from the array's centre: fixed, or uniform between two. In wavelengths or in metres."""

    from_wavelengths: Range | None = None
    """The distance, or the least one."""
    to_wavelengths: Range | None = None
    """The largest distance. Left out, the distance is fixed."""
    from_m: Range | None = None
    """In place of `from_wavelengths`."""
    to_m: Range | None = None
    """Goes with `from_m`."""
    carrier_ghz: Carrier | None = None
    """The frequency that turns metres into wavelengths."""
    spherical_amplitude: bool = False
    """Let the field fall with each element's own distance. Otherwise only its phase changes."""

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
        """In the unit that was sent."""
        nearest = self.from_m or self.from_wavelengths or 0.0
        return nearest, self.to_m or self.to_wavelengths or nearest
