"""Users of one base station under regularised zero forcing: from their spectra or matrices to their rates."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from core.correlation.batch import CorrelationBatch
from core.correlation.layouts.arrangements import Lattice
from core.correlation.stack import Stack
from core.downlink.bias import biased_users_notices
from core.downlink.rzf import RzfSolution, best_rzf, rzf_sinr
from core.downlink.simulation import simulate_rzf
from core.downlink.traces import Factors
from core.downlink.users import Downlink
from core.errors import blaming
from core.notices import Notice, likely_biased
from core.numerics.arrays import Floats
from core.numerics.eigen import GivenMatrix, eigen_work
from core.numerics.sampling import Estimate, Simulation
from core.tables import TableCache
from core.work import NO_WORK, Work

_SMALL_SYSTEM = 16
"""Ports at which the SINR is typically off by 9%."""

_NEWTON_STEPS, _SEARCH_STEPS = 8, 70
"""Typical numbers of steps for one ζ, and for the search for the best."""


@dataclass(frozen=True)
class RzfRates:
    solution: RzfSolution
    simulated: Estimate | None
    """Each user's rate in bits, then their mean."""
    input_notices: tuple[Notice, ...]

    @property
    def biased_users(self) -> list[int]:
        return likely_biased(self.solution.bias, self.solution.rates)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self.input_notices + biased_users_notices(self.biased_users)


def small_system_notices(ports: int) -> tuple[Notice, ...]:
    message = f"the SINR is a limit for many ports; with {ports} ports, check it with monte_carlo"
    return (Notice("small_system", message),) if ports < _SMALL_SYSTEM else ()


@dataclass(frozen=True, eq=False)
class RzfStudy:
    """`matrices` holds some users by their number, and `batch` all others in order. The arrays have shape (users,)."""

    batch: CorrelationBatch | None
    matrices: Mapping[int, GivenMatrix]
    snr: Floats
    power: Floats
    csi_error: Floats
    regularization: float | None = None
    """ζ. Left out, users over ports."""
    optimize: bool = False
    simulation: Simulation | None = None

    @property
    def ports(self) -> int:
        return next(iter(self.matrices.values())).ports if self.batch is None else self.batch.ports

    def _lattice(self) -> Lattice | None:
        """The grid, if the users can be solved from their lags."""
        if self.batch is None or self.matrices or self.batch.spectra.from_series.any():
            return None
        return layout if isinstance(layout := self.batch.arrangement, Lattice) and layout.is_full else None

    def work(self) -> Work:
        users, ports, steps = len(self.snr), self.ports, _SEARCH_STEPS if self.optimize else _NEWTON_STEPS
        entries = users * ports**2
        step = Work(steps=30, entries=50 * users**2, solver_flops=users**3, held=15 * users**2)
        factorising = eigen_work(ports, with_vectors=True).repeated(users) + Work(held=8 * entries)
        work = NO_WORK if self.batch is None else self.batch.work()
        if self.batch is not None and (lattice := self._lattice()) is not None:
            waves, sets = math.prod(lattice.shape), self.batch.array.block_count
            held = 2 * waves**2 + 8 * ports * (ports + waves) + 12 * sets * users * waves
            step += Work(
                entries=3 * waves**2, flops=waves * (2 * waves * ports + 4 * users * (waves + users))
            ).repeated(sets**2)
            step += Work(solver_flops=2 * ports**3, held=held)
            work += factorising if self.simulation else NO_WORK
        else:
            step += Work(steps=3 * users, entries=20 * entries, flops=entries * (32 * ports + users), held=2 * entries)
            work += factorising
        if self.simulation is not None:
            products = 16 * entries + users**2 * (32 * ports + 12 * users)
            draw = Work(steps=1, functions=users * (8 * ports + 4 * users), flops=products)
            work += draw.repeated(self.simulation.realizations) + Work(held=4e6 + 12 * users * (users + ports))
        return work + step.repeated(steps)

    def _users(self, tables: TableCache) -> tuple[Stack | Factors, tuple[Notice, ...]]:
        """As a stack, unless some matrix must be checked and perhaps repaired."""
        if self.batch is not None and not self.matrices and not self.batch.spectra.from_series.any():
            stack = self.batch.stack(tables)
            return stack, stack.all_notices
        stacks = () if self.batch is None else self.batch.stacks(tables)
        computed = (stack.eigen(row) for stack in stacks for row in range(len(stack)))
        eigens = [
            self.matrices[user].eigen() if user in self.matrices else next(computed) for user in range(len(self.snr))
        ]
        return Factors.of(eigens), tuple(notice for each in eigens for notice in each.notices)

    def rates(self, tables: TableCache) -> RzfRates:
        users, notices = self._users(tables)
        downlink = Downlink(users, self.snr, self.power, self.csi_error)
        regularization = self.regularization or len(self.snr) / self.ports
        with blaming("regularization"):
            solution = (best_rzf if self.optimize else rzf_sinr)(downlink, regularization)
        simulated = (
            None if self.simulation is None else simulate_rzf(downlink, solution.regularization, self.simulation)
        )
        return RzfRates(solution, simulated, small_system_notices(self.ports) + notices)
