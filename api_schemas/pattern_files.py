"""These are the query and the result of /v1/patterns/file, which reads a pattern file of any known format."""

from typing import Annotated, Literal

from pydantic import Field

from api_schemas.base import Answer, Result
from api_schemas.msi import MsiQuery
from api_schemas.patterns import AntennaPattern, PortField


class PatternFileQuery(MsiQuery):
    """The options for reading a pattern file."""

    vertical_origin: Literal["horizon", "zenith"] | None = None
    """The direction in which the angle of a vertical cut is 0. A table with a column of elevation requires it. With
    `horizon`, that elevation is positive above the horizon."""
    frequency_mhz: Annotated[float, Field(ge=1e-6, le=1e12, strict=False)] | None = None
    """The wanted frequency, in MHz. The nearest frequency in the file is read. The default is the file's first."""
    block: Annotated[int, Field(ge=1, le=1_000_000, strict=False)] | None = None
    """The data set or port to read, counted from 1, if the file has several at that frequency. In an Atoll table it is
    the row. The default is the first."""
    boresight: Literal["x", "z"] = "x"
    """The axis of the file that becomes the boresight +x. Default `x`. A patch antenna usually needs `z`, with which a
    position (x, y, z) in the solver becomes (z, y, -x)."""
    gain_dbi: Annotated[float, Field(ge=-100, le=100, strict=False)] | None = None
    """The peak gain in dBi, for a file that holds relative levels. The default for such a file is 0."""
    input_power_w: Annotated[float, Field(ge=1e-30, le=1e30, strict=False)] | None = None
    """The incident power in watts, for a file that holds only field strengths, such as .ffd. If it is left out, the
    field is scaled to directivity."""
    step_deg: Annotated[float, Field(ge=0.5, le=45, strict=False)] | None = None
    """The step in degrees at which to resample the pattern, which can make the answer smaller. The nearest step that
    divides 180 is used. By default the file's own samples are kept."""


class Peak(Result):
    """The strongest sample of a file, in the frame of the answer. If several are equal, it is the one nearest to +x."""

    gain_dbi: float
    """The gain at the peak, in dBi."""
    azimuth_deg: float
    """The azimuth of the peak, in degrees from +x towards +y, within ±180."""
    zenith_deg: float
    """The zenith angle of the peak, in degrees: 0 is straight up and 90 is the horizon."""


class PatternFileResult(Answer):
    """The pattern that an antenna's file holds at one frequency."""

    format: str
    """The format that was recognised, such as `msi`, `cst_text` or `hfss_ffd`."""
    quantity: Literal["directivity", "gain", "realized_gain", "relative"]
    """The quantity that the levels of the pattern represent."""
    frequencies_mhz: list[float]
    """All frequencies that the file names, in MHz."""
    frequency_mhz: float | None = None
    """The frequency that was read, in MHz. It is left out if the file names none."""
    blocks: int
    """The number of data sets or ports that the file has at that frequency."""
    peak: Peak
    """The gain and the direction of the strongest sample."""
    pattern: AntennaPattern
    """The power pattern in the `tabulated` or the `sphere` form, which can be sent as the `pattern` of an array."""
    field: PortField | None = None
    """The complex far field, which can be sent as one item of an array's `fields`. It is present only if the file has
    phases."""
    name: str | None = None
    """The antenna's name, if a Planet/MSI file or a row of an Atoll table gives one."""
