"""Power patterns, and complex fields."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from api_schemas.base import REQUIRED, Block, TypedBlock, counted, items, refuse, require_rising, require_same_length
from api_schemas.quantities import Downtilt, Matrix, TableAngle, ZenithAngle

Beamwidth = Annotated[float, Field(ge=0.01, le=3600)]
Exponent = Annotated[float, Field(ge=0, le=1e4)]
Level = Annotated[float, Field(ge=-1000, le=100)]
LevelRow = Annotated[list[Level], Field(fail_fast=True), AfterValidator(lambda row: row)]

_STEP_SLACK = 0.011
"""Degrees: what printing an angle to two decimals can do."""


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
    """Which pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: Beamwidth | None = None
    """`parabolic`: the 3 dB width in azimuth. Left out, the pattern is flat in azimuth."""
    vertical_beamwidth_deg: Beamwidth | None = None
    """`parabolic`: the 3 dB width in zenith. Left out, the pattern is flat in zenith."""
    downtilt_deg: Downtilt | None = None
    """`parabolic`, `itu_m2135`, `tr38901`: the electrical tilt, positive below the horizon. Default 0."""
    gain_dbi: Annotated[float, Field(ge=-100, le=100)] | None = None
    """`parabolic`, `tabulated`, `cosine`: the gain where both cuts are at 0 dB. Default 0."""
    max_attenuation_db: Annotated[float, Field(ge=0, le=1000)] | None = None
    """`parabolic`, `tabulated`: the cap on the summed attenuation of the two cuts. No cap if left out."""
    subarray_elements: Annotated[int, Field(ge=1, le=128)] | None = None
    """`tr38901`: stacked elements that feed one port, steered to the downtilt. Default 1."""
    subarray_spacing_wavelengths: Annotated[float, Field(gt=0, le=10)] | None = None
    """`tr38901`: the distance between stacked elements. Default 0.5."""
    azimuth_deg: list[TableAngle] | None = items(None)
    """`tabulated`, `sphere`: rising azimuths over at most 360°. The pattern wraps around."""
    horizontal_db: list[Level] | None = items(None)
    """`tabulated`: relative gain at each azimuth, 0 at the peak and negative elsewhere. Left out, 0 dB."""
    zenith_deg: list[ZenithAngle] | None = items(None)
    """`tabulated`, `sphere`: rising zeniths, 0° being up. The pattern holds its end values."""
    vertical_db: list[Level] | None = items(None)
    """`tabulated`: relative gain at each zenith, 0 at the peak and negative elsewhere. Left out, 0 dB."""
    length_wavelengths: Annotated[float, Field(ge=0, le=1.25)] | None = None
    """`dipole`: its whole length, along z; 0 is a short dipole. Default 0.5."""
    azimuth_exponent: Exponent | None = None
    """`cosine`: m in the power gain cos^m(azimuth) sin^n(zenith), which is 0 behind. Twice that of the field."""
    zenith_exponent: Exponent | None = None
    """`cosine`: n."""
    samples_dbi: list[LevelRow] | None = items(None)
    """`sphere`: the gain, with a row for each zenith and a column for each azimuth. Bilinear in linear power."""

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
    """The complex far field of a port, in the array's own frame. Time goes as exp(+iωt)."""

    azimuth_deg: list[TableAngle] = items()
    """Equal steps round the circle. A closing column, one turn after the first, is allowed."""
    zenith_deg: list[ZenithAngle] = items(least=2)
    """Equal steps from 0 to 180."""
    theta: Matrix
    """The part along θ, a row for each zenith. abs(theta)² + abs(phi)² is the linear gain."""
    phi: Matrix
    """The part along φ, in the same shape."""

    @property
    def meridians(self) -> int:
        """The azimuths without a closing one."""
        return len(self.azimuth_deg) - (self.azimuth_deg[-1] - self.azimuth_deg[0] > 360 - _STEP_SLACK)

    @model_validator(mode="after")
    def _on_a_grid(self) -> Self:
        for name, first, step, span in (
            ("azimuth_deg", self.azimuth_deg[0], 360 / self.meridians, "round the whole circle"),
            ("zenith_deg", 0, 180 / (len(self.zenith_deg) - 1), "from 0 to 180"),
        ):
            for index, angle in enumerate(getattr(self, name)):
                if abs(angle - first - index * step) > _STEP_SLACK:
                    refuse(f"{name}.{index}", f"is {angle:g}, not {first + index * step:g}; send equal steps {span}")
        for name in ("theta", "phi"):
            _require_grid(f"{name}.real", getattr(self, name).real, self.zenith_deg, self.azimuth_deg)
        return self
