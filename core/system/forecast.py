"""A coarse forecast of each evaluator's work, from the sizes of the network. It leaves out the links themselves."""

from core.numerics.eigen import eigen_work
from core.numerics.stopping import DRAW_GROUPS, ErrorTarget
from core.system.evaluate.coupled_formula import CoupledFormula, ExactOrSimulated
from core.system.evaluate.evaluator import Evaluator, Rates
from core.system.evaluate.hardening import HardeningMonteCarlo, HardeningSimulation
from core.system.evaluate.joint.forecast import PASSES, joint_work, power_control_work
from core.system.evaluate.joint.network_clusters import kept_links_memory
from core.system.evaluate.joint.simulation import JointSimulation
from core.system.evaluate.simulation import ALWAYS_DRAWN, kept_memory, sector_operations
from core.system.evaluate.single_cell import CellFormula, CellMonteCarlo, CellSimulation
from core.system.links import NetworkSize
from core.system.network import Transmission
from core.work import Work, one_at_a_time

_NEWTON_STEPS, _SEARCH_STEPS = 8, 70
"""The fixed point typically takes this many steps for one ζ, and for the search for the best."""

_ERGODIC_DEVIATION, _HARDENING_DEVIATION = 2.0, 1.0
"""One draw typically moves the least sure rate of a sector by this many bits."""


def link_passes(evaluator: Evaluator[Rates], size: NetworkSize, transmission: Transmission) -> float:
    """Return how often an `evaluator` computes the links of as many sectors as serve without cooperation."""
    match evaluator:
        case HardeningSimulation() if not kept_memory(size):
            return 3
        case ExactOrSimulated(simulation):
            return 1 + link_passes(simulation, size, transmission)
        case JointSimulation() if transmission.cooperation is not None:
            return size.all_sectors / sum(each.sectors for each in size.sectors)
        case JointSimulation() if not kept_links_memory(size):
            return 1 + PASSES
    return 1


def _coupled_work(size: NetworkSize, transmission: Transmission) -> Work:
    """Return the work of the formula for all pairs of users, in which each beam is traced through each pilot."""
    ports, work = size.ports, _hardening_work(size, 0, None)
    for sectors, served, links, lags, _ in size.sectors:
        pairs = sectors * served**2 * (transmission.pilot_gain is not None and links > served)
        work += Work(entries=10 * ports**2, flops=8 * (ports**3 + links * lags)).repeated(pairs)
    return work + power_control_work(transmission, size.users, size.all_sectors)


def _hardening_work(size: NetworkSize, draws: int, target: ErrorTarget | None) -> Work:
    """Return the work of the formula, and of this many fixed `draws` or of a simulation to a `target`."""
    ports, operations, works = size.ports, 0.0, []
    for sectors, served, links, lags, _ in size.sectors:
        work = eigen_work(ports, True).repeated(served + links * bool(draws))
        work += Work(steps=300 + 10 * served, flops=served * (ports**2 * (4000 + 240 * ports) + 20 * lags * links))
        work += Work(flops=16 * (served * ports) ** 2, solver_flops=12 * served**3)
        memory = 1e6 + served * (24 * ports**2 + 16 * served + 6 * links)
        if draws:
            link = 40 * ports + 10 * served + 0.2 * ports * (2 * ports + served)
            work += Work(entries=draws * (2000 + served * ports * (80 + 1.6 * served) + 0.6 * served**3 + links * link))
            memory += 2e7 + links * (6 * ports**2 + 12 * max(ports, served))
        if target:  # a user has about two strong co-pilot links
            operations += sectors * sector_operations(ports, served, min(links - served, max(ALWAYS_DRAWN, 2 * served)))
            work += Work(steps=300, flops=16 * links * lags * (DRAW_GROUPS + 2 * served))
            memory += (DRAW_GROUPS + 12 * served) * (4 * ports**2 + 6 * links) + 8 * DRAW_GROUPS * served * links
        works.append(work.repeated(sectors) + Work(peak_memory=memory))
    if target:
        operations *= target.expected_draws(operations, _HARDENING_DEVIATION)
    memory = kept_memory(size) if target else 16 * size.users * draws
    return one_at_a_time(works) + Work(entries=operations + 60 * size.users * draws, peak_memory=memory)


def _cell_work(size: NetworkSize, optimize: bool, draws: float) -> Work:
    """Return the work of the fixed point, from the lags of a grid or else from factors, and of this many `draws`."""
    ports, users, (sector, *_), _ = size
    entries, waves = users * ports**2, sector.grid_lags
    step = Work(steps=3 * users, entries=20 * entries, flops=entries * (32 * ports + users), peak_memory=2 * entries)
    if waves:
        memory = 2 * waves**2 + 8 * ports * (ports + waves) + 8 * users * sector.lags
        flops = sector.lags**2 * (120 + 2 * ports + 4 * users * (1 + users / waves))
        step = Work(flops=flops, solver_flops=2 * ports**3, peak_memory=memory)
    step += Work(steps=30, entries=50 * users**2, solver_flops=users**3, peak_memory=15 * users**2)
    work = step.repeated(_SEARCH_STEPS if optimize else _NEWTON_STEPS)
    if draws or not waves:
        work += eigen_work(ports, True).repeated(users) + Work(peak_memory=(8 if waves else 4) * entries)  # beside R
    chunk = (4e6 + 12 * users * (users + ports)) * bool(draws)
    return work + Work(entries=draws * sector_operations(ports, users, 0), peak_memory=chunk)


def evaluation_work(evaluator: Evaluator[Rates], size: NetworkSize, transmission: Transmission) -> Work:
    """Return the work of an `evaluator` on a network with this `size` and these schemes."""
    match evaluator:
        case JointSimulation():
            return joint_work(evaluator, size, transmission)
        case ExactOrSimulated(simulation):
            return one_at_a_time([_coupled_work(size, transmission), evaluation_work(simulation, size, transmission)])
        case CoupledFormula():
            return _coupled_work(size, transmission)
        case CellSimulation(target):
            draws = target.expected_draws(sector_operations(size.ports, size.users, 0), _ERGODIC_DEVIATION)
            return _cell_work(size, evaluator.optimize, draws)
        case CellMonteCarlo(fixed):
            return _cell_work(size, evaluator.optimize, fixed.realizations)
        case CellFormula():
            return _cell_work(size, evaluator.optimize, 0)
        case HardeningSimulation(target):
            return _hardening_work(size, 0, target)
        case HardeningMonteCarlo(fixed):
            return _hardening_work(size, fixed.realizations, None)
    return _hardening_work(size, 0, None)
