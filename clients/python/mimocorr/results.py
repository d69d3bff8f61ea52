"""This module has a class for each result. `make openapi` writes this file.

A field that may be left out is then None. Its type is `X | Any`, so that you need not test for what you asked for.
"""

# fmt: off
from typing import Any

from mimocorr.values import Complexes, Floats, Integers, Result


class Notice(Result):
    """A warning about a result."""

    code: str
    """The name of the warning, such as `series_truncated`. It stays the same from release to release."""
    message: str
    """The message says what happened, and what to do about it."""


class Position(Result):
    """A point in space, in the unit that the name of its list gives. x is boresight, y is horizontal and z is up."""

    x: float | Any = None
    """The coordinate along boresight. Default 0."""
    y: float | Any = None
    """The horizontal coordinate, which is positive to the left as seen from behind the array. Default 0."""
    z: float | Any = None
    """The vertical coordinate, which is positive upwards. Default 0."""


class Correlation(Result):
    """The spatial correlation R[s, t] = E[g exp(+i 2π (p_s - p_t)·v)] of one array under one spectrum. Here g is the
    power pattern, p is a port's position in wavelengths, and v is the direction of a wave."""

    ports: int
    """The number of ports, which is the number of rows and of columns of R."""
    mean_power: float
    """The mean of the diagonal of R before any normalisation, as a linear power gain."""
    structure: str
    """The structure that R is guaranteed to have for this type of array."""
    error_estimate: float
    """A bound on the absolute error of any entry of R, in the scale in which R is returned."""
    matrix: Complexes | Any = None
    """The correlation matrix R. It is present if `include` has `matrix`."""
    first_column: Complexes | Any = None
    """The first column of R. For a linear array it is the paper's ρ at each lag. It is present if `include` has
    `first_column`."""
    eigenvalues: Floats | Any = None
    """The eigenvalues of R in decreasing order, if `include` has `eigenvalues`. Rounding may leave those that are zero
    slightly negative."""
    positions_wavelengths: list[Position] | Any = None
    """The position of each port in the global frame, in wavelengths. It is present if `include` has `positions`."""
    envelope_correlation: Floats | Any = None
    """The envelope correlation coefficients abs(R[s, t])² / (R[s, s] R[t, t]) as a list of rows, if `include` has
    `envelope_correlation`. They are 0 for a port with no power."""
    factor: Complexes | Any = None
    """The factor F, if the request has `factor`. It has a row for each port, and its strongest column comes first. F Fᴴ
    is the nearest matrix of that rank to R."""
    factor_power: float | Any = None
    """The share of the trace of R that the factor keeps, if the request has `factor`. It is 1 if R is zero."""


class CorrelationResult(Result):
    """The correlation at each end that the request has."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    bs: Correlation | Any = None
    """The correlation R_BS at the base station, if the request has `bs`."""
    ms: Correlation | Any = None
    """The correlation R_MS at the mobile station, if the request has `ms`."""


class BatchResult(Result):
    """The correlation of the array under each spectrum of a batch."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    results: list[Correlation]
    """The correlation for each spectrum, in the order of the request."""


class ScfResult(Result):
    """The spatial correlation function at one end of a link. The paper's SCF is the product of the values at the two
    ends."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    correlation: Complexes
    """The correlation ρ at each of `distances_wavelengths`."""
    error_estimate: float
    """A bound on the absolute error of any value of `correlation`."""


class AzimuthDistribution(Result):
    """The distribution of power over azimuth, which runs from +x towards +y."""

    type: str
    """The type of the distribution. It decides which other fields may be sent."""
    mean_deg: float | Any = None
    """The mean azimuth in degrees, for any type but `tabulated` and `fourier`. Any number is wrapped onto the circle.
    Default 0."""
    spread_deg: float | Any = None
    """The standard deviation σ in degrees, before the shape is wrapped or truncated. A `gaussian` and a `laplacian`
    require it. A value of 0 gives a point."""
    width_deg: float | Any = None
    """The full width of a `uniform` distribution, in degrees. A value of 0 gives a point. Default 360."""
    angles_deg: Floats | Any = None
    """The azimuths of a `tabulated` distribution in degrees, in increasing order. The last is joined to the first if
    the gap between them is no wider than the widest step."""
    power: Floats | Any = None
    """The linear power at each angle of a `tabulated` distribution. The samples are joined by straight lines, and
    scaled so that they integrate to 1."""
    power_db: Floats | Any = None
    """The power in dB at each angle of a `tabulated` distribution, in place of `power`. The interpolation is still
    linear in power."""
    a: Floats | Any = None
    """The paper's cosine coefficients from order 0, which a `fourier` distribution requires. They are not rescaled, and
    a[0] is not halved."""
    b: Floats | Any = None
    """The paper's sine coefficients of a `fourier` distribution from order 0, so b[0] is 0. Orders that are not given
    are 0."""
    kappa: float | Any = None
    """The concentration κ, which a `von_mises` distribution requires. A value of 0 gives a uniform distribution."""
    exponent: float | Any = None
    """The exponent n, which a `cosine` distribution requires. The density is proportional to cosⁿ of the offset from
    the mean, within ±90°."""


class ZenithDistribution(Result):
    """The distribution of power over the zenith angle, which is 0° straight up and 90° at the horizon. Every shape is
    truncated to the range from 0° to 180°."""

    type: str
    """The type of the distribution. It decides which other fields may be sent."""
    mean_deg: float | Any = None
    """The centre of the shape as a zenith angle in degrees, for any type but `tabulated` and `fourier`. Default 90."""
    spread_deg: float | Any = None
    """The standard deviation σ in degrees, before the shape is wrapped or truncated. A `gaussian` and a `laplacian`
    require it. A value of 0 gives a point."""
    width_deg: float | Any = None
    """The full width of a `uniform` distribution, in degrees. A value of 0 gives a point. Default 180."""
    angles_deg: Floats | Any = None
    """The zenith angles of a `tabulated` distribution in degrees, in increasing order. There is no power outside their
    range."""
    power: Floats | Any = None
    """The linear power at each angle of a `tabulated` distribution. The samples are joined by straight lines, and
    scaled so that they integrate to 1."""
    power_db: Floats | Any = None
    """The power in dB at each angle of a `tabulated` distribution, in place of `power`. The interpolation is still
    linear in power."""
    a: Floats | Any = None
    """The paper's cosine coefficients from order 0, which a `fourier` distribution requires. They are not rescaled, and
    a[0] is not halved."""
    b: Floats | Any = None
    """The paper's sine coefficients of a `fourier` distribution from order 0, so b[0] is 0. Orders that are not given
    are 0."""
    measure: str | Any = None
    """The measure that the shape refers to. With `solid_angle` (the default), the density of θ is the shape times sin
    θ, as in the paper. With `angle`, it is the shape itself."""


class CoefficientsResult(Result):
    """The Fourier coefficients as two `fourier` distributions, which can be sent back as a spectrum."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    azimuth: AzimuthDistribution
    """The coefficients of the power azimuth spectrum."""
    zenith: ZenithDistribution
    """The coefficients of the power elevation spectrum."""


