"""Requests and results of the routes for mutual information, RZF and channels."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.links import LinkForms
from api_schemas.quantities import Count, CsiError, Decibels, Matrix, Power, Regularization, Seed, Tolerance
from api_schemas.simulation import DirectRay, OneSimulation, OneSource, Simulate, SimulationSummary
from api_schemas.spectra import Spectrum


class MonteCarlo(Block):
    """A simulation beside the formula. The same seed gives the same result."""

    realizations: Annotated[int, Field(ge=2, le=2**31 - 1)] = 2000
    """How many channels to draw."""
    seed: Seed = 0
    """Any 64-bit integer."""


class LinkMonteCarlo(MonteCarlo):
    """A simulation of the link beside the formula. The same seed gives the same result."""

    paths: Count | None = None
    """Draw the paper's parametric channel with this many paths. Left out, Gaussian entries."""


class MutualInformationRequest(LinkForms, OneSimulation):
    """A link: two ends, two arrays with a joint `link`, or a `preset`."""

    snr_db: list[Decibels] = items()
    """Total transmit power over noise, 1/σ², for each point."""
    outage_probabilities: list[Annotated[float, Field(gt=0, lt=1)]] | None = items(None)
    """Probabilities for which to give the outage rate."""
    power_allocation: Literal["equal", "waterfilling"] = "equal"
    """Equal power on every port, or water-filling on the statistics."""
    monte_carlo: LinkMonteCarlo | None = None
    """Also simulate."""
    simulate: Simulate | None = None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""

    @model_validator(mode="after")
    def _paths_fit(self) -> Self:
        if self.monte_carlo is not None and self.monte_carlo.paths is not None:
            self.check_paths("monte_carlo.paths")
        return self


class SimulatedInformation(Result):
    """The mutual information of simulated channels."""

    mean_bits: float
    """The sample mean."""
    std_bits: float
    """The sample standard deviation."""
    standard_error_bits: float
    """The standard error of the mean."""
    outage_bits: list[float]
    """The quantile of the draws at each of `outage_probabilities`."""


class InformationPoint(Result):
    """The deterministic equivalent, or with `simulate` the true values, at one SNR. Rates are in bit/s/Hz."""

    snr_db: float
    """As asked."""
    mean_bits: float
    """The ergodic mutual information."""
    std_bits: float
    """Its standard deviation over the fading."""
    nats_per_bs_port: float
    """The paper's V."""
    kappa: float
    """The paper's κ at the fixed point; with several products, their sum."""
    kappa_bar: float
    """The paper's κ̄ at the fixed point; with several products, their sum."""
    outage_bits: list[float]
    """The outage rate for each probability."""
    monte_carlo: SimulatedInformation | None = None
    """The simulation, if asked for."""
    simulation: SimulationSummary | None = None
    """With `simulate`: what the draws reached."""


class MutualInformationResult(Answer):
    """The mutual information at each SNR."""

    bs_ports: int
    """The size of R_BS."""
    ms_ports: int
    """The size of R_MS."""
    points: list[InformationPoint]
    """In the order of `snr_db`."""
    simulation: SimulationSummary | None = None
    """With `simulate`: what the draws reached."""


class RzfUser(OneSource):
    """A user with one antenna."""

    spectrum: Spectrum | None = None
    """What the base station's array sees of this user."""
    matrix: Matrix | None = None
    """The user's R, in place of `spectrum`. It is never normalised."""
    snr_db: Decibels
    """The paper's ϱ: the channel's gain, with total power and noise both 1."""
    power: Power = 1.0
    """The user's weight in the precoder. Only ratios matter."""
    csi_error: CsiError = 0.0
    """τ: 0 is perfect knowledge of the channel and 1 is none."""
    line_of_sight: DirectRay | None = None
    """A direct ray beside `spectrum`. `simulate` and `monte_carlo` keep it steady; to the formula it fades."""


class RzfRequest(OneSimulation):
    """Users served at once by regularised zero forcing."""

    array: AntennaArray | None = None
    """The base station's antennas; needed if any user has a spectrum."""
    users: list[RzfUser] = items()
    """The users."""
    normalize: bool = False
    """Scale each R that comes from a spectrum so that its trace is the number of ports."""
    regularization: Regularization | None = None
    """ζ. Default: users over ports."""
    optimize_regularization: bool = False
    """Choose the ζ of the highest sum rate, in place of `regularization`."""
    monte_carlo: MonteCarlo | None = None
    """Also simulate."""
    tolerance: Tolerance | None = None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""
    simulate: Simulate | None = None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.array is None and any(user.spectrum is not None for user in self.users):
            refuse("array", "missing; users with a spectrum need the base station's array")
        if not any(user.power for user in self.users):
            refuse("users", "every power is zero; give some user a power above 0")
        if self.optimize_regularization and self.regularization is not None:
            refuse("regularization", "cannot go with optimize_regularization; send only one of them")
        return self


class SimulatedRate(Result):
    """The ergodic rate over simulated channels."""

    rate_bits: float
    """The sample mean."""
    standard_error_bits: float
    """Its standard error."""


class UserRate(Result):
    """The deterministic equivalent for one user. With `simulate`, the ergodic rate and the SINR that gives it."""

    sinr: float
    """Linear."""
    sinr_db: float | None = None
    """Left out when `sinr` is 0."""
    rate_bits: float
    """log2(1 + sinr)."""
    monte_carlo: SimulatedRate | None = None
    """The simulation, if asked for."""


class RzfResult(Answer):
    """Rates in bit/s/Hz."""

    regularization: float
    """The ζ that was used."""
    sum_rate_bits: float
    """Over all users."""
    mean_rate_bits: float
    """Over all users."""
    users: list[UserRate]
    """In the order of the request."""
    simulation: SimulationSummary | None = None
    """With `simulate`: what the draws reached."""


class ChannelsRequest(LinkForms):
    """Random channels of a link: two ends, two arrays with a joint `link`, or a `preset`."""

    realizations: Count
    """How many channels to draw."""
    seed: Seed = 0
    """Any 64-bit integer. The same seed gives the same channels."""
    paths: Count | None = None
    """Draw the paper's parametric channel with this many paths. Left out, Gaussian entries."""

    @model_validator(mode="after")
    def _paths_fit(self) -> Self:
        if self.paths is not None:
            self.check_paths("paths")
        return self


class ChannelsResult(Answer):
    """Channels with the mean and the covariance that `/v1/link` gives."""

    channels: list[Matrix]
    """Each of MS ports by BS ports."""
