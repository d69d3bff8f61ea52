"""Users of one base station under regularised zero forcing: from their spectra or matrices to their rates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core.correlation.batch import CorrelationBatch
from core.correlation.layouts.arrangements import Lattice
from core.correlation.stack import Stack
from core.errors import errors_at
from core.numerics.arrays import Complexes, Floats
from core.numerics.eigen import GivenMatrix, eigen_work
from core.numerics.sampling import FixedDraws, SampleStatistics
from core.numerics.stopping import AchievedError, ErrorTarget, MonteCarloOptions, draw_to
from core.power.direct_rays import DirectRay, listed_vectors
from core.system.evaluate.bias import biased_users_warnings, direct_ray_warnings
from core.system.evaluate.rzf_draws import RzfDraws
from core.system.evaluate.rzf_fixed_point import best_rzf, rzf_sinr
from core.system.evaluate.rzf_traces import Factors
from core.system.evaluate.rzf_users import Downlink
from core.tables import TableCache
from core.warnings import ResultWarning, counted, likely_biased
from core.work import NO_WORK, Work

_SMALL_SYSTEM = 16
"""Ports at which the SINR is typically off by 9%."""

_NEWTON_STEPS, _SEARCH_STEPS = 8, 70
"""Typical numbers of steps for one ζ, and for the search for the best."""


@dataclass(frozen=True)
class RzfRates:
    regularization: float
    sinr: Floats
    """(users,). Of the finite system, it is the SINR that gives the mean rate."""
    biased_users: list[int]
    input_warnings: tuple[ResultWarning, ...]
    simulated: SampleStatistics | None = None
    """Beside the formula: each user's rate in bits, then their mean."""
    achieved: AchievedError | None = None
    """If `sinr` is that of the finite system."""

    @property
    def bits(self) -> Floats:
        return np.log1p(self.sinr) / math.log(2)

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        return self.input_warnings + biased_users_warnings(self.biased_users)


def small_system_warnings(ports: int) -> tuple[ResultWarning, ...]:
    message = f"the SINR is a limit for many ports; with {counted(ports, 'port')}, send simulate for the true values"
    return (ResultWarning("small_system", message),) if ports < _SMALL_SYSTEM else ()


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
    drawing: MonteCarloOptions = None
    direct: Sequence[DirectRay | None] = ()
    """Of each user, if any has one. Their spectra hold them already."""

    @property
    def ports(self) -> int:
        return next(iter(self.matrices.values())).ports if self.batch is None else self.batch.ports

    def _lattice(self) -> Lattice | None:
        """The grid, if the users can be solved from their lags."""
        if self.batch is None or self.matrices or self.batch.spectra.from_series.any() or self.batch.array.port_map:
            return None
        return layout if isinstance(layout := self.batch.arrangement, Lattice) and layout.is_full else None

    def work(self) -> Work:
        users, ports, steps = len(self.snr), self.ports, _SEARCH_STEPS if self.optimize else _NEWTON_STEPS
        entries = users * ports**2
        step = Work(steps=30, entries=50 * users**2, solver_flops=users**3, peak_memory=15 * users**2)
        factorising = eigen_work(ports, with_vectors=True).repeated(users) + Work(peak_memory=8 * entries)
        work = NO_WORK if self.batch is None else self.batch.work()
        if self.batch is not None and (lattice := self._lattice()) is not None:
            waves, sets = math.prod(lattice.shape), self.batch.array.block_count
            held = 2 * waves**2 + 8 * ports * (ports + waves) + 12 * sets * users * waves
            step += Work(
                entries=3 * waves**2, flops=waves * (2 * waves * ports + 4 * users * (waves + users))
            ).repeated(sets**2)
            step += Work(solver_flops=2 * ports**3, peak_memory=held)
            work += factorising if self.drawing else NO_WORK
        else:
            step += Work(
                steps=3 * users, entries=20 * entries, flops=entries * (32 * ports + users), peak_memory=2 * entries
            )
            work += factorising
        if self.drawing is not None:
            draw, drawing = self._draw_work(), self.drawing
            draws = drawing.typical_draws(draw) if isinstance(drawing, ErrorTarget) else drawing.realizations
            work += draw.repeated(draws) + Work(peak_memory=4e6 + 12 * users * (users + ports))
            work += factorising if any(self.direct) else NO_WORK
        return work + step.repeated(steps)

    def _draw_work(self) -> Work:
        users, ports = len(self.snr), self.ports
        products = 16 * users * ports**2 + users**2 * (32 * ports + 12 * users)
        return Work(steps=0.5, functions=users * (8 * ports + 4 * users), flops=products)

    def _users(self, tables: TableCache) -> tuple[Stack | Factors, Floats, tuple[ResultWarning, ...]]:
        """As a stack, unless some matrix must be checked and perhaps repaired. Also returns the spectra's powers."""
        if self.batch is not None and not self.matrices and not self.batch.spectra.from_series.any():
            stack = self.batch.stack(tables)
            return stack, stack.powers, stack.all_warnings
        stacks = () if self.batch is None else self.batch.stacks(tables)
        computed = ((stack.eigen(row), stack.powers[row]) for stack in stacks for row in range(len(stack)))
        users = (
            (self.matrices[user].eigen(), 1.0) if user in self.matrices else next(computed)
            for user in range(len(self.snr))
        )
        eigens, powers = zip(*users, strict=True)
        return Factors.of(eigens), np.array(powers), tuple(warning for each in eigens for warning in each.warnings)

    def _direct_rays(self, powers: Floats) -> Complexes | None:
        if self.batch is None or not any(self.direct):
            return None
        return listed_vectors(self.batch.array, self.direct, powers if self.batch.normalize else None)

    def _true_sinr(
        self, downlink: Downlink, regularization: float, target: ErrorTarget
    ) -> tuple[Floats, AchievedError]:
        """With Hermitian roots, the same draws give nearly the same channels at every downtilt."""
        draws = RzfDraws(downlink, downlink.factors.roots(), regularization)

        def run(simulation: FixedDraws) -> tuple[Floats, float]:
            found = draws.estimate(simulation, nested=True)
            return found.mean[:-1], float(found.standard_error.max())

        bits, achieved = draw_to(target, self._draw_work(), run)
        return np.expm1(bits * math.log(2)), achieved

    def rates(self, tables: TableCache) -> RzfRates:
        users, powers, warnings = self._users(tables)
        downlink = Downlink(users, self.snr, self.power, self.csi_error, self._direct_rays(powers))
        with errors_at("regularization"):
            solution = (best_rzf if self.optimize else rzf_sinr)(
                downlink, self.regularization or len(self.snr) / self.ports
            )
        zeta = solution.regularization
        if isinstance(self.drawing, ErrorTarget):
            sinr, achieved = self._true_sinr(downlink, zeta, self.drawing)
            return RzfRates(zeta, sinr, [], warnings, achieved=achieved)
        simulated = self.drawing and RzfDraws(downlink, downlink.factors, zeta).estimate(self.drawing)
        warnings = (
            small_system_warnings(self.ports)
            + warnings
            + direct_ray_warnings([k for k, ray in enumerate(self.direct) if ray])
        )
        return RzfRates(zeta, solution.sinr, likely_biased(solution.bias, solution.rates), warnings, simulated)