class Profile(Result):
    """The spectrum and the pattern along one angle of the global frame, in steps of 1°."""

    angles_deg: Floats
    """The angles of the samples, in degrees."""
    power_share: Floats
    """The share of the spectrum's power in the bin around each angle, summed over the other angle, before the
    pattern."""
    gain_dbi: Floats
    """The gain along the cut through the pattern's peak, in dBi and no lower than -300. If several peaks are equal, the
    cut goes through the one nearest to boresight."""


class ProfilesResult(Result):
    """The curves of a spectrum and a pattern. They are binned for plotting, and no other result is computed from
    them."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    azimuth: Profile
    """The spectrum and the pattern against azimuth."""
    zenith: Profile
    """The spectrum and the pattern against zenith angle."""
    sphere_dbi: Floats | Any = None
    """The gain in dBi in steps of 2°, if the request has `sphere`. It has a row for each zenith angle from 0, and a
    column for each azimuth from -180."""


class LinkTerm(Result):
    """One Kronecker product in the covariance of a link."""

    ms: Complexes
    """The factor M at the mobile station. It includes the cluster's power and, at a `lag`, the factors of delay and
    motion."""
    bs: Complexes
    """The factor B at the base station."""


class LinkResult(Result):
    """The statistics of the channel H = mean + W. The fading W has the covariance E[W[u, s] conj(W[u', s'])] = Σ M[u,
    u'] B[s, s'], summed over the terms."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    bs_ports: int
    """The number of ports at the base station, which is the number of columns of H."""
    ms_ports: int
    """The number of ports at the mobile station, which is the number of rows of H."""
    mean: Complexes
    """The mean of H, which is the line-of-sight component or the `mean_matrix`. It has a row for each MS port and a
    column for each BS port."""
    error_estimate: float
    """A bound on the absolute error of any entry of the covariance."""
    covariance: Complexes | Any = None
    """The covariance of the fading W, if `include` has `covariance`. W is stacked column by column, so its entry (u, s)
    has the index s * ms_ports + u."""
    terms: list[LinkTerm] | Any = None
    """The non-zero Kronecker products whose sum is the covariance. They are present if `include` has `terms`."""


class SimulatedInformation(Result):
    """The statistics of the mutual information over simulated channels."""

    mean_bits: float
    """The sample mean of the mutual information, in bit/s/Hz."""
    std_bits: float
    """The sample standard deviation of the mutual information, in bit/s/Hz."""
    standard_error_bits: float
    """The standard error of `mean_bits`, in bit/s/Hz."""
    outage_bits: Floats
    """The sample quantile of the mutual information at each of `outage_probabilities`, in bit/s/Hz."""


