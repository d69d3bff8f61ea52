"""The work of a network's rates, once each sector has its stack."""

from collections.abc import Sequence
from typing import NamedTuple

from core.numerics.eigen import eigen_work
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import ErrorTarget, MonteCarloOptions
from core.system.evaluate.sampled_gains import GROUPS
from core.system.evaluate.simulation import typical_draw_work
from core.work import Work

_MOST_KEPT = 6e7
"""Doubles. If the beams and links of all the sectors take more, they are made anew for each pass."""

_PASSES = 4
"""Over the sectors, for draws to a target: the formula, a count of the work, and two runs."""

MATRICES_A_USER = 8
"""About how many matrices a network forms or probes for each user. Those of the other links stay as lags."""

_TYPICAL_DEVIATION = 1.0
"""Bits: how far one draw moves the least sure bound of a typical sector."""


class SectorSize(NamedTuple):
    """Of `alike` sectors."""

    alike: float
    served: float
    links: float
    lags: int
    """Entries that the stack has for each link."""


class NetworkEffort(NamedTuple):
    ports: int
    users: int
    sectors: Sequence[SectorSize]
    drawing: MonteCarloOptions

    def _formula_work(self, size: SectorSize) -> Work:
        squares, served = self.ports**2, size.served
        each_user = Work(steps=10, entries=100 * squares, flops=squares * (240 * self.ports + 16 * served))
        work = (each_user + eigen_work(self.ports, True)).repeated(served) + Work(
            steps=300, solver_flops=12 * served**3
        )
        held = 24 * served * squares + 16 * served**2 + 6 * size.links * served + 1e6
        return work + Work(flops=20 * size.lags * size.links * served, peak_memory=held)

    def _fixed_draws_work(self, size: SectorSize, realizations: int) -> Work:
        """Of `core.system.evaluate.monte_carlo`, which draws every link."""
        ports, served, links = self.ports, size.served, size.links
        solving = Work(steps=0.2, flops=served**2 * (64 * ports + 24 * served), functions=8 * served * ports)
        draw = solving + Work(functions=4 * ports + served, flops=16 * ports**2 + 8 * ports * served).repeated(links)
        held = Work(peak_memory=6 * links * ports**2 + 2e7 + 12 * links * max(ports, served))
        return eigen_work(ports, True).repeated(links) + draw.repeated(realizations) + held

    @property
    def _all_held(self) -> float:
        return sum(
            each.alike * (20 * each.served * self.ports**2 + 2 * each.links * each.lags) for each in self.sectors
        )

    @property
    def keeps_sectors(self) -> bool:
        return isinstance(self.drawing, ErrorTarget) and self._all_held <= _MOST_KEPT

    @property
    def operations(self) -> int:
        """How often each sector's stack is made."""
        return _PASSES if isinstance(self.drawing, ErrorTarget) and not self.keeps_sectors else 1

    def work(self) -> Work:
        work, most_held, drawing = Work(), 0.0, self.drawing
        for size in self.sectors:
            own = self._formula_work(size).repeated(self.operations)
            if isinstance(drawing, FixedDraws):
                own += self._fixed_draws_work(size, drawing.realizations)
            elif isinstance(drawing, ErrorTarget):
                held = (GROUPS + 12 * size.served) * (
                    4 * self.ports**2 + 6 * size.links
                ) + GROUPS * 8 * size.served * size.links
                own += Work(steps=300, flops=16 * size.links * size.lags * (GROUPS + 2 * size.served), peak_memory=held)
            work, most_held = work + own.repeated(size.alike), max(most_held, own.peak_memory)
        work = work._replace(peak_memory=most_held + self.keeps_sectors * self._all_held)
        if isinstance(drawing, FixedDraws):
            return work + Work(
                entries=60 * self.users * drawing.realizations, peak_memory=16 * self.users * drawing.realizations
            )
        if isinstance(drawing, ErrorTarget):
            draws = (
                typical_draw_work(self.ports, each.served, each.links).repeated(each.alike) for each in self.sectors
            )
            draw = sum(draws, Work())
            return work + draw.repeated(drawing.typical_draws(draw, deviation=_TYPICAL_DEVIATION))
        return work
