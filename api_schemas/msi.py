"""These are the query and the result of /v1/patterns/msi, which reads Planet/MSI files."""

from typing import Literal

from api_schemas.base import Answer, Block
from api_schemas.patterns import AntennaPattern


class MsiQuery(Block):
    """The options for reading a Planet/MSI file."""

    horizontal_direction: Literal["clockwise", "counterclockwise"] = "clockwise"
    """The direction in which the file's horizontal angle increases, as seen from above. Default `clockwise`."""
    vertical_origin: Literal["horizon", "zenith"] | None = None
    """The direction in which the file's vertical angle is 0. The default is `horizon`, unless the cut is clearly that
    of an omnidirectional antenna measured from the `zenith`."""


class MsiResult(Answer):
    """The pattern in a Planet/MSI file, with the beamwidths and the downtilt that its samples show."""

    pattern: AntennaPattern
    """The pattern in the `tabulated` form, which can be sent as the `pattern` of an array."""
    name: str | None = None
    """The name of the antenna, if the file's header gives one."""
    frequency_mhz: float | None = None
    """The frequency in MHz, if the file's header gives one."""
    horizontal_beamwidth_deg: float | None = None
    """The horizontal beamwidth between the 3 dB points, in degrees. It is left out if there are no such points."""
    vertical_beamwidth_deg: float | None = None
    """The vertical beamwidth between the 3 dB points, in degrees. It is left out if there are no such points."""
    downtilt_deg: float
    """The downtilt in degrees: the angle of least attenuation in the front half of the vertical cut. The samples of
    `pattern` already include it."""
