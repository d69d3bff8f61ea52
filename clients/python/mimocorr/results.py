"""The fields of each result. `make openapi` writes this file.

A field that may be left out is then None. Its type is `X | Any`, so that you need not test for what you asked for.
"""

# fmt: off
from typing import Any

from mimocorr.values import Complexes, Floats, Integers, Result


class Notice(Result):
    """Something to know about a result."""

    code: str
    """A stable name, such as `series_truncated`."""
    message: str
    """What happened, and what to do about it."""


class Position(Result):
    """A point, in the unit that its list names: x is boresight, y is horizontal and z is up."""

    x: float | Any = None
    """Along boresight."""
    y: float | Any = None
    """To the left, seen from behind."""
    z: float | Any = None
    """Upwards."""


class Correlation(Result):
    """R[s, t] = E[g exp(+i 2π (p_s - p_t)·v)] of one array under one spectrum."""

    ports: int
    """The size of R."""
    mean_power: float
    """The mean of the diagonal, before any normalising."""
    structure: str
    """What the array's type guarantees about R."""
    error_estimate: float
    """A bound on the absolute error of any entry, as returned."""
    matrix: Complexes | Any = None
    """R."""
    first_column: Complexes | Any = None
    """R[:, 0]; for a line of ports, the paper's ρ at each lag."""
    eigenvalues: Floats | Any = None
    """Falling. Rounding may leave those that are zero slightly negative."""
    positions_wavelengths: list[Position] | Any = None
    """The position of each port, in the global frame."""
    envelope_correlation: Floats | Any = None
    """abs(R[s, t])² / (R[s, s] R[t, t]), as a list of rows; 0 for a port with no power."""


class CorrelationResult(Result):
    """The ends that were asked for."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    bs: Correlation | Any = None
    """R_BS."""
    ms: Correlation | Any = None
    """R_MS."""


class BatchResult(Result):
    """A correlation for each spectrum."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    results: list[Correlation]
    """In the order of the spectra."""


class ScfResult(Result):
    """The paper's SCF is the product of the two ends' values."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    correlation: Complexes
    """ρ at each distance."""
    error_estimate: float
    """A bound on the absolute error of any value."""


class AzimuthDistribution(Result):
    """The distribution of azimuth, which runs from +x towards +y."""

    type: str
    """Which distribution. It decides which other fields may be sent."""
    mean_deg: float | Any = None
    """The centre of a named distribution; any number, wrapped. Default 0."""
    spread_deg: float | Any = None
    """`gaussian`, `laplacian`: the σ of the shape before it is wrapped or cut. 0 is a point."""
    width_deg: float | Any = None
    """`uniform`: the full width. 0 is a point. Default 360."""
    angles_deg: Floats | Any = None
    """`tabulated`: rising azimuths. The circle is closed if the gap is no wider than the widest step."""
    power: Floats | Any = None
    """`tabulated`: linear power at each angle, joined by straight lines and scaled to integrate to 1."""
    power_db: Floats | Any = None
    """`tabulated`: the same in dB, in place of `power`. The lines are still straight in linear power."""
    a: Floats | Any = None
    """`fourier`: the paper's cosine coefficients from order 0, taken as they are. a[0] is not halved."""
    b: Floats | Any = None
    """`fourier`: the paper's sine coefficients from order 0, so b[0] is 0. Orders not given are 0."""
    kappa: float | Any = None
    """`von_mises`: the concentration; 0 is uniform."""
    exponent: float | Any = None
    """`cosine`: n in cosⁿ, within ±90° of the mean."""


