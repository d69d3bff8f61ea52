"""A coarse forecast of each evaluator's work, from the sizes of the network. It leaves out the links themselves."""

from functools import singledispatch

from core.numerics.eigen import eigen_work
from core.numerics.stopping import DRAW_GROUPS
from core.system.evaluate.evaluator import Evaluator, Rates
from core.system.evaluate.hardening import HardeningFormula, HardeningMonteCarlo, HardeningSimulation
from core.system.evaluate.simulation import ALWAYS_DRAWN, kept_memory, sector_operations
from core.system.evaluate.single_cell import CellFormula, CellMonteCarlo, CellSimulation, cell_operations
from core.system.links import NetworkSize
from core.work import Work, one_at_a_time

_NEWTON_STEPS, _SEARCH_STEPS = 8, 70
"""The fixed point typically takes so many steps for one ζ, and for the search for the best."""

_ERGODIC_DEVIATION, _HARDENING_DEVIATION = 2.0, 1.0
"""One draw typically moves the least sure rate of a sector by this many bits."""


def link_passes(evaluator: Evaluator[Rates], size: NetworkSize) -> int:
    """Return how often the links of each sector are computed: once, or once more for each of two runs."""
    return 3 if isinstance(evaluator, HardeningSimulation) and not kept_memory(size) else 1


@singledispatch
def evaluation_work(evaluator: Evaluator[Rates], size: NetworkSize) -> Work:
    """Return the work of an `evaluator` on a network of this `size`."""
    raise TypeError(f"{type(evaluator).__name__} has no forecast")


@evaluation_work.register(HardeningFormula)
def _formula_work(_: object, size: NetworkSize) -> Work:
    entries, works = size.ports**2, []
    for sectors, served, links, lags, _ in size.sectors:
        user = Work(steps=10, entries=100 * entries, flops=entries * (240 * size.ports + 16 * served))
        memory = 24 * served * entries + 16 * served**2 + 6 * links * served + 1e6
        sector = Work(steps=300, flops=20 * lags * links * served, solver_flops=12 * served**3, peak_memory=memory)
        works.append((sector + (user + eigen_work(size.ports, True)).repeated(served)).repeated(sectors))
    return one_at_a_time(works)


@evaluation_work.register
def _monte_carlo_work(evaluator: HardeningMonteCarlo, size: NetworkSize) -> Work:
    draws, ports, works = evaluator.draws.realizations, size.ports, []
    for sectors, served, links, *_ in size.sectors:
        memory = 2e7 + links * (6 * ports**2 + 12 * max(ports, served))
        drawing = Work(entries=draws * sector_operations(ports, served, links), peak_memory=memory)
        works.append((drawing + eigen_work(ports, True).repeated(links)).repeated(sectors))
    rates = Work(entries=60 * size.users * draws, peak_memory=16 * size.users * draws)
    return _formula_work(evaluator, size) + one_at_a_time(works) + rates


@evaluation_work.register
def _simulation_work(evaluator: HardeningSimulation, size: NetworkSize) -> Work:
    operations, works = 0.0, []
    for sectors, served, links, lags, _ in size.sectors:
        strong = min(links - served, max(ALWAYS_DRAWN, 2 * served))  # a user has about two strong co-pilot links
        operations += sectors * sector_operations(size.ports, served, strong)
        memory = (DRAW_GROUPS + 12 * served) * (4 * size.ports**2 + 6 * links) + 8 * DRAW_GROUPS * served * links
        traces = Work(steps=300, flops=16 * links * lags * (DRAW_GROUPS + 2 * served), peak_memory=memory)
        works.append(traces.repeated(sectors))
    draws = evaluator.target.expected_draws(operations, _HARDENING_DEVIATION)
    drawing = Work(entries=draws * operations, peak_memory=kept_memory(size))
    return _formula_work(evaluator, size).repeated(link_passes(evaluator, size)) + one_at_a_time(works) + drawing


def _cell_work(size: NetworkSize, optimize: bool, draws: float) -> Work:
    users, ports, waves = size.users, size.ports, size.sectors[0].grid_lags
    step = Work(steps=30, entries=50 * users**2, solver_flops=users**3, peak_memory=15 * users**2)
    if waves:  # the traces come from the lags
        blocks = size.sectors[0].lags / waves
        flops = waves * (2 * waves * ports + 4 * users * (waves + users))
        memory = 2 * waves**2 + 8 * ports * (ports + waves) + 12 * blocks * users * waves
        step += Work(entries=3 * waves**2, flops=flops, peak_memory=memory).repeated(blocks**2)
        step += Work(solver_flops=2 * ports**3)
    else:
        entries = users * ports**2
        step += Work(3 * users, entries=20 * entries, flops=entries * (32 * ports + users), peak_memory=2 * entries)
    work = step.repeated(_SEARCH_STEPS if optimize else _NEWTON_STEPS)
    if draws or not waves:
        work += eigen_work(ports, True).repeated(users) + Work(peak_memory=8 * users * ports**2)
    if draws:
        work += Work(entries=draws * cell_operations(ports, users), peak_memory=4e6 + 12 * users * (users + ports))
    return work


@evaluation_work.register
def _cell_formula_work(evaluator: CellFormula, size: NetworkSize) -> Work:
    return _cell_work(size, evaluator.optimize, 0)


@evaluation_work.register
def _cell_monte_carlo_work(evaluator: CellMonteCarlo, size: NetworkSize) -> Work:
    return _cell_work(size, evaluator.optimize, evaluator.draws.realizations)


@evaluation_work.register
def _cell_simulation_work(evaluator: CellSimulation, size: NetworkSize) -> Work:
    draws = evaluator.target.expected_draws(cell_operations(size.ports, size.users), _ERGODIC_DEVIATION)
    return _cell_work(size, evaluator.optimize, draws)
