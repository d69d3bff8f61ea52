"""Request and result of the route for a caller's own network."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.quantities import CsiError, Decibels, Matrix, Power, Regularization, Tolerance
from api_schemas.rates import MonteCarlo
from api_schemas.simulation import DirectRay, OneSimulation, OneSource, Simulate, SimulationSummary
from api_schemas.spectra import Spectrum

Index = Annotated[int, Field(ge=0, le=2**31 - 1)]

PILOTS_OR_ERROR = "cannot go with pilot_gain_db, which sets the quality of the estimates; send only one of them"


class BeamFields(Block):
    """How every sector forms its beams."""

    pilot_gain_db: Decibels | None = None
    """Channels are MMSE estimates from shared pilots, heard at this gain: pilot length times uplink power, over a
    sector's power. Left out, `csi_error` applies."""
    precoder: Literal["rzf", "mr"] = "rzf"
    """Regularised zero forcing, or maximum ratio: the estimate itself."""
    beam_scaling: Literal["per_user", "total"] = "per_user"
    """`per_user`: each beam's mean power is its user's share. `total`: a sector's beams are scaled together."""


class SectorLink(OneSource):
    """The channel from one sector to a user."""

    sector: Index
    """Sectors count from 0."""
    spectrum: Spectrum | None = None
    """What that sector's array sees of the user, in the sector's own frame."""
    matrix: Matrix | None = None
    """R, in place of `spectrum`. It is never normalised."""
    snr_db: Decibels
    """The link's gain, with the sector's total power and the noise both 1."""
    line_of_sight: DirectRay | None = None
    """A direct ray beside `spectrum`. `simulate` and `monte_carlo` keep it steady; to the formula it fades."""


class MulticellUser(Block):
    """A user with one antenna."""

    sector: Index
    """The sector that serves the user."""
    pilot: Index | None = None
    """Default: the user's place among its sector's users, from 0."""
    power: Power = 1.0
    """The user's weight in its sector. Only ratios matter."""
    csi_error: CsiError = 0.0
    """τ, without pilots: 0 is perfect knowledge of the channel and 1 is none."""
    links: list[SectorLink] = items()
    """From the serving sector and from any others. One that is left out is zero."""

    @model_validator(mode="after")
    def _one_link_a_sector(self) -> Self:
        seen = set()
        for index, link in enumerate(self.links):
            if link.sector in seen:
                refuse(f"links.{index}.sector", f"{link.sector} stands twice; send one link for each sector")
            seen.add(link.sector)
        if self.sector not in seen:
            refuse("links", f"has no link from the serving sector {self.sector}; add it")
        return self


class MulticellRequest(BeamFields, OneSimulation):
    """Users of many sectors, with every link given."""

    array: AntennaArray | None = None
    """The antennas of every sector; needed if any link has a spectrum."""
    users: list[MulticellUser] = items()
    """The users."""
    normalize: bool = False
    """Scale each R that comes from a spectrum so that its trace is the number of ports."""
    regularization: Regularization | None = None
    """ζ. Default: each sector's users over ports. `mr` ignores it."""
    monte_carlo: MonteCarlo | None = None
    """Also simulate."""
    tolerance: Tolerance | None = None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""
    simulate: Simulate | None = None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""

    def pilots(self) -> list[int]:
        served, pilots = Counter[int](), []
        for user in self.users:
            pilots.append(served[user.sector] if user.pilot is None else user.pilot)
            served[user.sector] += 1
        return pilots

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.array is None and any(link.spectrum is not None for user in self.users for link in user.links):
            refuse("array", "missing; links with a spectrum need the sectors' array")
        if not any(user.power for user in self.users):
            refuse("users", "every power is zero; give some user a power above 0")
        holders: dict[tuple[int, int], int] = {}
        for index, (user, pilot) in enumerate(zip(self.users, self.pilots(), strict=True)):
            if user.csi_error and self.pilot_gain_db is not None:
                refuse(f"users.{index}.csi_error", PILOTS_OR_ERROR)
            if (first := holders.setdefault((user.sector, pilot), index)) != index:
                refuse(
                    f"users.{index}.pilot",
                    f"user {first} of sector {user.sector} has pilot {pilot} too; give each user of a sector its own",
                )
        return self


class SimulatedBound(Result):
    """Three rates over simulated channels."""

    rate_bits: float
    """The hardening bound, which the formula approximates."""
    standard_error_bits: float
    """Of `rate_bits`."""
    ergodic_rate_bits: float
    """The mean of log2(1 + SINR), for a user who knows each draw."""
    unit_beam_rate_bits: float
    """The bound when every beam is scaled to its share in each draw."""


class MulticellUserRate(Result):
    """The hardening bound for one user. Powers are over the noise."""

    sinr: float
    """`signal` over the sum of the three other powers and 1."""
    sinr_db: float | None = None
    """Left out when `sinr` is 0."""
    rate_bits: float
    """log2(1 + sinr)."""
    signal: float
    """The square of the mean gain of the user's own beam."""
    gain_uncertainty: float
    """The variance of that gain."""
    intra_cell_interference: float
    """From the other beams of the serving sector."""
    inter_cell_interference: float
    """From the other sectors, pilot contamination included."""
    estimation_error: float
    """The share of the channel's power that its estimate misses."""
    monte_carlo: SimulatedBound | None = None
    """The simulation, if asked for."""


class MulticellResult(Answer):
    """Rates in bit/s/Hz, with no factor for the time that pilots take."""

    sum_rate_bits: float
    """Over all users."""
    mean_rate_bits: float
    """Over all users."""
    users: list[MulticellUserRate]
    """In the order of the request."""
    simulation: SimulationSummary | None = None
    """With `simulate`: what the draws reached."""
