"""An upright pattern with a cap is a constant floor, which is a product, plus a beam that is zero on most rings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.antenna.patterns import Pattern
from core.correlation.methods.method import Method, Sums, Task
from core.correlation.methods.products import ProductSum
from core.numerics.arrays import Integers
from core.power.columns import Part, Products
from core.tables import TableCache
from core.work import Work


@dataclass(frozen=True, eq=False)
class OverFloor(Method[Part]):
    """Another method for the beam, and the product's for the floor."""

    beam: Method[Part]
    floor: ProductSum

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.beam.name

    @property
    def may_miss(self) -> bool:  # type: ignore[override]
        return self.beam.may_miss

    def applies(self) -> bool:
        return self.beam.applies()

    def work(self) -> Work:
        return self.beam.work() + self.floor.work()

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        for found in self.beam.sums(rows, tables):
            yield found
            yield from self.floor.sums(found.rows, tables)


def over_floor(method: type[Method[Part]], task: Task[Part]) -> Method[Part]:
    """`method`, on the beam alone where that is the quicker. A layout that prefers moments pays for each sum."""
    array, pattern, part = task.array, task.array.pattern, task.part
    if pattern.floor is None or pattern.subarray or not array.orientation.upright or task.layout.prefers_moments:
        return method(task)
    if not isinstance(part, Products):
        return method(task)
    floor = math.exp(pattern.floor)
    beam = replace(array, pattern=replace(pattern, above_floor=True))
    background = task.background + (0 if part.from_series else floor)  # a series need not have the power 1
    flat, shares = replace(array, pattern=Pattern()), replace(part, shares=floor * part.shares)
    floor_task = Task(flat, task.layout, shares, task.cross_polar, task.tolerance, background)
    return OverFloor(task, method(replace(task, array=beam, background=background)), ProductSum(floor_task))
