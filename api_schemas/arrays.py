"""The antenna array: positions, pattern, orientation and polarisation."""

from typing import Any, ClassVar, Literal

from pydantic import Field

from api_schemas.apertures import Coupling
from api_schemas.base import REQUIRED, Block, TypedBlock, counted, items, refuse
from api_schemas.patterns import AntennaPattern, PortField
from api_schemas.quantities import Carrier, Coordinate, Count, Downtilt, Length, Matrix, Xpr

Axis = Literal["x", "y", "z"]


class Position(Block):
    """A point, in the unit that its list names: x is boresight, y is horizontal and z is up."""

    x: Coordinate = 0.0
    """Along boresight."""
    y: Coordinate = 0.0
    """To the left, seen from behind."""
    z: Coordinate = 0.0
    """Upwards."""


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

    slants_deg: list[float] | None = Field(None, min_length=1, max_length=2)
    """One or two slants; 0 is vertical. Needed, unless the array has `fields`."""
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
    SHARED: ClassVar[frozenset[str]] = frozenset(
        {"type", "pattern", "orientation", "polarization", "fields", "weights", "coupling"}
    )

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
    fields: list[PortField] | None = items(None)
    """In place of `pattern` and slants: one for each position, or one for all. With these, a `custom` array may
    leave out its positions, and then has all its ports at the origin."""
    weights: Matrix | None = None
    """Beams or sub-arrays: a row for each port, and a column for each port that the array has without it.
    The field of port m is the sum of weights[m, n] times the field of n, with no conjugate."""
    coupling: Coupling | None = None
    """Between the elements. `weights` apply after it."""

    def _check_fields(self) -> None:
        slants = self.polarization and self.polarization.slants_deg
        if self.fields is None:
            if self.polarization is not None and not slants:
                refuse("polarization.slants_deg", "missing; send one or two slants, such as [45, -45]")
        elif self.pattern is not None:
            refuse("pattern", "cannot go with fields, which hold the pattern; send only one of them")
        elif slants:
            refuse("polarization.slants_deg", "cannot go with fields, which hold the polarisation; leave it out")
        elif len(self.fields) not in (1, self.ports):
            refuse(
                "fields",
                f"has {len(self.fields)} for {counted(self.ports, 'position')}; send one for each, or one for all",
            )

    def _check_coupling(self, coupling: Coupling) -> None:
        if self.fields is not None:
            refuse("coupling", "cannot go with fields, which hold their coupling already; leave it out")
        coupling.check_size(self.ports)
        if coupling.model is None:
            return
        pattern = self.pattern
        if pattern is None or pattern.type != "dipole" or pattern.length_wavelengths != 0.5:
            refuse(
                "coupling.model",
                'is for the pattern {"type": "dipole"} of length 0.5; send that, or impedances_ohm or s_parameters',
            )
        if self.polarization is not None:
            refuse("coupling.model", "is for dipoles along z; leave out polarization, or send impedances_ohm")

    def check(self) -> None:
        self._check_fields()
        if self.type == "custom":
            if self.fields is None or self.positions_m is not None:
                self.require_one_of("positions_wavelengths", "positions_m")
            if self.positions_m is not None and self.carrier_ghz is None:
                refuse("carrier_ghz", "missing; positions_m needs the frequency, to count them in wavelengths")
            if self.positions_m is None and self.carrier_ghz is not None:
                refuse("carrier_ghz", "goes only with positions_m; leave it out")
        if self.coupling is not None:
            self._check_coupling(self.coupling)
        if self.weights is not None and (columns := len(self.weights.real[0])) != self.ports:
            refuse("weights", f"has {counted(columns, 'column')}; send {self.ports}, one for each element and slant")

    @property
    def polarized(self) -> bool:
        return self.polarization is not None or self.fields is not None

    @property
    def ports(self) -> int:
        """Before `weights`."""
        positions = (
            self.elements
            or len(self.positions_wavelengths or self.positions_m or ())
            or (self.rows or 0) * (self.columns or 0)
            or len(self.fields or ())
        )
        return positions * (len(self.polarization.slants_deg or [0]) if self.polarization else 1)