class ZenithDistribution(Result):
    """The distribution of zenith, which is 0° up and 90° at the horizon. Shapes are cut to 0-180°."""

    type: str
    """Which distribution. It decides which other fields may be sent."""
    mean_deg: float | Any = None
    """The centre of a named distribution. Default 90."""
    spread_deg: float | Any = None
    """`gaussian`, `laplacian`: the σ of the shape before it is wrapped or cut. 0 is a point."""
    width_deg: float | Any = None
    """`uniform`: the full width. 0 is a point. Default 180."""
    angles_deg: Floats | Any = None
    """`tabulated`: rising zeniths. There is no power outside them."""
    power: Floats | Any = None
    """`tabulated`: linear power at each angle, joined by straight lines and scaled to integrate to 1."""
    power_db: Floats | Any = None
    """`tabulated`: the same in dB, in place of `power`. The lines are still straight in linear power."""
    a: Floats | Any = None
    """`fourier`: the paper's cosine coefficients from order 0, taken as they are. a[0] is not halved."""
    b: Floats | Any = None
    """`fourier`: the paper's sine coefficients from order 0, so b[0] is 0. Orders not given are 0."""
    measure: str | Any = None
    """`solid_angle` (default): the density is shape times sin θ, as in the paper. `angle`: the shape itself."""


class CoefficientsResult(Result):
    """Two `fourier` distributions, ready to send back as a spectrum."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    azimuth: AzimuthDistribution
    """Of the power azimuth spectrum."""
    zenith: ZenithDistribution
    """Of the power elevation spectrum."""


class Profile(Result):
    """Spectrum and pattern along one angle of the global frame, in steps of 1°."""

    angles_deg: Floats
    """The angles."""
    power_share: Floats
    """The share of the spectrum's power near each angle, over all of the other angle, before the pattern."""
    gain_dbi: Floats
    """The pattern along the cut through its peak, and no lower than -300. Of equal peaks, the one nearest the boresight
    is taken."""


class ProfilesResult(Result):
    """Curves for plotting. They are binned, and no input to any other number."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    azimuth: Profile
    """Against azimuth."""
    zenith: Profile
    """Against zenith."""
    sphere_dbi: Floats | Any = None
    """The pattern in steps of 2°: a row for each zenith from 0, and a column for each azimuth from -180."""


class LinkTerm(Result):
    """One Kronecker product."""

    ms: Complexes
    """M, with the cluster's power, and at a `lag` with the factors of delay and motion."""
    bs: Complexes
    """B."""


class LinkResult(Result):
    """H = mean + W, with E[W[u, s] conj(W[u', s'])] = Σ M[u, u'] B[s, s'] over the terms."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    bs_ports: int
    """The columns of H."""
    ms_ports: int
    """The rows of H."""
    mean: Complexes
    """The line of sight or the `mean_matrix`, of MS ports by BS ports."""
    error_estimate: float
    """A bound on the absolute error of any entry of the covariance."""
    covariance: Complexes | Any = None
    """Of W stacked column by column, so that entry (u, s) has the index s * ms_ports + u."""
    terms: list[LinkTerm] | Any = None
    """The products that are not zero."""


class SimulatedInformation(Result):
    """The mutual information of simulated channels."""

    mean_bits: float
    """The sample mean."""
    std_bits: float
    """The sample standard deviation."""
    standard_error_bits: float
    """The standard error of the mean."""
    outage_bits: Floats
    """The quantile of the draws at each of `outage_probabilities`."""


class SimulationSummary(Result):
    """How sure the simulated rates are."""

    standard_error_bits: float
    """The largest of any one rate."""
    realizations: int
    """The most draws that any rate took; 0 where a formula is exact."""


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
    outage_bits: Floats
    """The outage rate for each probability."""
    monte_carlo: SimulatedInformation | Any = None
    """The simulation, if asked for."""
    simulation: SimulationSummary | Any = None
    """With `simulate`: what the draws reached."""


class MutualInformationResult(Result):
    """The mutual information at each SNR."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    bs_ports: int
    """The size of R_BS."""
    ms_ports: int
    """The size of R_MS."""
    points: list[InformationPoint]
    """In the order of `snr_db`."""
    simulation: SimulationSummary | Any = None
    """With `simulate`: what the draws reached."""


