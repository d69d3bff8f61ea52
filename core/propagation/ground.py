"""What lies between the sectors of a network and its users."""

from collections.abc import Iterator
from typing import Protocol

from core.antenna.array import AntennaArray
from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers
from core.numerics.arrays import Bools, Floats, Integers
from core.system.links import SectorLinks
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work


class Propagation(Protocol):
    """In each method, the sectors `members` all have `array`, which their bearings turn."""

    @property
    def sectors(self) -> Sectors: ...

    @property
    def users(self) -> GroundUsers: ...

    @property
    def warnings(self) -> tuple[ResultWarning, ...]: ...

    @property
    def budgets_db(self) -> Floats:
        """(sectors,): the transmit power over the noise."""

    def own_work(self) -> Work:
        """Of what does not depend on the array."""

    def work(self, array: AntennaArray, members: Integers, made: float) -> Work:
        """Of `strengths`, and of `links` if those of a member are `made` so many times on average."""

    def strengths(self, array: AntennaArray, members: Integers, tables: TableCache) -> tuple[Floats, Floats]:
        """tr Θ / N of shape (members, users), and the error of each."""

    def exact_strengths(self, array: AntennaArray, sectors: Integers, users: Integers, tables: TableCache) -> Floats:
        """The same to 1e-6 or better, for pairs of a sector and a user."""

    def links(
        self, array: AntennaArray, members: Integers, strengths: Floats, serves: Bools, noise: float, tables: TableCache
    ) -> Iterator[SectorLinks]:
        """Of each member in turn, to all the users. `strengths` and `serves` have the shape (members, users).

        `noise` is the lowest that any link is heard against. With those, a weak link need not be as exact.
        """
