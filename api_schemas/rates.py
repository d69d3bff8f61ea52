"""These are the requests and the results of the routes for mutual information, RZF and random channels."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.links import LinkForms
from api_schemas.quantities import Count, CsiError, Decibels, Matrix, Power, Precision, Regularization, Seed, Tolerance
from api_schemas.simulation import DirectRay, Simulate, SimulationChoice, SimulationSummary, SpectrumOrMatrix
from api_schemas.spectra import Spectrum
from api_schemas.wideband import Step, require_grid_steps


class MonteCarlo(Block):
    """A Monte Carlo simulation with a fixed number of realizations. With the same releases of mimocorr and NumPy, the
    same seed gives the same draws."""

    realizations: Annotated[int, Field(ge=2, le=2**31 - 1)] = 2000
    """The number of channel realizations to draw. Default 2000."""
    seed: Seed = 0
    """The seed of the random numbers, which is any 64-bit integer. Default 0."""


class LinkMonteCarlo(MonteCarlo):
    """A Monte Carlo simulation of a link with a fixed number of realizations. With the same releases of mimocorr and
    NumPy, the same seed gives the same draws."""

    paths: Count | None = None
    """The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the channel has
    Gaussian entries."""


class MutualInformationRequest(LinkForms, SimulationChoice):
    """A request for the mutual information of a link. Give the link as two ends, as two arrays with a `link`, or as a
    `preset`."""

    snr_db: list[Decibels] = items()
    """The SNR of each point in dB: the total transmit power divided by the noise power, which is the paper's 1/σ²."""
    outage_probabilities: list[Annotated[float, Field(gt=0, lt=1)]] | None = items(None)
    """The outage probabilities at which to return the outage rate. By default there are none."""
    power_allocation: Literal["equal", "waterfilling"] = "equal"
    """The allocation of the transmit power: `equal` (the default) on every port, or `waterfilling` on the channel's
    statistics."""
    monte_carlo: LinkMonteCarlo | None = None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    simulate: Simulate | None = None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""

    @model_validator(mode="after")
    def _paths_fit(self) -> Self:
        if self.monte_carlo is not None and self.monte_carlo.paths is not None:
            self.check_paths("monte_carlo.paths")
        return self


class SimulatedInformation(Result):
    """The statistics of the mutual information over simulated channels."""

    mean_bits: float
    """The sample mean of the mutual information, in bit/s/Hz."""
    std_bits: float
    """The sample standard deviation of the mutual information, in bit/s/Hz."""
    standard_error_bits: float
    """The standard error of `mean_bits`, in bit/s/Hz."""
    outage_bits: list[float]
    """The sample quantile of the mutual information at each of `outage_probabilities`, in bit/s/Hz."""