class SimulationSummary(Result):
    """The accuracy that a simulation achieved."""

    standard_error_bits: float
    """The largest standard error of any one rate, in bit/s/Hz."""
    realizations: int
    """The largest number of realizations that any rate took. It is 0 if an exact formula made them unnecessary."""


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
    outage_bits: Floats
    """The outage rate at each of `outage_probabilities`, in bit/s/Hz."""
    monte_carlo: SimulatedInformation | Any = None
    """The simulated statistics at this SNR. They are present only if the request has `monte_carlo`."""
    simulation: SimulationSummary | Any = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`."""


class MutualInformationResult(Result):
    """The mutual information of a link at each SNR."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    bs_ports: int
    """The number of ports at the base station."""
    ms_ports: int
    """The number of ports at the mobile station."""
    points: list[InformationPoint]
    """The mutual information at each SNR, in the order of `snr_db`."""
    simulation: SimulationSummary | Any = None
    """The `simulation` of the point with the largest standard error. It is present only if the request has
    `simulate`."""


class ChannelsResult(Result):
    """Random channel matrices, with the mean and the covariance that `/v1/link` gives."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    channels: Complexes
    """The realizations of the channel matrix H. Each has a row for each MS port and a column for each BS port. On a
    grid, the list runs through the subcarriers first, then through the symbols, and then through the realizations."""


class TimeFrequencyResult(Result):
    """The time-frequency correlation c(Δf, Δt) = E[H(f + Δf, t + Δt) conj(H(f, t))], averaged over the entries of the
    channel matrix H and divided by `mean_power`."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    mean_power: float
    """The mean linear power of an entry of H, including the power of its mean."""
    error_estimate: float
    """A bound on the absolute error of any value of the correlation c."""
    frequency: Complexes
    """The frequency correlation c(k spacing, 0), for each subcarrier k."""
    time: Complexes
    """The time correlation c(0, n period), for each symbol n."""
    mean_delay_ns: float | Any = None
    """The mean delay in nanoseconds, weighted by the power after both antenna patterns. It is left out for a CDL model
    without a delay spread."""
    delay_spread_ns: float | Any = None
    """The RMS delay spread in nanoseconds, weighted by the power after both antenna patterns. It is left out for a CDL
    model without a delay spread."""
    mean_doppler_hz: float
    """The mean Doppler shift in Hz, weighted by the power after both antenna patterns. It is positive for paths that
    arrive from ahead."""
    doppler_spread_hz: float
    """The RMS Doppler spread in Hz, weighted by the power after both antenna patterns."""
    frequency_matrix: Complexes | Any = None
    """The correlation matrix across subcarriers, whose entry [a][b] is c((a - b) spacing, 0). It is present if
    `include` has `frequency_matrix`."""
    time_matrix: Complexes | Any = None
    """The correlation matrix across symbols, whose entry [a][b] is c(0, (a - b) period). It is present if `include` has
    `time_matrix`."""
    joint: Complexes | Any = None
    """The correlation c(k spacing, n period), if `include` has `joint`. It has a row for each n from 1 - symbols to
    symbols - 1, and a column for each subcarrier k."""
    bs: Complexes | Any = None
    """The spatial correlation at the base station, if `include` has `space`. It is E[H[u, s] conj(H[u, s'])], averaged
    over u and divided by `mean_power`."""
    ms: Complexes | Any = None
    """The spatial correlation at the mobile station, if `include` has `space`. It is E[H[u, s] conj(H[u', s])],
    averaged over s and divided by `mean_power`."""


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
    sinr_db: float | Any = None
    """The SINR in dB. It is left out when `sinr` is 0."""
    rate_bits: float
    """The rate log2(1 + sinr), in bit/s/Hz."""
    monte_carlo: SimulatedRate | Any = None
    """The simulated rate of this user. It is present only if the request has `monte_carlo`."""


class RzfResult(Result):
    """The rates of the users under regularised zero forcing."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    regularization: float
    """The regularisation ζ that was used."""
    sum_rate_bits: float
    """The sum of the rates of all users, in bit/s/Hz."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    users: list[UserRate]
    """The SINR and the rate of each user, in the order of the request."""
    simulation: SimulationSummary | Any = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`."""


class PlacedUser(Result):
    """A user's position, with its direction and path loss from the base station."""

    x_m: float
    """The user's x coordinate on the ground, in metres."""
    y_m: float
    """The user's y coordinate on the ground, in metres."""
    height_m: float
    """The user's height above the ground, in metres."""
    azimuth_deg: float
    """The azimuth of the user as seen from the base station, in degrees from +x towards +y."""
    zenith_deg: float
    """The zenith angle of the user as seen from the base station, in degrees. Above 90 is below the horizon."""
    path_loss_db: float
    """The path loss of the chosen model, in dB."""
    snr_db: float
    """The SNR without the antenna gain, in dB: transmit power minus path loss, shadow fading and noise power."""


class SweepPoint(Result):
    """The rates of a cell at one downtilt."""

    downtilt_deg: float
    """The downtilt of this point of the sweep, in degrees."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    min_rate_bits: float
    """The lowest rate of any user, in bit/s/Hz."""
    rates_bits: Floats
    """The rate of each user in bit/s/Hz, in the order of `users`."""
    monte_carlo: SimulatedRate | Any = None
    """The simulated mean rate of the users. It is present only if the request has `monte_carlo`."""
    simulation: SimulationSummary | Any = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`."""


class CellResult(Result):
    """The users of a cell, and their rates at each downtilt."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    users: list[PlacedUser]
    """The users, in the order of the request or of the drop."""
    sweep: list[SweepPoint]
    """The rates at each downtilt, in the order of `downtilts_deg`."""
    best_downtilt_deg: float
    """The downtilt that gives the highest mean rate, in degrees."""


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
    sinr_db: float | Any = None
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
    """The mean squared error of the channel estimate, as a share of the channel's power. With `cooperation`, both are
    summed over the serving sectors."""
    monte_carlo: SimulatedBound | Any = None
    """The simulated rates of this user. They are present only if the request has `monte_carlo`."""
    transmit_power: float | Any = None
    """The user's transmit power in the uplink, or the total mean power of its beams in the downlink. It is linear, and
    relative to a sector's full power."""
    serving_count: int | Any = None
    """The number of sectors that serve the user."""


