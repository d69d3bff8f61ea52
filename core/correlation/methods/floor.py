"""This module splits an upright, capped pattern into a constant floor and the beam above it.

The floor is separable, so its sum is exact and quick. The beam is zero at most zeniths, which saves work.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.antenna.patterns import Pattern
from core.correlation.methods.method import Method, Sums, Task
from core.correlation.methods.products import SeparableSum
from core.numerics.arrays import Integers
from core.power.columns import Component, SeparableSpectra
from core.tables import TableCache
from core.work import Work


@dataclass(frozen=True, eq=False)
class OverFloor(Method[Component]):
    """The sum of any method for the beam and the separable method for the floor."""

    beam: Method[Component]
    floor: SeparableSum

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.beam.name

    @property
    def may_fall_back(self) -> bool:  # type: ignore[override]
        return self.beam.may_fall_back

    def applies(self) -> bool:
        return self.beam.applies()

    def work(self) -> Work:
        return self.beam.work() + self.floor.work()

    def building_work(self) -> Work:
        return self.beam.building_work()

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        for beam_sums in self.beam.sums(rows, tables):
            yield beam_sums
            yield from self.floor.sums(beam_sums.rows, tables)


def over_floor(method: type[Method[Component]], task: Task[Component]) -> Method[Component]:
    """Return `method` for the task, applied to the beam alone where that is quicker.

    A lag set that prefers moments pays in full for each sum, so its pattern is not split.
    """
    array = task.array
    pattern = task.array.pattern
    component = task.component
    if pattern.floor is None or pattern.subarray or not array.orientation.upright or task.lag_set.prefers_moments:
        return method(task)
    if not isinstance(component, SeparableSpectra):
        return method(task)
    floor = math.exp(pattern.floor)
    beam = replace(array, pattern=replace(pattern, above_floor=True))
    background = task.background + (0 if component.from_series else floor)  # a series need not have unit power
    isotropic = replace(array, pattern=Pattern())
    floor_component = replace(component, shares=floor * component.shares)
    floor_task = Task(isotropic, task.lag_set, floor_component, task.cross_polar, task.tolerance, background)
    return OverFloor(task, method(replace(task, array=beam, background=background)), SeparableSum(floor_task))
