"""These blocks describe power patterns and complex far fields."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from api_schemas.base import REQUIRED, Block, TypedBlock, counted, items, refuse, require_rising, require_same_length
from api_schemas.quantities import Downtilt, Matrix, TableAngle, ZenithAngle

Beamwidth = Annotated[float, Field(ge=0.01, le=3600)]
Exponent = Annotated[float, Field(ge=0, le=1e4)]
Level = Annotated[float, Field(ge=-1000, le=100)]
LevelRow = Annotated[list[Level], Field(fail_fast=True), AfterValidator(lambda row: row)]

_STEP_SLACK = 0.011
"""An angle may differ from its grid by this many degrees, which allows for printing it with two decimals."""


def _require_grid(field: str, rows: list[list[float]], zeniths: list[float], azimuths: list[float]) -> None:
    if len(rows) != len(zeniths):
        swapped = "; rows and columns look swapped" if len(rows) == len(azimuths) else ""
        refuse(
            field,
            f"has {counted(len(rows), 'row')} but zenith_deg has {len(zeniths)}{swapped}; send a row for each zenith",
        )
    for index, row in enumerate(rows):
        require_same_length(f"{field}.{index}", row, "azimuth_deg", azimuths)


class AntennaPattern(TypedBlock):
    """The power pattern of every element, in the array's own frame."""

    TYPES: ClassVar[dict[str, dict[str, Any]]] = {
        "isotropic": {},
        "parabolic": {
            "horizontal_beamwidth_deg": None,
            "vertical_beamwidth_deg": None,
            "downtilt_deg": 0.0,
            "gain_dbi": 0.0,
            "max_attenuation_db": None,
        },
        "itu_m2135": {"downtilt_deg": 0.0},
        "tr38901": {"subarray_elements": 1, "subarray_spacing_wavelengths": 0.5, "downtilt_deg": 0.0},
        "tabulated": {
            "azimuth_deg": None,
            "horizontal_db": None,
            "zenith_deg": None,
            "vertical_db": None,
            "gain_dbi": 0.0,
            "max_attenuation_db": None,
        },
        "dipole": {"length_wavelengths": 0.5},
        "cosine": {"azimuth_exponent": REQUIRED, "zenith_exponent": REQUIRED, "gain_dbi": 0.0},
        "sphere": {"azimuth_deg": REQUIRED, "zenith_deg": REQUIRED, "samples_dbi": REQUIRED},
    }

    type: Literal["isotropic", "parabolic", "itu_m2135", "tr38901", "tabulated", "dipole", "cosine", "sphere"]
    """The type of the pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: Beamwidth | None = None
    """The 3 dB beamwidth in azimuth of a `parabolic` pattern, in degrees. If it is left out, the pattern is flat in
    azimuth."""
    vertical_beamwidth_deg: Beamwidth | None = None
    """The 3 dB beamwidth in zenith of a `parabolic` pattern, in degrees. If it is left out, the pattern is flat in
    zenith."""
    downtilt_deg: Downtilt | None = None
    """The electrical downtilt of a `parabolic`, `itu_m2135` or `tr38901` pattern, in degrees. It is positive below the
    horizon. Default 0."""
    gain_dbi: Annotated[float, Field(ge=-100, le=100)] | None = None
    """The gain in dBi of a `parabolic`, `tabulated` or `cosine` pattern, where both of its cuts are at 0 dB. Default
    0."""
    max_attenuation_db: Annotated[float, Field(ge=0, le=1000)] | None = None
    """The cap in dB on the summed attenuation of the two cuts of a `parabolic` or `tabulated` pattern. By default there
    is no cap."""
    subarray_elements: Annotated[int, Field(ge=1, le=128)] | None = None
    """The number of vertically stacked `tr38901` elements that feed one port. They are steered to the downtilt. Default
    1."""
    subarray_spacing_wavelengths: Annotated[float, Field(gt=0, le=10)] | None = None
    """The distance between the stacked elements of a `tr38901` pattern, in wavelengths. Default 0.5."""
    azimuth_deg: list[TableAngle] | None = items(None)
    """The azimuths of a `tabulated` or `sphere` pattern in degrees, in increasing order over at most 360°. The pattern
    wraps around."""
    horizontal_db: list[Level] | None = items(None)
    """The horizontal cut of a `tabulated` pattern: the relative gain in dB at each of `azimuth_deg`, which is 0 at the
    peak and negative elsewhere. The default is 0 dB everywhere."""
    zenith_deg: list[ZenithAngle] | None = items(None)
    """The zenith angles of a `tabulated` or `sphere` pattern in degrees, in increasing order, where 0 is straight up.
    Outside their range the pattern keeps its first or last value."""
    vertical_db: list[Level] | None = items(None)
    """The vertical cut of a `tabulated` pattern: the relative gain in dB at each of `zenith_deg`, which is 0 at the
    peak and negative elsewhere. The default is 0 dB everywhere."""
    length_wavelengths: Annotated[float, Field(ge=0, le=1.25)] | None = None
    """The whole length of a `dipole` along z, in wavelengths. A value of 0 gives a short dipole. Default 0.5."""
    azimuth_exponent: Exponent | None = None
    """The exponent m that a `cosine` pattern requires. The power gain is cos^m(azimuth) sin^n(zenith) in front, and 0
    behind. It is twice the exponent of the field."""
    zenith_exponent: Exponent | None = None
    """The exponent n that a `cosine` pattern requires, in the power gain cos^m(azimuth) sin^n(zenith). It is twice the
    exponent of the field."""
    samples_dbi: list[LevelRow] | None = items(None)
    """The gains in dBi that a `sphere` pattern requires, with a row for each zenith angle and a column for each
    azimuth. They are interpolated bilinearly in linear power."""

    def check(self) -> None:
        for angles, levels in (("azimuth_deg", "horizontal_db"), ("zenith_deg", "vertical_db")):
            if (values := getattr(self, angles)) is not None:
                require_rising(angles, values)
            if self.type == "tabulated" and (values is None) != (getattr(self, levels) is None):
                refuse(angles if values is None else levels, f"missing; a cut needs both {angles} and {levels}")
            if self.type == "tabulated" and values is not None:
                require_same_length(levels, getattr(self, levels), angles, values)
        if self.type == "tabulated" and self.azimuth_deg is None and self.zenith_deg is None:
            refuse("azimuth_deg", "missing; send azimuth_deg with horizontal_db, zenith_deg with vertical_db, or both")
        if self.samples_dbi is not None:
            _require_grid("samples_dbi", self.samples_dbi, self.zenith_deg or [], self.azimuth_deg or [])

    @property
    def steerable(self) -> bool:
        """Whether `downtilt_deg` changes the pattern."""
        return self.type == "itu_m2135" or self.vertical_beamwidth_deg is not None or (self.subarray_elements or 1) > 1


class PortField(Block):
    """The complex far field of a port, in the array's own frame. The time dependence is exp(+iωt)."""

    azimuth_deg: list[TableAngle] = items()
    """The azimuths in degrees, in equal steps around the whole circle. The last may repeat the first, 360° later."""
    zenith_deg: list[ZenithAngle] = items(min_length=2)
    """The zenith angles in degrees, in equal steps from 0 to 180."""
    theta: Matrix
    """The θ component of the field, with a row for each zenith angle and a column for each azimuth. abs(theta)² +
    abs(phi)² is the linear gain."""
    phi: Matrix
    """The φ component of the field, with the same shape and scale as `theta`."""

    @property
    def azimuth_count(self) -> int:
        """The number of distinct azimuths, which leaves out a last one that repeats the first."""
        return len(self.azimuth_deg) - (self.azimuth_deg[-1] - self.azimuth_deg[0] > 360 - _STEP_SLACK)

    @model_validator(mode="after")
    def _on_a_grid(self) -> Self:
        for name, first, step, span in (
            ("azimuth_deg", self.azimuth_deg[0], 360 / self.azimuth_count, "round the whole circle"),
            ("zenith_deg", 0, 180 / (len(self.zenith_deg) - 1), "from 0 to 180"),
        ):
            for index, angle in enumerate(getattr(self, name)):
                if abs(angle - first - index * step) > _STEP_SLACK:
                    refuse(f"{name}.{index}", f"is {angle:g}, not {first + index * step:g}; send equal steps {span}")
        for name in ("theta", "phi"):
            _require_grid(f"{name}.real", getattr(self, name).real, self.zenith_deg, self.azimuth_deg)
        return self
