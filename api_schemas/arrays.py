"""The antenna array: positions, pattern, orientation and polarisation."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from api_schemas.base import REQUIRED, Block, TypedBlock, items, refuse, require_rising, require_same_length
from api_schemas.quantities import Carrier, Coordinate, Count, Downtilt, Length, TableAngle, Xpr, ZenithAngle

Axis = Literal["x", "y", "z"]
Beamwidth = Annotated[float, Field(ge=0.01, le=3600)]
Level = Annotated[float, Field(ge=-1000, le=100)]


class Position(Block):
    """A point, in the unit that its list names: x is boresight, y is horizontal and z is up."""

    x: Coordinate = 0.0
    """Along boresight."""
    y: Coordinate = 0.0
    """To the left, seen from behind."""
    z: Coordinate = 0.0
    """Upwards."""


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
            "azimuth_deg": REQUIRED,
            "horizontal_db": REQUIRED,
            "zenith_deg": REQUIRED,
            "vertical_db": REQUIRED,
            "gain_dbi": 0.0,
            "max_attenuation_db": None,
        },
    }

    type: Literal["isotropic", "parabolic", "itu_m2135", "tr38901", "tabulated"]
    """Which pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: Beamwidth | None = None
    """`parabolic`: the 3 dB width in azimuth. Left out, the pattern is flat in azimuth."""
    vertical_beamwidth_deg: Beamwidth | None = None
    """`parabolic`: the 3 dB width in zenith. Left out, the pattern is flat in zenith."""
    downtilt_deg: Downtilt | None = None
    """`parabolic`, `itu_m2135`, `tr38901`: the electrical tilt, positive below the horizon. Default 0."""
    gain_dbi: Annotated[float, Field(ge=-100, le=100)] | None = None
    """`parabolic`, `tabulated`: the gain where both cuts are at 0 dB. Default 0."""
    max_attenuation_db: Annotated[float, Field(ge=0, le=1000)] | None = None
    """`parabolic`, `tabulated`: the cap on the summed attenuation of the two cuts. No cap if left out."""
    subarray_elements: Annotated[int, Field(ge=1, le=128)] | None = None
    """`tr38901`: stacked elements that feed one port, steered to the downtilt. Default 1."""
    subarray_spacing_wavelengths: Annotated[float, Field(gt=0, le=10)] | None = None
    """`tr38901`: the distance between stacked elements. Default 0.5."""
    azimuth_deg: list[TableAngle] | None = items(None)
    """`tabulated`: rising azimuths over at most 360°. The cut wraps around."""
    horizontal_db: list[Level] | None = items(None)
    """`tabulated`: relative gain at each azimuth, 0 at the peak and negative elsewhere."""
    zenith_deg: list[ZenithAngle] | None = items(None)
    """`tabulated`: rising zeniths, 0° being up. The cut holds its end values."""
    vertical_db: list[Level] | None = items(None)
    """`tabulated`: relative gain at each zenith, 0 at the peak and negative elsewhere."""

    def check(self) -> None:
        for angles, levels in (("azimuth_deg", "horizontal_db"), ("zenith_deg", "vertical_db")):
            if (values := getattr(self, angles)) is not None:
                require_rising(angles, values)
                require_same_length(levels, getattr(self, levels), angles, values)

    @property
    def steerable(self) -> bool:
        """Whether `downtilt_deg` changes the pattern."""
        return self.type == "itu_m2135" or self.vertical_beamwidth_deg is not None or (self.subarray_elements or 1) > 1


class Orientation(Block):
    """Turns positions and pattern by Rz(bearing) Ry(downtilt) Rx(roll). Spectra stay in the global frame."""

    bearing_deg: float = 0.0
    """About z, from +x towards +y."""
    downtilt_deg: Downtilt = 0.0
    """The mechanical tilt, positive below the horizon."""
    roll_deg: float = 0.0
    """About the array's boresight."""


class Polarization(Block):
    """Ports are numbered by slant first: port = slant index * positions + position."""

    slants_deg: list[float] = Field(min_length=1, max_length=2)
    """One or two slants; 0 is vertical."""
    xpr_db: Xpr | None = None
    """The field's power along θ over its power along φ. Default: the model's with a `cdl` spectrum, otherwise 0."""


class AntennaArray(TypedBlock):
    """Where the elements are, and how each receives."""

    TYPES: ClassVar[dict[str, dict[str, Any]]] = {
        "ula": {"elements": REQUIRED, "spacing_wavelengths": 0.5, "axis": "y"},
        "upa": {
            "rows": REQUIRED,
            "columns": REQUIRED,
            "horizontal_spacing_wavelengths": 0.5,
            "vertical_spacing_wavelengths": 0.5,
        },
        "uca": {"elements": REQUIRED, "radius_wavelengths": REQUIRED},
        "custom": {"positions_wavelengths": None, "positions_m": None, "carrier_ghz": None},
    }
    SHARED: ClassVar[frozenset[str]] = frozenset({"type", "pattern", "orientation", "polarization"})

    type: Literal["ula", "upa", "uca", "custom"]
    """A line, a panel, a circle, or listed positions. It decides which other fields may be sent."""
    elements: Count | None = None
    """`ula`, `uca`: the number of elements."""
    spacing_wavelengths: Length | None = None
    """`ula`: the distance between neighbours. Default 0.5."""
    axis: Axis | None = None
    """`ula`: the axis along which the elements lie. Default `y`."""
    rows: Count | None = None
    """`upa`: the number of rows; z grows with the row."""
    columns: Count | None = None
    """`upa`: the number of columns; y grows with the column. Element = row * columns + column."""
    horizontal_spacing_wavelengths: Length | None = None
    """`upa`: the distance between columns. Default 0.5."""
    vertical_spacing_wavelengths: Length | None = None
    """`upa`: the distance between rows. Default 0.5."""
    radius_wavelengths: Length | None = None
    """`uca`: the radius of the circle, which lies in the x-y plane and starts on +x."""
    positions_wavelengths: list[Position] | None = items(None)
    """`custom`: the position of each element."""
    pattern: AntennaPattern | None = None
    """The pattern of every element. Isotropic if left out."""
    orientation: Orientation | None = None
    """How the whole array is turned."""
    polarization: Polarization | None = None
    """The slants at each position. Left out, there is one port at each and polarisation is ignored."""
    positions_m: list[Position] | None = items(None)
    """`custom`: the position of each element in metres, in place of `positions_wavelengths`."""
    carrier_ghz: Carrier | None = None
    """`custom`: the frequency that turns `positions_m` into wavelengths."""

    def check(self) -> None:
        if self.type == "custom":
            self.require_one_of("positions_wavelengths", "positions_m")
            if self.positions_m is not None and self.carrier_ghz is None:
                refuse("carrier_ghz", "missing; positions_m needs the frequency, to count them in wavelengths")
            if self.positions_m is None and self.carrier_ghz is not None:
                refuse("carrier_ghz", "goes only with positions_m; leave it out")

    @property
    def polarized(self) -> bool:
        return self.polarization is not None

    @property
    def ports(self) -> int:
        positions = (
            self.elements
            or len(self.positions_wavelengths or self.positions_m or ())
            or (self.rows or 1) * (self.columns or 1)
        )
        return positions * (len(self.polarization.slants_deg) if self.polarization else 1)