class MulticellResult(Result):
    """The rates of a network. They are not reduced for the time that the pilots take."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    sum_rate_bits: float
    """The sum of the rates of all users, in bit/s/Hz."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    users: list[MulticellUserRate]
    """The SINR and the rate of each user, in the order of the request."""
    simulation: SimulationSummary | Any = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`, or implies it."""


class PlacedSector(Result):
    """A sector with every field that it was sent with, so that it can be sent back in `sectors`."""

    x_m: float
    """The x coordinate on the ground, in metres."""
    y_m: float
    """The y coordinate on the ground, in metres."""
    height_m: float
    """The height above the ground, in metres."""
    bearing_deg: float
    """The bearing of the sector, in degrees from +x towards +y. It does not include the array's own bearing."""
    downtilt_deg: float | Any = None
    """The downtilt that the sector keeps throughout a sweep, in degrees, if it was sent."""
    tx_power_dbm: float | Any = None
    """The sector's own transmit power in dBm, if it was sent."""
    array: int | Any = None
    """The index of the sector's array in `arrays`. Only listed sectors have it."""
    electrical_downtilt_deg: float | Any = None
    """The sector's electrical downtilt in degrees, if it was sent or if `optimize` chose it."""
    mechanical_downtilt_deg: float | Any = None
    """The sector's mechanical downtilt in degrees, if it was sent or if `optimize` chose it."""
    name: str | Any = None
    """The sector's name, if it was sent."""


class GroundPoint(Result):
    """The position of a user, which can be sent back in `users`."""

    x_m: float
    """The x coordinate on the ground, in metres."""
    y_m: float
    """The y coordinate on the ground, in metres."""
    height_m: float
    """The height above the ground, in metres."""
    indoor: bool | Any = None
    """Whether the user is inside a building."""


class NetworkPoint(Result):
    """The rates of a network at one downtilt. Each list has one entry for each user."""

    downtilt_deg: float
    """The downtilt of this point of the sweep, in degrees. With no sweep, it is that of the first array."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    median_rate_bits: float
    """The median rate of the users, in bit/s/Hz."""
    edge_rate_bits: float
    """The cell-edge rate in bit/s/Hz, which is the 5th percentile of the users' rates."""
    serving_sectors: Integers
    """The index of the sector that is each user's own, counted from 0. With `cooperation`, other sectors join it."""
    rates_bits: Floats
    """The rate of each user in bit/s/Hz, of the kind that `rate` names."""
    geometry_db: Floats
    """The geometry factor of each user, in dB: the mean power from the serving sector, divided by the mean power from
    all other sectors plus the noise. It is no lower than -300."""
    monte_carlo: SimulatedBound | Any = None
    """The simulated rates, averaged over the users. They are present only if the request has `monte_carlo`."""
    simulation: SimulationSummary | Any = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`, or implies it."""
    coupling_gain_db: Floats | Any = None
    """The coupling gain of each user's serving link, in dB: the mean antenna gain of a port, minus all losses. It is no
    lower than -300."""
    transmit_powers: Floats | Any = None
    """Each user's transmit power in the uplink, or the total mean power of its beams in the downlink. It is linear, and
    relative to a sector's full power."""
    serving_counts: Integers | Any = None
    """The number of sectors that serve each user."""


class NetworkResult(Result):
    """The sectors and the users of a network, and their rates at each downtilt."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    sectors: list[PlacedSector]
    """The sectors of the network, in which those of one site follow one another. If they are sent back in place of
    `hexagonal` or `square`, they have no wrap-around."""
    users: list[GroundPoint]
    """The users, in the order of the request or of the drop."""
    best_downtilt_deg: float
    """The downtilt that gives the highest mean rate, in degrees."""
    sweep: list[NetworkPoint]
    """The rates at each downtilt, in the order of `downtilts_deg`."""


class TiltOptimization(Result):
    """What a downtilt for each sector gains over the best downtilt for all."""

    common_downtilt_deg: float
    """The best single downtilt for all the free sectors, in degrees."""
    common_fair_rate_bits: float
    """The fair rate at that downtilt, in bit/s/Hz."""
    gain: float
    """The ratio of `fair_rate_bits` to `common_fair_rate_bits`."""
    checked_gain: float
    """The same ratio if both choices are made on the points 0, 2, 4, … and judged on the others. It tells how much of
    the gain other users would see."""


class CoverageResult(Result):
    """The coverage of a network. Each list of numbers has one entry for each point."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    sectors: list[PlacedSector]
    """The sectors of the network, with any downtilts that `optimize` chose. They can be sent to /v1/network."""
    x_m: Floats
    """The x coordinate of each point, in metres."""
    y_m: Floats
    """The y coordinate of each point, in metres."""
    serving_sectors: Integers
    """The index of each point's strongest sector, counted from 0."""
    coupling_gain_db: Floats
    """The coupling gain from that sector, in dB: the mean antenna gain of a port, minus all losses. It is no lower than
    -300."""
    geometry_db: Floats
    """The geometry factor, in dB: the mean power from the serving sector, divided by the mean power from all other
    sectors plus the noise. It is -300 at a point with no power."""
    grid_columns: int | Any = None
    """The number of points along x, if the request has a `grid`."""
    grid_rows: int | Any = None
    """The number of points along y, if the request has a `grid`."""
    fair_rate_bits: float
    """The proportional-fair rate in bit/s/Hz, if each sector shares its time evenly. It is the geometric mean of log2(1
    + geometry) · (points / sectors) / (the points of the same sector), over the points that have power."""
    optimization: TiltOptimization | Any = None
    """The gain of the search. It is present only if the request has `optimize`."""