class ChannelsResult(Result):
    """Channels with the mean and the covariance that `/v1/link` gives."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    channels: Complexes
    """Each of MS ports by BS ports."""


class TimeFrequencyResult(Result):
    """c(Δf, Δt) is E[H(f + Δf, t + Δt) conj(H(f, t))], averaged over the pairs of ports and divided by `mean_power`."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    mean_power: float
    """Of an entry of H, with its mean."""
    error_estimate: float
    """A bound on the absolute error of any value of c."""
    frequency: Complexes
    """c(k spacing, 0) for each subcarrier k."""
    time: Complexes
    """c(0, n period) for each symbol n."""
    mean_delay_ns: float | Any = None
    """Weighted by power, as seen through both antennas. Left out for CDL without a delay spread."""
    delay_spread_ns: float | Any = None
    """The standard deviation of the delay, likewise."""
    mean_doppler_hz: float
    """Weighted by power, as seen through both antennas. It is positive for paths from ahead."""
    doppler_spread_hz: float
    """The standard deviation of the Doppler shift, likewise."""
    frequency_matrix: Complexes | Any = None
    """Entry [a][b] is c((a - b) spacing, 0)."""
    time_matrix: Complexes | Any = None
    """Entry [a][b] is c(0, (a - b) period)."""
    joint: Complexes | Any = None
    """c(k spacing, n period), with a row for each n from 1 - symbols to symbols - 1, and a column for each k."""
    bs: Complexes | Any = None
    """With `space`: E[H[u, s] conj(H[u, s'])], averaged over u and divided by `mean_power`."""
    ms: Complexes | Any = None
    """With `space`: E[H[u, s] conj(H[u', s])], averaged over s and divided by `mean_power`."""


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
    sinr_db: float | Any = None
    """Left out when `sinr` is 0."""
    rate_bits: float
    """log2(1 + sinr)."""
    monte_carlo: SimulatedRate | Any = None
    """The simulation, if asked for."""


class RzfResult(Result):
    """Rates in bit/s/Hz."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    regularization: float
    """The ζ that was used."""
    sum_rate_bits: float
    """Over all users."""
    mean_rate_bits: float
    """Over all users."""
    users: list[UserRate]
    """In the order of the request."""
    simulation: SimulationSummary | Any = None
    """With `simulate`: what the draws reached."""


class PlacedUser(Result):
    """A user as the base station sees it."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""
    azimuth_deg: float
    """Of the line of sight."""
    zenith_deg: float
    """Of the line of sight; above 90 is below the horizon."""
    path_loss_db: float
    """By the chosen model."""
    snr_db: float
    """Transmit power less path loss, shadow fading and noise."""


class SweepPoint(Result):
    """Rates in bit/s/Hz at one downtilt."""

    downtilt_deg: float
    """The tilt that was swept."""
    mean_rate_bits: float
    """Over the users."""
    min_rate_bits: float
    """Of the worst user."""
    rates_bits: Floats
    """Of each user."""
    monte_carlo: SimulatedRate | Any = None
    """The simulated mean rate, if asked for."""
    simulation: SimulationSummary | Any = None
    """With `simulate`: what the draws reached."""


class CellResult(Result):
    """The users, and their rates at each downtilt."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    users: list[PlacedUser]
    """In the order of the request or the drop."""
    sweep: list[SweepPoint]
    """In the order of `downtilts_deg`."""
    best_downtilt_deg: float
    """The downtilt of the highest mean rate."""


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
    sinr_db: float | Any = None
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
    monte_carlo: SimulatedBound | Any = None
    """The simulation, if asked for."""


class MulticellResult(Result):
    """Rates in bit/s/Hz, with no factor for the time that pilots take."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    sum_rate_bits: float
    """Over all users."""
    mean_rate_bits: float
    """Over all users."""
    users: list[MulticellUserRate]
    """In the order of the request."""
    simulation: SimulationSummary | Any = None
    """With `simulate`: what the draws reached."""


