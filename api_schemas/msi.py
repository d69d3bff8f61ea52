"""Query and result of the route that reads Planet/MSI files."""

from typing import Literal

from api_schemas.base import Answer, Block
from api_schemas.patterns import AntennaPattern


class MsiQuery(Block):
    """How to read the file."""

    horizontal_direction: Literal["clockwise", "counterclockwise"] = "clockwise"
    """The way that the file's horizontal angle runs, seen from above."""
    vertical_origin: Literal["horizon", "zenith"] | None = None
    """Where the file's vertical angle is 0. Default: `horizon`, unless the cut is plainly an omni's from `zenith`."""


class MsiResult(Answer):
    """A vendor's pattern, and what its samples measure."""

    pattern: AntennaPattern
    """A `tabulated` pattern, ready to send back."""
    name: str | None = None
    """From the header."""
    frequency_mhz: float | None = None
    """From the header."""
    horizontal_beamwidth_deg: float | None = None
    """Between the 3 dB points; left out if there are none."""
    vertical_beamwidth_deg: float | None = None
    """Between the 3 dB points; left out if there are none."""
    downtilt_deg: float
    """The angle of least attenuation in the front half. It is already in the samples."""