class ScenarioSector(Result):
    """A sector, with the site that it belongs to."""

    x_m: float
    """The x coordinate on the ground, in metres."""
    y_m: float
    """The y coordinate on the ground, in metres."""
    height_m: float
    """The height above the ground, in metres."""
    bearing_deg: float
    """The bearing of the sector, in degrees from +x towards +y. It does not include the array's own bearing."""
    downtilt_deg: float | Any = None
    """The downtilt that the sector keeps throughout a sweep, in degrees, if it was sent."""
    tx_power_dbm: float | Any = None
    """The sector's own transmit power in dBm, if it was sent."""
    array: int | Any = None
    """The index of the sector's array in `arrays`. Only listed sectors have it."""
    electrical_downtilt_deg: float | Any = None
    """The sector's electrical downtilt in degrees, if it was sent or if `optimize` chose it."""
    mechanical_downtilt_deg: float | Any = None
    """The sector's mechanical downtilt in degrees, if it was sent or if `optimize` chose it."""
    name: str | Any = None
    """The sector's name, if it was sent."""
    site: int
    """The index of the sector's site, counted from 0. The sectors of one site share their propagation paths to each
    user."""


class Distance(Result):
    """The distance from the array's centre to sources in its near field. It is either fixed or uniformly distributed
    between two values, and is given in wavelengths or in metres."""

    from_wavelengths: float | Any = None
    """The distance in wavelengths. With `to_wavelengths`, it is the smallest distance."""
    to_wavelengths: float | Any = None
    """The largest distance, in wavelengths. If it is left out, the distance is fixed."""
    from_m: float | Any = None
    """The distance in metres, in place of `from_wavelengths`. With `to_m`, it is the smallest distance."""
    to_m: float | Any = None
    """The largest distance in metres, which goes with `from_m`. If it is left out, the distance is fixed."""
    carrier_ghz: float | Any = None
    """The carrier frequency in GHz, which converts metres to wavelengths. It is required with `from_m`."""
    spherical_amplitude: bool | Any = None
    """Whether the amplitude at each element decreases with its own distance from the source. Default false, so that
    only the phase depends on that distance."""


class Cluster(Result):
    """One cluster of a mixture. Its azimuth and its zenith angle are independent."""

    power: float | Any = None
    """The linear power of the cluster. Default 1. The powers of all clusters are scaled to sum to 1, unless
    `absolute_power` is set."""
    azimuth: AzimuthDistribution
    """The distribution of the cluster's power over azimuth."""
    zenith: ZenithDistribution | Any = None
    """The distribution of the cluster's power over the zenith angle. By default all power is at the horizon."""
    power_db: float | Any = None
    """The power of the cluster in dB, in place of the linear `power`."""
    distance: Distance | Any = None
    """The distance of the cluster's scatterers from the array. By default they are in the far field."""


class Ray(Result):
    """One ray, which is a plane wave unless it has a `distance`."""

    power: float | Any = None
    """The linear power of the ray. Default 1. The powers of all rays are scaled to sum to 1, unless `absolute_power` is
    set."""
    azimuth_deg: float
    """The azimuth of the ray, in degrees from +x towards +y."""
    zenith_deg: float | Any = None
    """The zenith angle of the ray, in degrees: 0 is straight up and 90 is the horizon. Default 90."""
    power_db: float | Any = None
    """The power of the ray in dB, in place of the linear `power`."""
    distance: Distance | Any = None
    """The distance of the ray's source from the array. By default it is in the far field."""


class VonMisesFisher(Result):
    """A circular cluster on the sphere. Its density in the direction v is proportional to exp(kappa v·v₀)."""

    azimuth_deg: float
    """The azimuth of the mean direction v₀, in degrees from +x towards +y."""
    zenith_deg: float
    """The zenith angle of the mean direction v₀, in degrees: 0 is straight up and 90 is the horizon."""
    kappa: float
    """The concentration κ. A value of 0 gives an isotropic spectrum."""


class Cdl(Result):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    azimuth_mean_deg: float | Any = None
    """The wanted circular mean of the azimuth, in degrees. The default is the model's own."""
    azimuth_spread_deg: float | Any = None
    """The wanted circular spread of the azimuth, in degrees. The default is the model's own."""
    zenith_mean_deg: float | Any = None
    """The wanted circular mean of the zenith angle, in degrees. The default is the model's own."""
    zenith_spread_deg: float | Any = None
    """The wanted circular spread of the zenith angle, in degrees. The default is the model's own."""
    model: str
    """The letter of the CDL model. D and E have a line-of-sight component."""
    side: str
    """The end of the link whose angles are used: `departure` is the base station, and `arrival` is the mobile
    station."""