class PlacedSector(Result):
    """A sector, ready to send back in `sectors`."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""
    bearing_deg: float
    """From +x towards +y, before the array's own."""


class GroundPoint(Result):
    """A user, ready to send back in `users`."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""
    indoor: bool | Any = None
    """Whether it is inside a building."""


class NetworkPoint(Result):
    """Rates in bit/s/Hz at one downtilt. Each list has an entry for each user."""

    downtilt_deg: float
    """The tilt that was swept."""
    mean_rate_bits: float
    """Over the users."""
    median_rate_bits: float
    """Over the users."""
    edge_rate_bits: float
    """The 5th percentile."""
    serving_sectors: Integers
    """Counted from 0."""
    rates_bits: Floats
    """The hardening bound."""
    geometry_db: Floats
    """The serving sector's mean gain over the sum of all others' plus the noise, and no lower than -300."""
    monte_carlo: SimulatedBound | Any = None
    """Of the mean over the users, if asked for."""
    simulation: SimulationSummary | Any = None
    """With `simulate`: what the draws reached."""
    coupling_gain_db: Floats | Any = None
    """Of the serving link: the mean gain of a port, less all losses. No lower than -300."""


class NetworkResult(Result):
    """The layout, and its rates at each downtilt."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    sectors: list[PlacedSector]
    """A site's sectors follow one another. Sent back in place of `hexagonal`, they have no wrap-around."""
    users: list[GroundPoint]
    """In the order of the request or the drop."""
    best_downtilt_deg: float
    """The downtilt of the highest mean rate."""
    sweep: list[NetworkPoint]
    """In the order of `downtilts_deg`."""


class ScenarioSector(Result):
    """A sector and its site."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""
    bearing_deg: float
    """From +x towards +y, before the array's own."""
    site: int
    """Sites count from 0. The sectors of one site share their links."""


class Distance(Result):
    """How far the sources are from the array's centre: fixed, or uniform between two. In wavelengths or in metres."""

    from_wavelengths: float | Any = None
    """The distance, or the least one."""
    to_wavelengths: float | Any = None
    """The largest distance. Left out, the distance is fixed."""
    from_m: float | Any = None
    """In place of `from_wavelengths`."""
    to_m: float | Any = None
    """Goes with `from_m`."""
    carrier_ghz: float | Any = None
    """The frequency that turns metres into wavelengths."""
    spherical_amplitude: bool | Any = None
    """Let the field fall with each element's own distance. Otherwise only its phase changes."""


class Cluster(Result):
    """One part of a mixture, with independent azimuth and zenith."""

    power: float | Any = None
    """Linear. Default 1. The powers of all clusters are scaled to sum to 1, unless `absolute_power` is set."""
    azimuth: AzimuthDistribution
    """The distribution of azimuth."""
    zenith: ZenithDistribution | Any = None
    """The distribution of zenith. Left out, all power is at the horizon."""
    power_db: float | Any = None
    """In place of `power`."""
    distance: Distance | Any = None
    """Of its scatterers. Left out, they are in the far field."""


class Ray(Result):
    """One wave, which is plane unless it has a `distance`."""

    power: float | Any = None
    """Linear. Default 1. The powers of all rays are scaled to sum to 1, unless `absolute_power` is set."""
    azimuth_deg: float
    """From +x towards +y."""
    zenith_deg: float | Any = None
    """0 is up and 90 the horizon."""
    power_db: float | Any = None
    """In place of `power`."""
    distance: Distance | Any = None
    """Of its source. Left out, that is in the far field."""


class VonMisesFisher(Result):
    """A round cluster on the sphere, with density proportional to exp(kappa v·v₀)."""

    azimuth_deg: float
    """The azimuth of v₀."""
    zenith_deg: float
    """The zenith of v₀."""
    kappa: float
    """The concentration; 0 is isotropic."""


