"""These blocks describe an antenna array: its positions, pattern, orientation and polarisation."""

from typing import Any, ClassVar, Literal

from pydantic import Field

from api_schemas.apertures import Coupling
from api_schemas.base import REQUIRED, Block, TypedBlock, counted, items, refuse
from api_schemas.patterns import AntennaPattern, PortField
from api_schemas.quantities import Carrier, Coordinate, Count, Downtilt, Length, Matrix, Xpr

Axis = Literal["x", "y", "z"]


class Position(Block):
    """A point in space, in the unit that the name of its list gives. x is boresight, y is horizontal and z is up."""

    x: Coordinate = 0.0
    """The coordinate along boresight. Default 0."""
    y: Coordinate = 0.0
    """The horizontal coordinate, which is positive to the left as seen from behind the array. Default 0."""
    z: Coordinate = 0.0
    """The vertical coordinate, which is positive upwards. Default 0."""


class Orientation(Block):
    """The rotation Rz(bearing) Ry(downtilt) Rx(roll) of an array's positions and pattern. Spectra stay in the global
    frame."""

    bearing_deg: float = 0.0
    """The rotation about the z axis, in degrees from +x towards +y. Default 0."""
    downtilt_deg: Downtilt = 0.0
    """The mechanical downtilt in degrees, which is positive below the horizon. Default 0."""
    roll_deg: float = 0.0
    """The rotation about the array's boresight, in degrees. Default 0."""


class Polarization(Block):
    """The polarisation of the ports. They are numbered by slant first: port = slant index * positions + position."""

    slants_deg: list[float] | None = Field(None, min_length=1, max_length=2)
    """The one or two slant angles at each position, in degrees, where 0 is vertical. They are required unless the array
    has `fields`."""
    xpr_db: Xpr | None = None
    """The cross-polarisation ratio (XPR) in dB: the power of the incident field along θ, divided by its power along φ.
    The default is the model's value with a `cdl` spectrum, and otherwise 0."""


class AntennaArray(TypedBlock):
    """An antenna array: the positions of its elements, and their pattern, polarisation and coupling."""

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
    """The geometry: a uniform linear, planar or circular array, or a `custom` list of positions. It decides which other
    fields may be sent."""
    elements: Count | None = None
    """The number of elements. A `ula` and a `uca` require it."""
    spacing_wavelengths: Length | None = None
    """The distance between neighbouring elements of a `ula`, in wavelengths. Default 0.5."""
    axis: Axis | None = None
    """The axis along which the elements of a `ula` lie. Default `y`."""
    rows: Count | None = None
    """The number of rows, which a `upa` requires. z grows with the row index."""
    columns: Count | None = None
    """The number of columns, which a `upa` requires. y grows with the column index, and the index of an element is row
    * columns + column."""
    horizontal_spacing_wavelengths: Length | None = None
    """The distance between the columns of a `upa`, in wavelengths. Default 0.5."""
    vertical_spacing_wavelengths: Length | None = None
    """The distance between the rows of a `upa`, in wavelengths. Default 0.5."""
    radius_wavelengths: Length | None = None
    """The radius in wavelengths, which a `uca` requires. The circle lies in the x-y plane, and its first element is on
    +x."""
    positions_wavelengths: list[Position] | None = items(None)
    """The position of each element of a `custom` array, in wavelengths."""
    pattern: AntennaPattern | None = None
    """The power pattern of every element. The default is isotropic."""
    orientation: Orientation | None = None
    """The rotation of the whole array. By default its boresight is along +x."""
    polarization: Polarization | None = None
    """The polarisation slants at each position. If it is left out, each position has one port and polarisation is
    ignored."""
    positions_m: list[Position] | None = items(None)
    """The position of each element of a `custom` array in metres, in place of `positions_wavelengths`."""
    carrier_ghz: Carrier | None = None
    """The carrier frequency in GHz, which converts `positions_m` to wavelengths. It is required with that field."""
    fields: list[PortField] | None = items(None)
    """The complex far fields of the ports, in place of `pattern` and slants. Send one for each position, or one for
    all. A `custom` array with fields may leave out its positions, and then has all its ports at the origin."""
    weights: Matrix | None = None
    """The weights that form beams or sub-arrays, with a row for each new port and a column for each port that the array
    has without weights. The field of port m is the sum over n of weights[m, n] times the field of port n, with no
    conjugate. By default there are none."""
    coupling: Coupling | None = None
    """The mutual coupling between the elements, which applies before `weights`. By default there is none."""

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
    def steerable(self) -> bool:
        """Whether the pattern has an electrical downtilt that can be changed."""
        return self.pattern is not None and self.pattern.steerable

    @property
    def weighted_ports(self) -> int:
        """The number of ports after any `weights`."""
        return self.ports if self.weights is None else len(self.weights.real)

    @property
    def ports(self) -> int:
        """The number of ports before `weights`: one for each position and slant."""
        positions = (
            self.elements
            or len(self.positions_wavelengths or self.positions_m or ())
            or (self.rows or 0) * (self.columns or 0)
            or len(self.fields or ())
        )
        return positions * (len(self.polarization.slants_deg or [0]) if self.polarization else 1)