class Spectrum(Result):
    """An angular power spectrum, before any antenna pattern. Send exactly one form: `azimuth` (with an optional
    `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | Any = None
    """The distribution of power over azimuth, which is independent of the zenith angle."""
    zenith: ZenithDistribution | Any = None
    """The distribution of power over the zenith angle, which goes with `azimuth`. By default all power is at the
    horizon, which is the 2D model."""
    clusters: list[Cluster] | Any = None
    """The clusters of a mixture, each with its own power and distributions."""
    rays: list[Ray] | Any = None
    """The discrete rays of the spectrum, as a ray tracer gives them. An empty list with no other form is a blocked
    user, who receives no power."""
    von_mises_fisher: VonMisesFisher | Any = None
    """A von Mises-Fisher distribution, which is one circular cluster on the sphere."""
    cdl: Cdl | Any = None
    """One end of a clustered delay line (CDL) model of 3GPP."""
    absolute_power: bool | Any = None
    """Whether to keep the powers of `rays` or `clusters` as they are, so that they can include the path loss. Default
    false, which scales them to sum to 1."""
    distance: Distance | Any = None
    """The distance of the scatterers from the array, which goes with `azimuth`. By default they are in the far
    field."""


class JointCluster(Result):
    """A cluster of paths that leave the base station with one spectrum, and reach the mobile station with another."""

    power: float | Any = None
    """The relative linear power of the cluster. Default 1. The powers of all clusters are scaled to sum to 1."""
    power_db: float | Any = None
    """The relative power in dB, in place of the linear `power`."""
    departure: Spectrum
    """The angular power spectrum of the cluster at the base station."""
    arrival: Spectrum
    """The angular power spectrum of the cluster at the mobile station."""
    delay_ns: float | Any = None
    """The delay of all paths of the cluster, in nanoseconds. Default 0."""


class Direction(Result):
    """A direction in the global frame, pointing away from the array."""

    azimuth_deg: float
    """The azimuth, in degrees from +x towards +y."""
    zenith_deg: float | Any = None
    """The zenith angle, in degrees: 0 is straight up and 90 is the horizon. Default 90."""


class LineOfSight(Result):
    """The line-of-sight (LOS) component of a link. It does not fade, so it is the mean of the channel."""

    k_factor_db: float | Any = None
    """The Rician K-factor in dB: the power of the LOS component divided by that of all clusters, before the patterns.
    It is required with `clusters`, and not allowed without them."""
    departure: Direction
    """The direction of the LOS path at the base station."""
    arrival: Direction
    """The direction of the LOS path at the mobile station."""
    delay_ns: float | Any = None
    """The delay of the LOS path in nanoseconds, measured from the same origin as the delays of the clusters. Default
    0."""
    distance: Distance | Any = None
    """The distance between the centres of the two arrays, which makes the wave spherical. It must be one fixed value.
    If it is left out, the wave is plane."""


class CdlAngles(Result):
    """The means and spreads to which the angles at one end of a CDL model are scaled, as in clause 7.7.5.1 of 3GPP TR
    38.901."""

    azimuth_mean_deg: float | Any = None
    """The wanted circular mean of the azimuth, in degrees. The default is the model's own."""
    azimuth_spread_deg: float | Any = None
    """The wanted circular spread of the azimuth, in degrees. The default is the model's own."""
    zenith_mean_deg: float | Any = None
    """The wanted circular mean of the zenith angle, in degrees. The default is the model's own."""
    zenith_spread_deg: float | Any = None
    """The wanted circular spread of the zenith angle, in degrees. The default is the model's own."""


class JointCdl(Result):
    """A whole clustered delay line (CDL) model of 3GPP TR 38.901, with both ends. Each row of its table is a
    cluster."""

    model: str
    """The letter of the CDL model. D and E have a line-of-sight component."""
    departure: CdlAngles | Any = None
    """The means and spreads to which the angles at the base station are scaled. The default is the model's own
    angles."""
    arrival: CdlAngles | Any = None
    """The means and spreads to which the angles at the mobile station are scaled. The default is the model's own
    angles."""
    delay_spread_ns: float | Any = None
    """The delay spread in nanoseconds, which multiplies the normalised delays of the table. It is required for any lag
    in frequency."""


class JointLink(Result):
    """The propagation paths between two arrays. Send `clusters`, a `line_of_sight` or both, or else send `cdl`."""

    clusters: list[JointCluster] | Any = None
    """The clusters of paths, each of which pairs a departure spectrum with an arrival spectrum."""
    line_of_sight: LineOfSight | Any = None
    """The line-of-sight component. It goes with `clusters`, or stands alone for a link that does not fade."""
    cdl: JointCdl | Any = None
    """A clustered delay line model of 3GPP, in place of `clusters` and `line_of_sight`."""
    xpr_db: float | Any = None
    """The cross-polarisation ratio (XPR), in dB. The default is the value that the arrays state, or else that of a CDL
    model, or else 0."""
    normalize: bool | Any = None
    """Whether to scale the link so that the mean power of an entry of the channel matrix H is 1. Default false."""


class ScenarioLink(Result):
    """The link from one sector to one user. Its spreads are the large-scale parameters that were drawn for it."""

    sector: int
    """The index of the sector, counted from 0."""
    distance_m: float
    """The distance from the site to the user along the ground, in metres."""
    line_of_sight: bool
    """Whether the outdoor part of the link has a line of sight (LOS)."""
    path_loss_db: float
    """The path loss in dB, including the building penetration loss."""
    shadowing_db: float
    """The shadow fading in dB. A positive value means more received power."""
    gain_db: float
    """The coupling gain in dB: the shadowing minus the path loss, plus 10 log10(tr R / ports). It is no lower than
    -300."""
    delay_spread_ns: float
    """The RMS delay spread, in nanoseconds."""
    asd_deg: float
    """The azimuth spread of departure (ASD) at the base station, in degrees."""
    asa_deg: float
    """The azimuth spread of arrival (ASA) at the user, in degrees."""
    zsd_deg: float
    """The zenith spread of departure (ZSD) at the base station, in degrees."""
    zsa_deg: float
    """The zenith spread of arrival (ZSA) at the user, in degrees."""
    k_factor_db: float | Any = None
    """The Rician K-factor, in dB. It is present only if the link has a LOS component."""
    link: JointLink | Any = None
    """The rays of the link in the global frame, if `include` has `clusters`. They can be sent as `link` to the routes
    for one link, with the sector's bearing in `bs_array`."""


