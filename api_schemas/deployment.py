"""These rules tie together the layout, the arrays and the users of a request that places sectors on the ground."""

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar, NoReturn, Self

from pydantic import model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Block, counted, items, refuse
from api_schemas.cell import GroundUser
from api_schemas.layouts import NetworkDrop, Scenario, Sector
from api_schemas.quantities import TiltKind


class DeploymentFields(Block):
    """The base of a request with the fields `scenario`, `hexagonal`, `square`, `sectors`, `array`, `users` and `drop`.

    Each request declares those fields itself, since their descriptions differ.
    """

    USER_FORMS: ClassVar[tuple[str, ...]] = ("users", "drop")
    """Exactly one of these fields places the users."""

    arrays: list[AntennaArray] | None = items(None)
    """The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index. They may
    differ in their number of ports, except with `cooperation` and in a file of matrices or channels."""

    if TYPE_CHECKING:
        scenario: Scenario | None
        sectors: list[Sector] | None
        array: AntennaArray | None
        users: list[GroundUser] | None
        drop: NetworkDrop | None

    @abstractmethod
    def tilt_kind(self, array: AntennaArray | None) -> TiltKind:
        """Return the kind of downtilt that `downtilt_deg` sets in a sector with this `array`."""

    @property
    def listed_sectors(self) -> list[Sector]:
        """The request's `sectors`, which are none if it has another layout."""
        return self.sectors or []

    def array_at(self, index: int) -> AntennaArray | None:
        """Return the array that a sector with this `index` has, or None if the request has no array."""
        return self.array if self.arrays is None else self.arrays[index]

    def array_field(self, index: int) -> str:
        """Return the dotted path of the array with this `index`."""
        return "array" if self.arrays is None else f"arrays.{index}"

    @property
    def used_arrays(self) -> dict[int, AntennaArray | None]:
        """The arrays that some sector has, by their indices in rising order."""
        return {index: self.array_at(index) for index in sorted({each.array for each in self.listed_sectors} or {0})}

    def refuse_sector(self, index: int, field: str, message: str) -> NoReturn:
        """Refuse a `field` of the listed sector with this `index`. The message gives the sector's name."""
        name = self.listed_sectors[index].quoted_name
        refuse(f"sectors.{index}.{field}", f"{message} (the sector is {name})" if name else message)

    def unequal_ports(self) -> tuple[str, str] | None:
        """Return the path of an array whose number of ports differs from another's, and those numbers in words."""
        (first, ports), *others = ((k, array.weighted_ports if array else 1) for k, array in self.used_arrays.items())
        for index, other in others:
            if other != ports:
                return f"arrays.{index}", f"has {counted(other, 'port')} but arrays.{first} has {ports}"
        return None

    @model_validator(mode="after")
    def _one_layout(self) -> Self:
        self.require_one_of(*self.USER_FORMS)
        layouts = "hexagonal", "sectors", "square"
        if self.scenario is None or any(getattr(self, name) is not None for name in layouts):
            self.require_one_of(*layouts)
        return self

    @model_validator(mode="after")
    def _drop_fits_the_layout(self) -> Self:
        if (drop := self.drop) is None:
            return self
        if self.listed_sectors and drop.radius_m is None:
            refuse("drop.radius_m", "missing; with sectors, users are dropped on a disc of this radius")
        for name in ("radius_m", "centre_x_m", "centre_y_m"):
            if getattr(drop, name) and not self.listed_sectors:
                refuse(f"drop.{name}", "goes only with sectors, since other layouts have their own area; leave it out")
        return self

    @model_validator(mode="after")
    def _indoor_users_fit_the_scenario(self) -> Self:
        scenario, users, drop = self.scenario, self.users, self.drop
        if scenario is not None and scenario.indoor_share is not None and drop is None:
            hint = "give each listed user its own indoor" if users else "leave it out, since a grid is outdoors"
            refuse("scenario.indoor_share", f"goes only with drop; {hint}")
        for index, user in enumerate(users or ()):
            if user.indoor and scenario is None:
                refuse(f"users.{index}.indoor", "needs a scenario, which has the buildings; send one, or leave it out")
            if user.indoor and scenario and scenario.is_office:
                refuse(f"users.{index}.indoor", "means behind an outer wall, but an office has none; leave it out")
        return self

    @model_validator(mode="after")
    def _sectors_fit_the_arrays(self) -> Self:
        if self.arrays is not None:
            self.require_one_of("array", "arrays")
            if len(self.arrays) > 1 and not self.listed_sectors:
                refuse("arrays", "needs listed sectors, which choose among them; send sectors, or a single array")
        for index, sector in enumerate(self.listed_sectors):
            if self.arrays is None and sector.array:
                self.refuse_sector(index, "array", "is an index into arrays, which is missing; send arrays")
            if self.arrays is not None and sector.array >= len(self.arrays):
                message = f"is past the end of arrays; send an index from 0 to {len(self.arrays) - 1}"
                self.refuse_sector(index, "array", message)
            same_tilt = f"{self.tilt_kind(self.array_at(sector.array))}_downtilt_deg"
            if sector.downtilt_deg is not None and getattr(sector, same_tilt) is not None:
                self.refuse_sector(index, same_tilt, "cannot go with downtilt_deg, which sets the same tilt; send one")
        return self