class Cdl(Result):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    azimuth_mean_deg: float | Any = None
    """The wanted circular mean of azimuth. Default: the model's."""
    azimuth_spread_deg: float | Any = None
    """The wanted circular spread of azimuth. Default: the model's."""
    zenith_mean_deg: float | Any = None
    """The wanted circular mean of zenith. Default: the model's."""
    zenith_spread_deg: float | Any = None
    """The wanted circular spread of zenith. Default: the model's."""
    model: str
    """Which model. D and E have a line of sight."""
    side: str
    """Which end's angles."""


class Spectrum(Result):
    """Exactly one form: `azimuth` (with `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | Any = None
    """The distribution of azimuth, independent of zenith."""
    zenith: ZenithDistribution | Any = None
    """Goes with `azimuth`. Left out, all power is at the horizon: the 2D model."""
    clusters: list[Cluster] | Any = None
    """A mixture."""
    rays: list[Ray] | Any = None
    """Plane waves, as from a ray tracer. An empty list, with no other form, is a blocked user."""
    von_mises_fisher: VonMisesFisher | Any = None
    """A round cluster on the sphere."""
    cdl: Cdl | Any = None
    """A standard 3GPP profile."""
    absolute_power: bool | Any = None
    """Keep the powers of `rays` or `clusters` as they are, path loss included. Default false."""
    distance: Distance | Any = None
    """Goes with `azimuth`: how far the scatterers are. Left out, they are in the far field."""


class JointCluster(Result):
    """Paths that leave the base station under one spectrum, and reach the mobile station under another."""

    power: float | Any = None
    """Linear. Default 1. The powers of all clusters are scaled to sum to 1."""
    power_db: float | Any = None
    """In place of `power`."""
    departure: Spectrum
    """At the base station."""
    arrival: Spectrum
    """At the mobile station."""
    delay_ns: float | Any = None
    """Of all its paths."""


class Direction(Result):
    """A direction in the global frame, pointing away from the array."""

    azimuth_deg: float
    """From +x towards +y."""
    zenith_deg: float | Any = None
    """0 is up and 90 the horizon."""


class LineOfSight(Result):
    """A path that does not fade: the mean of the channel."""

    k_factor_db: float | Any = None
    """The Rice factor: its power over that of all clusters, before the patterns. Needed with `clusters` only."""
    departure: Direction
    """At the base station."""
    arrival: Direction
    """At the mobile station."""
    delay_ns: float | Any = None
    """On the same clock as the delays of the clusters."""
    distance: Distance | Any = None
    """Between the centres of the two arrays, which makes the wave spherical. It is fixed, so it has no `to_` field."""


class CdlAngles(Result):
    """The angles at one end of a CDL model, scaled as in clause 7.7.5.1 of 3GPP TR 38.901."""

    azimuth_mean_deg: float | Any = None
    """The wanted circular mean of azimuth. Default: the model's."""
    azimuth_spread_deg: float | Any = None
    """The wanted circular spread of azimuth. Default: the model's."""
    zenith_mean_deg: float | Any = None
    """The wanted circular mean of zenith. Default: the model's."""
    zenith_spread_deg: float | Any = None
    """The wanted circular spread of zenith. Default: the model's."""


class JointCdl(Result):
    """A clustered delay line model of 3GPP TR 38.901 as a whole. Each row of its table is a cluster."""

    model: str
    """Which model. D and E have a line of sight."""
    departure: CdlAngles | Any = None
    """Moves and scales the angles at the base station."""
    arrival: CdlAngles | Any = None
    """Moves and scales the angles at the mobile station."""
    delay_spread_ns: float | Any = None
    """Multiplies the delays of the table. Needed for any lag in frequency."""


