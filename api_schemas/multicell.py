"""These are the request and the result of /v1/multicell-sinr, in which the caller gives every link."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.quantities import CsiError, Decibels, Matrix, Power, Regularization, Tolerance
from api_schemas.rates import MonteCarlo
from api_schemas.schemes import SchemeFields
from api_schemas.simulation import DirectRay, Simulate, SimulationChoice, SimulationSummary, SpectrumOrMatrix
from api_schemas.spectra import Spectrum

Index = Annotated[int, Field(ge=0, le=2**31 - 1)]


class SectorLink(SpectrumOrMatrix):
    """The channel from one sector to a user."""

    sector: Index
    """The index of the sector, counted from 0."""
    spectrum: Spectrum | None = None
    """The angular power spectrum of the user at that sector's array, in the sector's own frame. Send either this or
    `matrix`."""
    matrix: Matrix | None = None
    """The correlation matrix R of the link, in place of `spectrum`. It is never normalised."""
    snr_db: Decibels
    """The SNR of the link in dB, which multiplies R. It is the link's gain when the sector's total power and the noise
    power are both 1."""
    line_of_sight: DirectRay | None = None
    """A line-of-sight (LOS) component, in addition to `spectrum`. By default there is none. It does not fade in
    `simulate` and `monte_carlo`, but the deterministic equivalent treats it as a ray that fades."""


class MulticellUser(Block):
    """A user with one antenna, and its links from the sectors."""

    sector: Index
    """The index of the sector that serves the user, counted from 0. With `cooperation`, other sectors join it."""
    pilot: Index | None = None
    """The index of the user's pilot. The default is the user's index among the users of its sector, counted from 0. It
    needs `pilot_gain_db`, and cannot go with the request's `pilots`."""
    power: Power = 1.0
    """The user's linear weight in its sector's power allocation. In the downlink only the ratios of the weights
    matter. In the uplink it is the share of the user's full power, and at most 1. Default 1."""
    csi_error: CsiError = 0.0
    """The error τ of the channel estimate, if there are no pilots. The estimate is √(1 - τ²) times the channel plus τ
    times an independent one, so 0 is perfect knowledge of the channel and 1 is none. Default 0."""
    links: list[SectorLink] = items()
    """The user's links from its serving sector and from any other sectors. A link that is left out is zero."""

    @model_validator(mode="after")
    def _one_link_a_sector(self) -> Self:
        seen = set()
        for index, link in enumerate(self.links):
            if link.sector in seen:
                refuse(f"links.{index}.sector", f"{link.sector} appears twice; send one link for each sector")
            seen.add(link.sector)
        if self.sector not in seen:
            refuse("links", f"has no link from the serving sector {self.sector}; add it")
        return self


class MulticellRequest(SchemeFields, SimulationChoice):
    """A request for the rates in a network of many sectors, in which every link is given."""

    array: AntennaArray | None = None
    """The antenna array of every sector. It is required if any link has a spectrum."""
    users: list[MulticellUser] = items()
    """The users of all sectors, each with its links."""
    normalize: bool = False
    """Whether to scale each R that comes from a spectrum so that its trace is the number of ports. Default false."""
    regularization: Regularization | None = None
    """The regularisation ζ of `rzf`, which `mr` ignores. The default is each sector's number of users, divided by its
    number of ports. In the uplink and with `cooperation`, the users' uplink powers take its place by default."""
    monte_carlo: MonteCarlo | None = None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    tolerance: Tolerance | None = None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""
    simulate: Simulate | None = None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. It is implied by any scheme that has no formula. It cannot go with `monte_carlo`."""
    uplink_gain_db: Decibels = 0.0
    """A user's full transmit power divided by a sector's, in dB. Both ends have the same noise. Default 0."""

    def user_pilots(self) -> list[int]:
        """Return the pilot index of each user, with the defaults filled in."""
        served = Counter[int]()
        pilots = []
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
        for index, user in enumerate(self.users):
            if user.csi_error:
                self.refuse_csi_error(f"users.{index}.csi_error")
            if user.pilot is not None and self.pilots is not None:
                refuse("pilots", f"cannot go with users.{index}.pilot; give the pilots yourself, or only their number")
            if user.power > 1 and self.direction == "uplink":
                refuse(f"users.{index}.power", "is at most 1 in the uplink; raise uplink_gain_db for more power")
        return self


class SimulatedBound(Result):
    """Three rates that are estimated from the same simulated channels."""

    rate_bits: float
    """The hardening bound in bit/s/Hz, which the deterministic equivalent approximates."""
    standard_error_bits: float
    """The standard error of `rate_bits`, in bit/s/Hz."""
    ergodic_rate_bits: float
    """The mean of log2(1 + SINR) in bit/s/Hz, for a user who knows its channel in each realization."""
    unit_beam_rate_bits: float
    """The hardening bound in bit/s/Hz, when every beam is scaled to its share of the power in each realization."""


class MulticellUserRate(Result):
    """The rate of one user, with the four parts of its hardening SINR. Those are linear, and relative to the noise."""

    sinr: float
    """The linear SINR. For the hardening bound, it is `signal` divided by the sum of the gain uncertainty, the two
    kinds of interference, and 1. For another `rate`, it is the SINR that gives that rate."""
    sinr_db: float | None = None
    """The SINR in dB. It is left out when `sinr` is 0."""
    rate_bits: float
    """The rate log2(1 + sinr), in bit/s/Hz."""
    signal: float
    """The signal power relative to the noise: the squared magnitude of the mean gain of the user's own beam."""
    gain_uncertainty: float
    """The variance of the gain of the user's own beam, relative to the noise power."""
    intra_cell_interference: float
    """The interference from the data of the other users of its own sector, relative to the noise power."""
    inter_cell_interference: float
    """The interference from the data of all other users, relative to the noise power. It includes pilot
    contamination."""
    estimation_error: float
    """The mean squared error of the channel estimate, as a share of the channel's power. With `cooperation`, both
    are summed over the serving sectors."""
    monte_carlo: SimulatedBound | None = None
    """The simulated rates of this user. They are present only if the request has `monte_carlo`."""
    transmit_power: float | None = None
    """The user's transmit power in the uplink, or the total mean power of its beams in the downlink. It is linear, and
    relative to a sector's full power."""
    serving_count: int | None = None
    """The number of sectors that serve the user."""


class MulticellResult(Answer):
    """The rates of a network. They are not reduced for the time that the pilots take."""

    sum_rate_bits: float
    """The sum of the rates of all users, in bit/s/Hz."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    users: list[MulticellUserRate]
    """The SINR and the rate of each user, in the order of the request."""
    simulation: SimulationSummary | None = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`, or implies it."""