class InformationPoint(Result):
    """The mutual information at one SNR. It is the deterministic equivalent, or with `simulate` the value of the finite
    system."""

    snr_db: float
    """The SNR of this point in dB, as in the request."""
    mean_bits: float
    """The ergodic mutual information, in bit/s/Hz."""
    std_bits: float
    """The standard deviation of the mutual information over the fading, in bit/s/Hz."""
    nats_per_bs_port: float
    """The ergodic mutual information in nats, divided by the number of BS ports. This is the paper's V."""
    kappa: float
    """The paper's κ at the fixed point of the deterministic equivalent. With several Kronecker products, it is the sum
    over them."""
    kappa_bar: float
    """The paper's κ̄ at the fixed point of the deterministic equivalent. With several Kronecker products, it is the sum
    over them."""
    outage_bits: list[float]
    """The outage rate at each of `outage_probabilities`, in bit/s/Hz."""
    monte_carlo: SimulatedInformation | None = None
    """The simulated statistics at this SNR. They are present only if the request has `monte_carlo`."""
    simulation: SimulationSummary | None = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`."""


class MutualInformationResult(Answer):
    """The mutual information of a link at each SNR."""

    bs_ports: int
    """The number of ports at the base station."""
    ms_ports: int
    """The number of ports at the mobile station."""
    points: list[InformationPoint]
    """The mutual information at each SNR, in the order of `snr_db`."""
    simulation: SimulationSummary | None = None
    """The `simulation` of the point with the largest standard error. It is present only if the request has
    `simulate`."""


class RzfUser(SpectrumOrMatrix):
    """A user with one antenna, and its channel from the base station."""

    spectrum: Spectrum | None = None
    """The angular power spectrum of this user at the base station's array. Send either this or `matrix`."""
    matrix: Matrix | None = None
    """The user's correlation matrix R, in place of `spectrum`. It is never normalised."""
    snr_db: Decibels
    """The user's SNR in dB, which is the paper's ϱ and multiplies R. It is the channel's gain when the total power and
    the noise power are both 1."""
    power: Power = 1.0
    """The user's linear power weight in the precoder. Only the ratios of the weights matter. Default 1."""
    csi_error: CsiError = 0.0
    """The error τ of the channel estimate. The estimate is √(1 - τ²) times the channel plus τ times an independent one,
    so 0 is perfect knowledge of the channel and 1 is none. Default 0."""
    line_of_sight: DirectRay | None = None
    """A line-of-sight (LOS) component, in addition to `spectrum`. By default there is none. It does not fade in
    `simulate` and `monte_carlo`, but the deterministic equivalent treats it as a ray that fades."""


class RzfRequest(SimulationChoice):
    """A request for the rates of users that one base station serves at once, by regularised zero forcing (RZF)."""

    array: AntennaArray | None = None
    """The antenna array of the base station. It is required if any user has a spectrum."""
    users: list[RzfUser] = items()
    """The users that are served together."""
    normalize: bool = False
    """Whether to scale each R that comes from a spectrum so that its trace is the number of ports. Default false."""
    regularization: Regularization | None = None
    """The regularisation ζ in the precoder (Ĥ Ĥᴴ + ζ N I)⁻¹ Ĥ, where N is the number of ports. The default is the
    number of users divided by N."""
    optimize_regularization: bool = False
    """Whether to choose the regularisation ζ that gives the highest sum rate, in place of `regularization`. Default
    false."""
    monte_carlo: MonteCarlo | None = None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    tolerance: Tolerance | None = None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""
    simulate: Simulate | None = None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""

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
    """The ergodic rate, estimated from simulated channels."""

    rate_bits: float
    """The sample mean of the rate, in bit/s/Hz."""
    standard_error_bits: float
    """The standard error of `rate_bits`, in bit/s/Hz."""


class UserRate(Result):
    """The SINR and the rate of one user by the deterministic equivalent. With `simulate`, they are the ergodic rate and
    the SINR that would give that rate."""

    sinr: float
    """The SINR, as a linear ratio."""
    sinr_db: float | None = None
    """The SINR in dB. It is left out when `sinr` is 0."""
    rate_bits: float
    """The rate log2(1 + sinr), in bit/s/Hz."""
    monte_carlo: SimulatedRate | None = None
    """The simulated rate of this user. It is present only if the request has `monte_carlo`."""


class RzfResult(Answer):
    """The rates of the users under regularised zero forcing."""

    regularization: float
    """The regularisation ζ that was used."""
    sum_rate_bits: float
    """The sum of the rates of all users, in bit/s/Hz."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    users: list[UserRate]
    """The SINR and the rate of each user, in the order of the request."""
    simulation: SimulationSummary | None = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`."""


class ChannelsRequest(LinkForms):
    """A request for random channel matrices. Give the link as two ends, as two arrays with a `link`, or as a
    `preset`."""

    realizations: Count
    """The number of channel realizations to draw."""
    seed: Seed = 0
    """The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and NumPy, the
    same seed gives the same channels. Default 0."""
    paths: Count | None = None
    """The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the channel has
    Gaussian entries."""
    precision: Precision = "double"
    subcarriers: Count | None = None
    """The number of subcarriers of each realization. Subcarrier k is k spacings above the carrier. If this or `symbols`
    is sent, a realization is a grid of symbols by subcarriers, and the count that is left out is 1."""
    subcarrier_spacing_khz: Step | None = None
    """The subcarrier spacing, in kHz. It is required for more than one subcarrier."""
    symbols: Count | None = None
    """The number of symbols of each realization, over which the channel follows `motion`. If this and `subcarriers` are
    left out, a realization is a single matrix."""
    symbol_period_us: Step | None = None
    """The symbol period in microseconds, including the cyclic prefix. It is required for more than one symbol."""

    @property
    def has_grid(self) -> bool:
        return self.subcarriers is not None or self.symbols is not None

    @model_validator(mode="after")
    def _paths_and_grid_fit(self) -> Self:
        if self.paths is not None and self.has_grid:
            refuse(
                "paths", "the parametric channel has no delays or motion; leave out paths, or subcarriers and symbols"
            )
        if self.paths is not None:
            self.check_paths("paths")
        require_grid_steps(self)
        if (self.subcarriers or 1) > 1:
            self.check_delays()
        return self


class ChannelsResult(Answer):
    """Random channel matrices, with the mean and the covariance that `/v1/link` gives."""

    channels: list[Matrix]
    """The realizations of the channel matrix H. Each has a row for each MS port and a column for each BS port. On a
    grid, the list runs through the subcarriers first, then through the symbols, and then through the realizations."""