class JointLink(Result):
    """What lies between two arrays: `clusters`, a `line_of_sight` or both; or `cdl`."""

    clusters: list[JointCluster] | Any = None
    """Each ties a departure to an arrival."""
    line_of_sight: LineOfSight | Any = None
    """Beside `clusters`, or alone for a link that does not fade."""
    cdl: JointCdl | Any = None
    """A standard 3GPP model."""
    xpr_db: float | Any = None
    """The cross-polarisation ratio. Default: what the arrays state; else a CDL model's own; else 0."""
    normalize: bool | Any = None
    """Scale the link until the mean power of an entry of H is 1."""


class ScenarioLink(Result):
    """From one sector to one user. The spreads are as drawn."""

    sector: int
    """Counted from 0."""
    distance_m: float
    """Along the ground."""
    line_of_sight: bool
    """Outside the building."""
    path_loss_db: float
    """With the loss of penetration."""
    shadowing_db: float
    """Positive for more power."""
    gain_db: float
    """The coupling gain: shadowing less path loss, plus 10 lg(tr R / ports). No lower than -300."""
    delay_spread_ns: float
    """The delay spread."""
    asd_deg: float
    """The spread of azimuth at the mast."""
    asa_deg: float
    """The spread of azimuth at the user."""
    zsd_deg: float
    """The spread of zenith at the mast."""
    zsa_deg: float
    """The spread of zenith at the user."""
    k_factor_db: float | Any = None
    """Of a link with a direct ray."""
    link: JointLink | Any = None
    """Its rays in the global frame, ready for the routes of a link. Give `bs_array` the sector's bearing."""


class ScenarioUser(Result):
    """A user and its strongest links."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""
    indoor: bool
    """Whether it is inside a building."""
    geometry_db: float
    """The serving sector's mean gain over the sum of all others' plus the noise, and no lower than -300."""
    sir_db: float | Any = None
    """The same without the noise. Left out if there is no interference."""
    links: list[ScenarioLink]
    """The strongest first, by `gain_db` plus the sector's power. The first one serves."""


class ScenarioResult(Result):
    """The layout, and each user's links."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    sectors: list[ScenarioSector]
    """A site's sectors follow one another."""
    users: list[ScenarioUser]
    """In the order of the request or the drop."""


class AntennaPattern(Result):
    """The power pattern of every element, in the array's own frame."""

    type: str
    """Which pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: float | Any = None
    """`parabolic`: the 3 dB width in azimuth. Left out, the pattern is flat in azimuth."""
    vertical_beamwidth_deg: float | Any = None
    """`parabolic`: the 3 dB width in zenith. Left out, the pattern is flat in zenith."""
    downtilt_deg: float | Any = None
    """`parabolic`, `itu_m2135`, `tr38901`: the electrical tilt, positive below the horizon. Default 0."""
    gain_dbi: float | Any = None
    """`parabolic`, `tabulated`, `cosine`: the gain where both cuts are at 0 dB. Default 0."""
    max_attenuation_db: float | Any = None
    """`parabolic`, `tabulated`: the cap on the summed attenuation of the two cuts. No cap if left out."""
    subarray_elements: int | Any = None
    """`tr38901`: stacked elements that feed one port, steered to the downtilt. Default 1."""
    subarray_spacing_wavelengths: float | Any = None
    """`tr38901`: the distance between stacked elements. Default 0.5."""
    azimuth_deg: Floats | Any = None
    """`tabulated`, `sphere`: rising azimuths over at most 360°. The pattern wraps around."""
    horizontal_db: Floats | Any = None
    """`tabulated`: relative gain at each azimuth, 0 at the peak and negative elsewhere. Left out, 0 dB."""
    zenith_deg: Floats | Any = None
    """`tabulated`, `sphere`: rising zeniths, 0° being up. The pattern holds its end values."""
    vertical_db: Floats | Any = None
    """`tabulated`: relative gain at each zenith, 0 at the peak and negative elsewhere. Left out, 0 dB."""
    length_wavelengths: float | Any = None
    """`dipole`: its whole length, along z; 0 is a short dipole. Default 0.5."""
    azimuth_exponent: float | Any = None
    """`cosine`: m in the power gain cos^m(azimuth) sin^n(zenith), which is 0 behind. Twice that of the field."""
    zenith_exponent: float | Any = None
    """`cosine`: n."""
    samples_dbi: Floats | Any = None
    """`sphere`: the gain, with a row for each zenith and a column for each azimuth. Bilinear in linear power."""


class MsiResult(Result):
    """A vendor's pattern, and what its samples measure."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    pattern: AntennaPattern
    """A `tabulated` pattern, ready to send back."""
    name: str | Any = None
    """From the header."""
    frequency_mhz: float | Any = None
    """From the header."""
    horizontal_beamwidth_deg: float | Any = None
    """Between the 3 dB points; left out if there are none."""
    vertical_beamwidth_deg: float | Any = None
    """Between the 3 dB points; left out if there are none."""
    downtilt_deg: float
    """The angle of least attenuation in the front half. It is already in the samples."""