class ScenarioUser(Result):
    """A user, with its strongest links."""

    x_m: float
    """The x coordinate on the ground, in metres."""
    y_m: float
    """The y coordinate on the ground, in metres."""
    height_m: float
    """The height above the ground, in metres."""
    indoor: bool
    """Whether the user is inside a building."""
    geometry_db: float
    """The geometry factor, in dB: the mean power from the serving sector, divided by the mean power from all other
    sectors plus the noise. It is no lower than -300."""
    sir_db: float | Any = None
    """The signal-to-interference ratio in dB, which is `geometry_db` without the noise. It is left out if there is no
    interference."""
    links: list[ScenarioLink]
    """The user's links, sorted by `gain_db` plus the sector's transmit power. The first is the strongest, and serves
    the user."""


class ScenarioResult(Result):
    """The sectors of a drop, and the strongest links of each user."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    sectors: list[ScenarioSector]
    """The sectors of the network, in which those of one site follow one another."""
    users: list[ScenarioUser]
    """The users with their links, in the order of the request or of the drop."""


class AntennaPattern(Result):
    """The power pattern of every element, in the array's own frame."""

    type: str
    """The type of the pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: float | Any = None
    """The 3 dB beamwidth in azimuth of a `parabolic` pattern, in degrees. If it is left out, the pattern is flat in
    azimuth."""
    vertical_beamwidth_deg: float | Any = None
    """The 3 dB beamwidth in zenith of a `parabolic` pattern, in degrees. If it is left out, the pattern is flat in
    zenith."""
    downtilt_deg: float | Any = None
    """The electrical downtilt of a `parabolic`, `itu_m2135` or `tr38901` pattern, in degrees. It is positive below the
    horizon. Default 0."""
    gain_dbi: float | Any = None
    """The gain in dBi of a `parabolic`, `tabulated` or `cosine` pattern, where both of its cuts are at 0 dB. Default
    0."""
    max_attenuation_db: float | Any = None
    """The cap in dB on the summed attenuation of the two cuts of a `parabolic` or `tabulated` pattern. By default there
    is no cap."""
    subarray_elements: int | Any = None
    """The number of vertically stacked `tr38901` elements that feed one port. They are steered to the downtilt. Default
    1."""
    subarray_spacing_wavelengths: float | Any = None
    """The distance between the stacked elements of a `tr38901` pattern, in wavelengths. Default 0.5."""
    azimuth_deg: Floats | Any = None
    """The azimuths of a `tabulated` or `sphere` pattern in degrees, in increasing order over at most 360°. The pattern
    wraps around."""
    horizontal_db: Floats | Any = None
    """The horizontal cut of a `tabulated` pattern: the relative gain in dB at each of `azimuth_deg`, which is 0 at the
    peak and negative elsewhere. The default is 0 dB everywhere."""
    zenith_deg: Floats | Any = None
    """The zenith angles of a `tabulated` or `sphere` pattern in degrees, in increasing order, where 0 is straight up.
    Outside their range the pattern keeps its first or last value."""
    vertical_db: Floats | Any = None
    """The vertical cut of a `tabulated` pattern: the relative gain in dB at each of `zenith_deg`, which is 0 at the
    peak and negative elsewhere. The default is 0 dB everywhere."""
    length_wavelengths: float | Any = None
    """The whole length of a `dipole` along z, in wavelengths. A value of 0 gives a short dipole. Default 0.5."""
    azimuth_exponent: float | Any = None
    """The exponent m that a `cosine` pattern requires. The power gain is cos^m(azimuth) sin^n(zenith) in front, and 0
    behind. It is twice the exponent of the field."""
    zenith_exponent: float | Any = None
    """The exponent n that a `cosine` pattern requires, in the power gain cos^m(azimuth) sin^n(zenith). It is twice the
    exponent of the field."""
    samples_dbi: Floats | Any = None
    """The gains in dBi that a `sphere` pattern requires, with a row for each zenith angle and a column for each
    azimuth. They are interpolated bilinearly in linear power."""


class MsiResult(Result):
    """The pattern in a Planet/MSI file, with the beamwidths and the downtilt that its samples show."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    pattern: AntennaPattern
    """The pattern in the `tabulated` form, which can be sent as the `pattern` of an array."""
    name: str | Any = None
    """The name of the antenna, if the file's header gives one."""
    frequency_mhz: float | Any = None
    """The frequency in MHz, if the file's header gives one."""
    horizontal_beamwidth_deg: float | Any = None
    """The horizontal beamwidth between the 3 dB points, in degrees. It is left out if there are no such points."""
    vertical_beamwidth_deg: float | Any = None
    """The vertical beamwidth between the 3 dB points, in degrees. It is left out if there are no such points."""
    downtilt_deg: float
    """The downtilt in degrees: the angle of least attenuation in the front half of the vertical cut. The samples of
    `pattern` already include it."""


class Peak(Result):
    """The strongest sample of a file, in the frame of the answer. If several are equal, it is the one nearest to +x."""

    gain_dbi: float
    """The gain at the peak, in dBi."""
    azimuth_deg: float
    """The azimuth of the peak, in degrees from +x towards +y, within ±180."""
    zenith_deg: float
    """The zenith angle of the peak, in degrees: 0 is straight up and 90 is the horizon."""


class PortField(Result):
    """The complex far field of a port, in the array's own frame. The time dependence is exp(+iωt)."""

    azimuth_deg: Floats
    """The azimuths in degrees, in equal steps around the whole circle. The last may repeat the first, 360° later."""
    zenith_deg: Floats
    """The zenith angles in degrees, in equal steps from 0 to 180."""
    theta: Complexes
    """The θ component of the field, with a row for each zenith angle and a column for each azimuth. abs(theta)² +
    abs(phi)² is the linear gain."""
    phi: Complexes
    """The φ component of the field, with the same shape and scale as `theta`."""


