"""A coarse forecast of a joint simulation's work, from the sizes of the network. It leaves out the links themselves."""

import math

from core.numerics.eigen import eigen_work
from core.numerics.stopping import DRAW_GROUPS
from core.system.cooperation import CentralProcessing
from core.system.evaluate.joint.network_clusters import kept_links_memory
from core.system.evaluate.joint.operations import DrawSize
from core.system.evaluate.joint.passes import RATES_AT_ONCE
from core.system.evaluate.joint.simulation import JointSimulation
from core.system.evaluate.simulation import ALWAYS_DRAWN
from core.system.links import NetworkSize
from core.system.network import Transmission
from core.work import Work

PASSES = 5
"""A simulation typically passes over the sectors this often: for a survey, and twice in each of two runs."""

_DEVIATION = 0.8
"""One draw typically moves the least sure rate of a processor by this many bits."""

_STRONG_LINKS_PER_USER = 8
"""The forecast expects a sector to draw this many strong links for each user that it serves."""

_OPTIMISER_STEPS = 30
"""The forecast expects an optimiser to take this many Newton steps."""


def power_control_work(transmission: Transmission, users: int, sectors: float) -> Work:
    """Return the work of finding the powers from the gains between all pairs of `users`."""
    work = Work(steps=30, entries=30 * users * (users + sectors), peak_memory=users * (10 * users + 5 * sectors))
    if transmission.optimises_power:
        step = Work(steps=15, entries=30 * users**2, flops=4 * users**3, solver_flops=users**3 / 2)
        work += step.repeated(_OPTIMISER_STEPS) + Work(peak_memory=10 * users**2)
    return work


def _expected_size(size: NetworkSize, transmission: Transmission) -> DrawSize:
    users, cooperation = size.users, transmission.cooperation
    sectors = sum(each.sectors for each in size.sectors)
    links = sum(each.sectors * each.links for each in size.sectors) / sectors
    serving = 1.0  # the sectors of a user
    if cooperation is not None:
        pilots = min(users, transmission.pilot_count or 2 + 2 * users / sectors)
        serving = min(size.all_sectors, cooperation.strongest or 1 + size.all_sectors * pilots / users)
        sectors = min(size.all_sectors, serving * users)
    served = min(links, serving * users / sectors)
    processors, spanned, beams = sectors, 1.0, served
    if cooperation is not None and isinstance(cooperation.processing, CentralProcessing):
        processors, spanned, beams = (1, serving, users) if serving == size.all_sectors else (users, serving, 1)
    known = {"own": beams, "served": min(users, served * math.sqrt(spanned)), "all": users}
    return DrawSize(size.ports, sectors, links, processors, spanned, beams, known[transmission.beamformer.known_users])


def joint_work(simulation: JointSimulation, size: NetworkSize, transmission: Transmission) -> Work:
    """Return the work of a `simulation` of a network with this `size` and these schemes."""
    draw, ports, users = _expected_size(size, transmission), size.ports, size.users
    cooperates = transmission.cooperation is not None
    heard = draw.links
    if not cooperates:
        heard = min(heard, draw.known + max(ALWAYS_DRAWN, _STRONG_LINKS_PER_USER * draw.beams))
    has_first_pass = simulation.needs_hardening(transmission) or not simulation.of_estimates
    operations = has_first_pass * draw.operations(heard, of_estimates=False)
    if simulation.rate is not None:
        operations += draw.operations(draw.links if simulation.of_estimates else heard, simulation.of_estimates)
    work = Work(entries=operations * simulation.target.expected_draws(operations, _DEVIATION))

    estimated = draw.estimated(simulation.of_estimates)
    matrices = Work(entries=30 * ports**2, flops=16 * ports**3).repeated(estimated + has_first_pass * heard)
    per_sector = Work(steps=150) + matrices + eigen_work(ports, True).repeated(draw.beams)
    work += per_sector.repeated(draw.sectors * (PASSES if has_first_pass else 2))
    maps = ports**2 * (5 * estimated + has_first_pass * heard)
    chunk = DRAW_GROUPS * ports * (heard + estimated)
    memory = 8 * ports**2 * heard + 16 * DRAW_GROUPS * (draw.spanned * ports * draw.known + heard * draw.beams)
    memory += 12 * RATES_AT_ONCE * (simulation.rate is not None)
    if cooperates:
        memory += 10 * DRAW_GROUPS * users**2 * (simulation.rate is not None and draw.spanned == 1)  # combined gains
        memory += draw.sectors * (maps + 2 * chunk + 2 * draw.links * max(each.lags for each in size.sectors))
    else:
        memory += 2 * (maps + 8 * chunk) + kept_links_memory(size)

    if has_first_pass:
        beams = draw.processors * draw.beams
        replicate = Work(
            steps=5 * draw.processors + 5 * users * cooperates, entries=20 * beams * (users + draw.sectors)
        )
        work += (replicate + Work(entries=30 * users**2)).repeated(2 * DRAW_GROUPS)
        work += power_control_work(transmission, users, size.all_sectors).repeated(3)
        memory += beams * (1.5 * DRAW_GROUPS * heard + 6 * (users + draw.sectors))
        memory += 3 * DRAW_GROUPS * draw.processors * users * (simulation.rate is None)
    return work + Work(peak_memory=memory)
