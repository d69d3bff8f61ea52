"""Query and result of the route that reads any pattern file."""

from typing import Annotated, Literal

from pydantic import Field

from api_schemas.base import Answer, Result
from api_schemas.msi import MsiQuery
from api_schemas.patterns import AntennaPattern, PortField


class PatternFileQuery(MsiQuery):
    """How to read the file."""

    vertical_origin: Literal["horizon", "zenith"] | None = None
    """Where the angle of a vertical cut is 0. A table's elevation needs it, and is positive above the `horizon`."""
    frequency_mhz: Annotated[float, Field(ge=1e-6, le=1e12, strict=False)] | None = None
    """The nearest block is read. Default: the first."""
    block: Annotated[int, Field(ge=1, le=1_000_000, strict=False)] | None = None
    """Which set or port, counted from 1, if the file has several at that frequency. In an Atoll table it is the
    row. Default: the first."""
    boresight: Literal["x", "z"] = "x"
    """The file's axis that becomes +x. With `z`, as a patch needs, the solver's positions (x, y, z) are (z, y, -x)."""
    gain_dbi: Annotated[float, Field(ge=-100, le=100, strict=False)] | None = None
    """The peak gain, for a file of relative levels. Default there: 0."""
    input_power_w: Annotated[float, Field(ge=1e-30, le=1e30, strict=False)] | None = None
    """The incident power, for a file of bare fields such as .ffd. Left out, the field is scaled to directivity."""
    step_deg: Annotated[float, Field(ge=0.5, le=45, strict=False)] | None = None
    """Resample in the nearest step that divides 180, to make the answer smaller."""


class Peak(Result):
    """The strongest sample of the file, in the frame of the answer. Of equal ones, it is the nearest to +x."""

    gain_dbi: float
    """Its gain."""
    azimuth_deg: float
    """From +x towards +y, within ±180."""
    zenith_deg: float
    """0 is up and 90 the horizon."""


class PatternFileResult(Answer):
    """One frequency of an antenna's file."""

    format: str
    """Such as `msi`, `cst_text` or `hfss_ffd`."""
    quantity: Literal["directivity", "gain", "realized_gain", "relative"]
    """What the levels are."""
    frequencies_mhz: list[float]
    """All that the file names."""
    frequency_mhz: float | None = None
    """The one that was read."""
    blocks: int
    """How many sets or ports the file has at that frequency."""
    peak: Peak
    """The strongest sample."""
    pattern: AntennaPattern
    """A `tabulated` or a `sphere` pattern, ready to send back."""
    field: PortField | None = None
    """If the file has phase: one item for an array's `fields`."""
    name: str | None = None
    """The antenna's name, if a Planet/MSI file or a row of an Atoll table gives one."""
