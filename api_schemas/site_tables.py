"""These are the query and the result of /v1/sites/file, which reads a network's site table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.base import Answer, Block, Result, refuse
from api_schemas.layouts import Sector


class SiteTableQuery(Block):
    """The options for reading a site table."""

    origin_latitude_deg: Annotated[float, Field(ge=-90, le=90, strict=False)] | None = None
    """The latitude of the point that becomes x = y = 0, in degrees north. The default is the mean of the table."""
    origin_longitude_deg: Annotated[float, Field(ge=-360, le=360, strict=False)] | None = None
    """The longitude of that point, in degrees east. Send it together with `origin_latitude_deg`."""

    @model_validator(mode="after")
    def _has_both_or_neither(self) -> Self:
        missing = [name for name, value in self if value is None]
        if len(missing) == 1:
            refuse(missing[0], "missing; an origin needs both its latitude and its longitude")
        return self


class MapOrigin(Result):
    """The point of the WGS 84 ellipsoid at which x and y are 0. From there, x points east and y north."""

    latitude_deg: float
    """The latitude, in degrees north."""
    longitude_deg: float
    """The longitude, in degrees east."""


class ReadColumn(Result):
    """A column of a site table, and what it was taken to hold."""

    label: str
    """The column's label, with any unit that the table gives elsewhere."""
    quantity: str
    """What it was read as, such as "azimuth" or "mechanical tilt"."""


class SiteTableResult(Answer):
    """The sectors of a site table."""

    sectors: list[Sector]
    """The sector of each row, which can be sent in `sectors`. Its `array` is an index into `antennas`."""
    antennas: list[str]
    """The distinct names in the table's antenna column, in the order of their first use. Send an array for each of them
    in `arrays`. The list is empty if the table has no such column."""
    read_columns: list[ReadColumn]
    """The columns that were read, from left to right."""
    ignored_columns: list[str]
    """The labels of the columns that were not read."""
    origin: MapOrigin | None = None
    """The origin of the sectors' x and y. It is present only if the table has latitudes and longitudes."""