class PatternFileResult(Result):
    """The pattern that an antenna's file holds at one frequency."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    format: str
    """The format that was recognised, such as `msi`, `cst_text` or `hfss_ffd`."""
    quantity: str
    """The quantity that the levels of the pattern represent."""
    frequencies_mhz: Floats
    """All frequencies that the file names, in MHz."""
    frequency_mhz: float | Any = None
    """The frequency that was read, in MHz. It is left out if the file names none."""
    blocks: int
    """The number of data sets or ports that the file has at that frequency."""
    peak: Peak
    """The gain and the direction of the strongest sample."""
    pattern: AntennaPattern
    """The power pattern in the `tabulated` or the `sphere` form, which can be sent as the `pattern` of an array."""
    field: PortField | Any = None
    """The complex far field, which can be sent as one item of an array's `fields`. It is present only if the file has
    phases."""
    name: str | Any = None
    """The antenna's name, if a Planet/MSI file or a row of an Atoll table gives one."""


class Sector(Result):
    """A sector, which is one antenna array at a site."""

    x_m: float
    """The site's x coordinate on the ground, in metres."""
    y_m: float
    """The site's y coordinate on the ground, in metres."""
    bearing_deg: float | Any = None
    """The bearing of the sector, in degrees from +x towards +y. With x east and y north, it is 90° minus the compass
    azimuth. It is added to the array's own bearing. Default 0."""
    height_m: float | Any = None
    """The height of the array above the ground, in metres. The default is `bs_height_m`."""
    downtilt_deg: float | Any = None
    """A downtilt in degrees that this sector keeps throughout the sweep. It is of the kind that the request's `tilt`
    names. A sector that has no downtilt of that kind follows the sweep."""
    tx_power_dbm: float | Any = None
    """The total transmit power of this sector, in dBm. The default is the request's `tx_power_dbm`."""
    array: int | Any = None
    """The index of the sector's array in `arrays`, counted from 0. Default 0."""
    electrical_downtilt_deg: float | Any = None
    """The sector's electrical downtilt in degrees, which replaces that of the pattern. A pattern that cannot be
    steered, such as a vendor's file, already holds its electrical downtilt and ignores this one."""
    mechanical_downtilt_deg: float | Any = None
    """The sector's mechanical downtilt in degrees, which replaces that of the array's orientation."""
    name: str | Any = None
    """The sector's name, which is any text. It is returned with the sector, and messages use it."""
    site: int | Any = None
    """This is ignored. It is accepted so that the `sectors` of /v1/scenario can be sent back."""


class ReadColumn(Result):
    """A column of a site table, and what it was taken to hold."""

    label: str
    """The column's label, with any unit that the table gives elsewhere."""
    quantity: str
    """What it was read as, such as "azimuth" or "mechanical tilt"."""


class MapOrigin(Result):
    """The point of the WGS 84 ellipsoid at which x and y are 0. From there, x points east and y north."""

    latitude_deg: float
    """The latitude, in degrees north."""
    longitude_deg: float
    """The longitude, in degrees east."""


class SiteTableResult(Result):
    """The sectors of a site table."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    sectors: list[Sector]
    """The sector of each row, which can be sent in `sectors`. Its `array` is an index into `antennas`."""
    antennas: list[str]
    """The distinct names in the table's antenna column, in the order of their first use. Send an array for each of them
    in `arrays`. The list is empty if the table has no such column."""
    read_columns: list[ReadColumn]
    """The columns that were read, from left to right."""
    ignored_columns: list[str]
    """The labels of the columns that were not read."""
    origin: MapOrigin | Any = None
    """The origin of the sectors' x and y. It is present only if the table has latitudes and longitudes."""


class Health(Result):
    """The answer of a process that is alive."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    status: str
    """The status, which is always `ok`."""


class Readiness(Result):
    """The answer of a service that can take requests, with or without Redis."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    status: str
    """The status, which is always `ok`."""
    redis: str
    """The state of Redis, which is the cache that replicas share."""


class Limits(Result):
    """The limits of one request on this deployment."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
    max_body_bytes: int
    """The largest size of a request's body, in bytes."""
    max_nesting: int
    """The largest depth to which JSON objects and lists may be nested."""
    max_json_containers: int
    """The largest number of JSON objects and lists in a body."""
    max_json_values: int
    """The largest number of JSON values of any kind in a body."""
    max_list_length: int
    """The largest number of items in a list that has no limit of its own, such as a list of rays."""
    max_ports: int
    """The largest number of ports of one array, or of rows of one correlation matrix."""
    max_aperture_wavelengths: float
    """The largest distance between two elements of an array, in wavelengths."""
    max_spectra: int
    """The largest number of spectra in a batch."""
    max_users: int
    """The largest number of users in a request."""
    max_points: int
    """The largest number of points of a coverage map, whether they are listed, dropped or on a grid."""
    max_arrays: int
    """The largest number of `arrays` of a network."""
    max_series_terms: int
    """The largest `series_terms`, which is the paper's N₀."""
    max_coefficients: int
    """The largest number of orders of a Fourier series, whether it is sent or asked for."""
    max_response_bytes: int
    """The largest forecast size of an answer, in bytes."""
    max_memory_bytes: int
    """The largest forecast peak memory of a request in bytes, including its answer."""
    max_work_seconds: float
    """The largest forecast computing time of a request on one core, in seconds."""
    threads: int
    """The most threads over which one large request is spread. The answer does not depend on their number."""