class Peak(Result):
    """The strongest sample of the file, in the frame of the answer. Of equal ones, it is the nearest to +x."""

    gain_dbi: float
    """Its gain."""
    azimuth_deg: float
    """From +x towards +y, within ±180."""
    zenith_deg: float
    """0 is up and 90 the horizon."""


class PortField(Result):
    """The complex far field of a port, in the array's own frame. Time goes as exp(+iωt)."""

    azimuth_deg: Floats
    """Equal steps round the circle. A closing column, one turn after the first, is allowed."""
    zenith_deg: Floats
    """Equal steps from 0 to 180."""
    theta: Complexes
    """The part along θ, a row for each zenith. abs(theta)² + abs(phi)² is the linear gain."""
    phi: Complexes
    """The part along φ, in the same shape."""


class PatternFileResult(Result):
    """One frequency of an antenna's file."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    format: str
    """Such as `msi`, `cst_text` or `hfss_ffd`."""
    quantity: str
    """What the levels are."""
    frequencies_mhz: Floats
    """All that the file names."""
    frequency_mhz: float | Any = None
    """The one that was read."""
    blocks: int
    """How many sets or ports the file has at that frequency."""
    peak: Peak
    """The strongest sample."""
    pattern: AntennaPattern
    """A `tabulated` or a `sphere` pattern, ready to send back."""
    field: PortField | Any = None
    """If the file has phase: one item for an array's `fields`."""
    name: str | Any = None
    """The antenna's name, if a Planet/MSI file or a row of an Atoll table gives one."""


class Health(Result):
    """The process is alive."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    status: str
    """Always `ok`."""


class Readiness(Result):
    """The service can answer, with or without Redis."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    status: str
    """Always `ok`."""
    redis: str
    """The state of the shared cache."""


class Limits(Result):
    """The limits of one request on this deployment."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
    max_body_bytes: int
    """The size of a request's body."""
    max_nesting: int
    """The depth of objects and lists within each other."""
    max_json_containers: int
    """Objects and lists in a body."""
    max_json_values: int
    """Values of any kind in a body."""
    max_list_length: int
    """Items of any one list, rays among them."""
    max_ports: int
    """Ports of one array, or rows of one matrix."""
    max_aperture_wavelengths: float
    """The longest distance between two elements."""
    max_spectra: int
    """Spectra in a batch."""
    max_users: int
    """Users of RZF or of a cell."""
    max_series_terms: int
    """The paper's N₀."""
    max_coefficients: int
    """Orders of a Fourier series, sent or asked for."""
    max_response_bytes: int
    """The forecast size of the answer."""
    max_memory_bytes: int
    """The forecast working memory, the answer included."""
    max_work_seconds: float
    """The forecast time on one core."""
