"""The objects of a request, as typed dicts. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, Required, TypedDict

from numpy.typing import ArrayLike

from mimocorr.values import Rows, Untyped


class Position(TypedDict, total=False):
    """A point, in the unit that its list names: x is boresight, y is horizontal and z is up."""

    x: float | None
    """Along boresight."""
    y: float | None
    """To the left, seen from behind."""
    z: float | None
    """Upwards."""


class AntennaPattern(TypedDict, total=False):
    """The power pattern of every element, in the array's own frame."""

    type: Required[Literal['isotropic', 'parabolic', 'itu_m2135', 'tr38901', 'tabulated', 'dipole', 'cosine', 'sphere']]
    """Which pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: float | None
    """`parabolic`: the 3 dB width in azimuth. Left out, the pattern is flat in azimuth."""
    vertical_beamwidth_deg: float | None
    """`parabolic`: the 3 dB width in zenith. Left out, the pattern is flat in zenith."""
    downtilt_deg: float | None
    """`parabolic`, `itu_m2135`, `tr38901`: the electrical tilt, positive below the horizon. Default 0."""
    gain_dbi: float | None
    """`parabolic`, `tabulated`, `cosine`: the gain where both cuts are at 0 dB. Default 0."""
    max_attenuation_db: float | None
    """`parabolic`, `tabulated`: the cap on the summed attenuation of the two cuts. No cap if left out."""
    subarray_elements: int | None
    """`tr38901`: stacked elements that feed one port, steered to the downtilt. Default 1."""
    subarray_spacing_wavelengths: float | None
    """`tr38901`: the distance between stacked elements. Default 0.5."""
    azimuth_deg: ArrayLike | None
    """`tabulated`, `sphere`: rising azimuths over at most 360°. The pattern wraps around."""
    horizontal_db: ArrayLike | None
    """`tabulated`: relative gain at each azimuth, 0 at the peak and negative elsewhere. Left out, 0 dB."""
    zenith_deg: ArrayLike | None
    """`tabulated`, `sphere`: rising zeniths, 0° being up. The pattern holds its end values."""
    vertical_db: ArrayLike | None
    """`tabulated`: relative gain at each zenith, 0 at the peak and negative elsewhere. Left out, 0 dB."""
    length_wavelengths: float | None
    """`dipole`: its whole length, along z; 0 is a short dipole. Default 0.5."""
    azimuth_exponent: float | None
    """`cosine`: m in the power gain cos^m(azimuth) sin^n(zenith), which is 0 behind. Twice that of the field."""
    zenith_exponent: float | None
    """`cosine`: n."""
    samples_dbi: Rows | None
    """`sphere`: the gain, with a row for each zenith and a column for each azimuth. Bilinear in linear power."""


class Orientation(TypedDict, total=False):
    """Turns positions and pattern by Rz(bearing) Ry(downtilt) Rx(roll). Spectra stay in the global frame."""

    bearing_deg: float | None
    """About z, from +x towards +y."""
    downtilt_deg: float | None
    """The mechanical tilt, positive below the horizon."""
    roll_deg: float | None
    """About the array's boresight."""


class Polarization(TypedDict, total=False):
    """Ports are numbered by slant first: port = slant index * positions + position."""

    slants_deg: ArrayLike | None
    """One or two slants; 0 is vertical. Needed, unless the array has `fields`."""
    xpr_db: float | None
    """The field's power along θ over its power along φ. Default: the model's with a `cdl` spectrum, otherwise 0."""


class Matrix(TypedDict, total=False):
    """A complex matrix as two lists of rows."""

    real: Required[Rows]
    """Real parts, a list for each row."""
    imag: Rows | None
    """Imaginary parts, of the same shape. Zero if left out of a request; always present in a result."""


class PortField(TypedDict, total=False):
    """The complex far field of a port, in the array's own frame. Time goes as exp(+iωt)."""

    azimuth_deg: Required[ArrayLike]
    """Equal steps round the circle. A closing column, one turn after the first, is allowed."""
    zenith_deg: Required[ArrayLike]
    """Equal steps from 0 to 180."""
    theta: Required[Rows | Matrix | Untyped]
    """The part along θ, a row for each zenith. abs(theta)² + abs(phi)² is the linear gain."""
    phi: Required[Rows | Matrix | Untyped]
    """The part along φ, in the same shape."""


class Coupling(TypedDict, total=False):
    """Mutual coupling of elements such as thin dipoles: one of `impedances_ohm`, `s_parameters` and `model`."""

    impedances_ohm: Rows | Matrix | Untyped | None
    """Z, with a row for each port before `weights`. It must belong to the array's pattern."""
    s_parameters: Rows | Matrix | Untyped | None
    """S, as linear real and imaginary parts."""
    reference_ohm: float | None
    """Of `s_parameters`. Default 50."""
    model: Literal['half_wave_dipoles'] | None
    """Z by the induced EMF, for thin dipoles along the array's z. It needs the `dipole` pattern of length 0.5."""
    load_ohm: float | None
    """The resistance of the load on every port."""
    load_reactance_ohm: float | None
    """Its reactance. -42.515 tunes a half-wave dipole that stands alone."""


class AntennaArray(TypedDict, total=False):
    """Where the elements are, and how each receives."""

    type: Required[Literal['ula', 'upa', 'uca', 'custom']]
    """A line, a panel, a circle, or listed positions. It decides which other fields may be sent."""
    elements: int | None
    """`ula`, `uca`: the number of elements."""
    spacing_wavelengths: float | None
    """`ula`: the distance between neighbours. Default 0.5."""
    axis: Literal['x', 'y', 'z'] | None
    """`ula`: the axis along which the elements lie. Default `y`."""
    rows: int | None
    """`upa`: the number of rows; z grows with the row."""
    columns: int | None
    """`upa`: the number of columns; y grows with the column. Element = row * columns + column."""
    horizontal_spacing_wavelengths: float | None
    """`upa`: the distance between columns. Default 0.5."""
    vertical_spacing_wavelengths: float | None
    """`upa`: the distance between rows. Default 0.5."""
    radius_wavelengths: float | None
    """`uca`: the radius of the circle, which lies in the x-y plane and starts on +x."""
    positions_wavelengths: Iterable[Position | Untyped | ArrayLike] | ArrayLike | None
    """`custom`: the position of each element."""
    pattern: AntennaPattern | Untyped | None
    """The pattern of every element. Isotropic if left out."""
    orientation: Orientation | Untyped | None
    """How the whole array is turned."""
    polarization: Polarization | Untyped | None
    """The slants at each position. Left out, there is one port at each and polarisation is ignored."""
    positions_m: Iterable[Position | Untyped | ArrayLike] | ArrayLike | None
    """`custom`: the position of each element in metres, in place of `positions_wavelengths`."""
    carrier_ghz: float | None
    """`custom`: the frequency that turns `positions_m` into wavelengths."""
    fields: Iterable[PortField | Untyped] | None
    """In place of `pattern` and slants: one for each position, or one for all. With these, a `custom` array may leave
    out its positions, and then has all its ports at the origin."""
    weights: Rows | Matrix | Untyped | None
    """Beams or sub-arrays: a row for each port, and a column for each port that the array has without it. The field of
    port m is the sum of weights[m, n] times the field of n, with no conjugate."""
    coupling: Coupling | Untyped | None
    """Between the elements. `weights` apply after it."""


class AzimuthDistribution(TypedDict, total=False):
    """The distribution of azimuth, which runs from +x towards +y."""

    type: Required[Literal['von_mises', 'gaussian', 'laplacian', 'uniform', 'cosine', 'point', 'tabulated', 'fourier']]
    """Which distribution. It decides which other fields may be sent."""
    mean_deg: float | None
    """The centre of a named distribution; any number, wrapped. Default 0."""
    spread_deg: float | None
    """`gaussian`, `laplacian`: the σ of the shape before it is wrapped or cut. 0 is a point."""
    width_deg: float | None
    """`uniform`: the full width. 0 is a point. Default 360."""
    angles_deg: ArrayLike | None
    """`tabulated`: rising azimuths. The circle is closed if the gap is no wider than the widest step."""
    power: ArrayLike | None
    """`tabulated`: linear power at each angle, joined by straight lines and scaled to integrate to 1."""
    power_db: ArrayLike | None
    """`tabulated`: the same in dB, in place of `power`. The lines are still straight in linear power."""
    a: ArrayLike | None
    """`fourier`: the paper's cosine coefficients from order 0, taken as they are. a[0] is not halved."""
    b: ArrayLike | None
    """`fourier`: the paper's sine coefficients from order 0, so b[0] is 0. Orders not given are 0."""
    kappa: float | None
    """`von_mises`: the concentration; 0 is uniform."""
    exponent: float | None
    """`cosine`: n in cosⁿ, within ±90° of the mean."""


class ZenithDistribution(TypedDict, total=False):
    """The distribution of zenith, which is 0° up and 90° at the horizon. Shapes are cut to 0-180°."""

    type: Required[Literal['laplacian', 'gaussian', 'uniform', 'point', 'tabulated', 'fourier']]
    """Which distribution. It decides which other fields may be sent."""
    mean_deg: float | None
    """The centre of a named distribution. Default 90."""
    spread_deg: float | None
    """`gaussian`, `laplacian`: the σ of the shape before it is wrapped or cut. 0 is a point."""
    width_deg: float | None
    """`uniform`: the full width. 0 is a point. Default 180."""
    angles_deg: ArrayLike | None
    """`tabulated`: rising zeniths. There is no power outside them."""
    power: ArrayLike | None
    """`tabulated`: linear power at each angle, joined by straight lines and scaled to integrate to 1."""
    power_db: ArrayLike | None
    """`tabulated`: the same in dB, in place of `power`. The lines are still straight in linear power."""
    a: ArrayLike | None
    """`fourier`: the paper's cosine coefficients from order 0, taken as they are. a[0] is not halved."""
    b: ArrayLike | None
    """`fourier`: the paper's sine coefficients from order 0, so b[0] is 0. Orders not given are 0."""
    measure: Literal['solid_angle', 'angle'] | None
    """`solid_angle` (default): the density is shape times sin θ, as in the paper. `angle`: the shape itself."""


class Distance(TypedDict, total=False):
    """How far the sources are from the array's centre: fixed, or uniform between two. In wavelengths or in metres."""

    from_wavelengths: float | None
    """The distance, or the least one."""
    to_wavelengths: float | None
    """The largest distance. Left out, the distance is fixed."""
    from_m: float | None
    """In place of `from_wavelengths`."""
    to_m: float | None
    """Goes with `from_m`."""
    carrier_ghz: float | None
    """The frequency that turns metres into wavelengths."""
    spherical_amplitude: bool | None
    """Let the field fall with each element's own distance. Otherwise only its phase changes."""


class Cluster(TypedDict, total=False):
    """One part of a mixture, with independent azimuth and zenith."""

    power: float | None
    """Linear. Default 1. The powers of all clusters are scaled to sum to 1, unless `absolute_power` is set."""
    azimuth: Required[AzimuthDistribution | Untyped]
    """The distribution of azimuth."""
    zenith: ZenithDistribution | Untyped | None
    """The distribution of zenith. Left out, all power is at the horizon."""
    power_db: float | None
    """In place of `power`."""
    distance: Distance | Untyped | None
    """Of its scatterers. Left out, they are in the far field."""


class Ray(TypedDict, total=False):
    """One wave, which is plane unless it has a `distance`."""

    power: float | None
    """Linear. Default 1. The powers of all rays are scaled to sum to 1, unless `absolute_power` is set."""
    azimuth_deg: Required[float]
    """From +x towards +y."""
    zenith_deg: float | None
    """0 is up and 90 the horizon."""
    power_db: float | None
    """In place of `power`."""
    distance: Distance | Untyped | None
    """Of its source. Left out, that is in the far field."""


class VonMisesFisher(TypedDict, total=False):
    """A round cluster on the sphere, with density proportional to exp(kappa v·v₀)."""

    azimuth_deg: Required[float]
    """The azimuth of v₀."""
    zenith_deg: Required[float]
    """The zenith of v₀."""
    kappa: Required[float]
    """The concentration; 0 is isotropic."""


class Cdl(TypedDict, total=False):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    azimuth_mean_deg: float | None
    """The wanted circular mean of azimuth. Default: the model's."""
    azimuth_spread_deg: float | None
    """The wanted circular spread of azimuth. Default: the model's."""
    zenith_mean_deg: float | None
    """The wanted circular mean of zenith. Default: the model's."""
    zenith_spread_deg: float | None
    """The wanted circular spread of zenith. Default: the model's."""
    model: Required[Literal['A', 'B', 'C', 'D', 'E']]
    """Which model. D and E have a line of sight."""
    side: Required[Literal['departure', 'arrival']]
    """Which end's angles."""


class Spectrum(TypedDict, total=False):
    """Exactly one form: `azimuth` (with `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | Untyped | None
    """The distribution of azimuth, independent of zenith."""
    zenith: ZenithDistribution | Untyped | None
    """Goes with `azimuth`. Left out, all power is at the horizon: the 2D model."""
    clusters: Iterable[Cluster | Untyped] | None
    """A mixture."""
    rays: Iterable[Ray | Untyped] | None
    """Plane waves, as from a ray tracer. An empty list, with no other form, is a blocked user."""
    von_mises_fisher: VonMisesFisher | Untyped | None
    """A round cluster on the sphere."""
    cdl: Cdl | Untyped | None
    """A standard 3GPP profile."""
    absolute_power: bool | None
    """Keep the powers of `rays` or `clusters` as they are, path loss included. Default false."""
    distance: Distance | Untyped | None
    """Goes with `azimuth`: how far the scatterers are. Left out, they are in the far field."""


class LinkEnd(TypedDict, total=False):
    """An array, and the spectrum that it sees."""

    array: Required[AntennaArray | Untyped]
    """The antennas."""
    spectrum: Required[Spectrum | Untyped]
    """Where their power comes from."""
    normalize: bool | None
    """Scale R so that its trace is the number of ports."""
    series_terms: int | None
    """The paper's N₀: sum Theorem 1 and cut it there. For a `ula` along y. Left out, the answer is exact."""
    tolerance: float | None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""


class CorrelationRequest(TypedDict, total=False):
    """One or both ends of a link."""

    bs: LinkEnd | Untyped | None
    """The base station."""
    ms: LinkEnd | Untyped | None
    """The mobile station."""
    include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions', 'envelope_correlation']] | None
    """What to return for each end. Default: `matrix`. File routes always hold the matrix alone."""


class Column(TypedDict, total=False):
    """One number of a spectrum, with a value for each result."""

    field: Required[str]
    """Its dotted path in the spectrum, such as `azimuth.mean_deg` or `clusters.1.zenith.spread_deg`."""
    values: Required[ArrayLike]
    """One for each result."""


class BatchRequest(TypedDict, total=False):
    """One array under many spectra: listed in `spectra`, or as one `spectrum` with the numbers that `vary`."""

    array: Required[AntennaArray | Untyped]
    """The antennas."""
    spectra: Iterable[Spectrum | Untyped] | None
    """One for each user."""
    normalize: bool | None
    """Scale each R so that its trace is the number of ports."""
    include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions', 'envelope_correlation']] | None
    """What to return for each spectrum. Default: `matrix`. File routes always hold the matrices alone."""
    spectrum: Spectrum | Untyped | None
    """What all users share, in place of `spectra`. A field that is varied need not stand in it."""
    vary: Iterable[Column | Untyped] | Mapping[str, ArrayLike] | None
    """Goes with `spectrum`. All lists have one length, and result k has value k of each."""
    tolerance: float | None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""


class ScfRequest(TypedDict, total=False):
    """The spatial correlation function of one end."""

    spectrum: Required[Spectrum | Untyped]
    """Where the power comes from."""
    pattern: AntennaPattern | Untyped | None
    """The pattern of both antennas. Isotropic if left out."""
    axis: Literal['x', 'y', 'z'] | None
    """The axis along which they are apart."""
    distances_wavelengths: Required[ArrayLike]
    """How far apart, of either sign."""
    series_terms: int | None
    """The paper's N₀: sum Theorem 1 and cut it there. For the axis y. Left out, the answer is exact."""


class CoefficientsRequest(TypedDict, total=False):
    """The Fourier coefficients of a PAS and a PES."""

    spectrum: Required[Spectrum | Untyped]
    """In the `azimuth` and `zenith` form."""
    pattern: AntennaPattern | Untyped | None
    """A pattern that is the product of its two cuts. Its gain goes into the zenith's coefficients."""
    count: Required[int]
    """How many orders, from 0."""


class ProfilesRequest(TypedDict, total=False):
    """What to plot against angle."""

    array: Required[AntennaArray | Untyped]
    """Its pattern and orientation count. Of `fields`, the mean power over the ports is shown."""
    spectrum: Required[Spectrum | Untyped]
    """Where the power comes from."""
    sphere: bool | None
    """Also return the pattern over the whole sphere."""


class JointCluster(TypedDict, total=False):
    """Paths that leave the base station under one spectrum, and reach the mobile station under another."""

    power: float | None
    """Linear. Default 1. The powers of all clusters are scaled to sum to 1."""
    power_db: float | None
    """In place of `power`."""
    departure: Required[Spectrum | Untyped]
    """At the base station."""
    arrival: Required[Spectrum | Untyped]
    """At the mobile station."""
    delay_ns: float | None
    """Of all its paths."""


class Direction(TypedDict, total=False):
    """A direction in the global frame, pointing away from the array."""

    azimuth_deg: Required[float]
    """From +x towards +y."""
    zenith_deg: float | None
    """0 is up and 90 the horizon."""


class LineOfSight(TypedDict, total=False):
    """A path that does not fade: the mean of the channel."""

    k_factor_db: float | None
    """The Rice factor: its power over that of all clusters, before the patterns. Needed with `clusters` only."""
    departure: Required[Direction | Untyped]
    """At the base station."""
    arrival: Required[Direction | Untyped]
    """At the mobile station."""
    delay_ns: float | None
    """On the same clock as the delays of the clusters."""
    distance: Distance | Untyped | None
    """Between the centres of the two arrays, which makes the wave spherical. It is fixed, so it has no `to_` field."""


class CdlAngles(TypedDict, total=False):
    """The angles at one end of a CDL model, scaled as in clause 7.7.5.1 of 3GPP TR 38.901."""

    azimuth_mean_deg: float | None
    """The wanted circular mean of azimuth. Default: the model's."""
    azimuth_spread_deg: float | None
    """The wanted circular spread of azimuth. Default: the model's."""
    zenith_mean_deg: float | None
    """The wanted circular mean of zenith. Default: the model's."""
    zenith_spread_deg: float | None
    """The wanted circular spread of zenith. Default: the model's."""


class JointCdl(TypedDict, total=False):
    """A clustered delay line model of 3GPP TR 38.901 as a whole. Each row of its table is a cluster."""

    model: Required[Literal['A', 'B', 'C', 'D', 'E']]
    """Which model. D and E have a line of sight."""
    departure: CdlAngles | Untyped | None
    """Moves and scales the angles at the base station."""
    arrival: CdlAngles | Untyped | None
    """Moves and scales the angles at the mobile station."""
    delay_spread_ns: float | None
    """Multiplies the delays of the table. Needed for any lag in frequency."""


class JointLink(TypedDict, total=False):
    """What lies between two arrays: `clusters`, a `line_of_sight` or both; or `cdl`."""

    clusters: Iterable[JointCluster | Untyped] | None
    """Each ties a departure to an arrival."""
    line_of_sight: LineOfSight | Untyped | None
    """Beside `clusters`, or alone for a link that does not fade."""
    cdl: JointCdl | Untyped | None
    """A standard 3GPP model."""
    xpr_db: float | None
    """The cross-polarisation ratio. Default: what the arrays state; else a CDL model's own; else 0."""
    normalize: bool | None
    """Scale the link until the mean power of an entry of H is 1."""


class Preset(TypedDict, total=False):
    """A downlink test matrix of 3GPP TS 36.101 and TS 38.101-4, annex B.2.3."""

    level: Required[Literal['low', 'medium', 'medium_a', 'high']]
    """How strong the correlation is."""
    bs_ports: Required[int]
    """1, 2, 4 or 8; twice that if cross-polarised."""
    ms_ports: Required[int]
    """1, 2, 4 or 8; twice that if cross-polarised."""
    cross_polarized: bool | None
    """Two slants at each element, the first slant's ports first. For `medium` and `high`."""


class DelayProfile(TypedDict, total=False):
    """How the power is spread over delay: a `model`, or lists. Every tap has the link's spatial covariance."""

    model: Literal['tdl_a', 'tdl_b', 'tdl_c', 'tdl_d', 'tdl_e', 'exponential', 'tdla30', 'tdlb100', 'tdlc300', 'epa',
            'eva', 'etu'] | None
    """A standard profile, or `exponential`."""
    delay_spread_ns: float | None
    """Needed by `tdl_a` to `tdl_e` and by `exponential`. The other models have their own."""
    delays_ns: ArrayLike | None
    """The delay of each tap, in place of `model`."""
    powers_db: ArrayLike | None
    """The power of each tap. They are scaled to sum to 1."""


class Motion(TypedDict, total=False):
    """How the mobile station moves: `max_doppler_hz`, or `speed_kmh` with `carrier_ghz`."""

    max_doppler_hz: float | None
    """The Doppler shift of a path from straight ahead."""
    speed_kmh: float | None
    """In place of `max_doppler_hz`."""
    carrier_ghz: float | None
    """Goes with `speed_kmh`."""
    azimuth_deg: float | None
    """Of the direction of motion in the global frame, from +x towards +y."""
    zenith_deg: float | None
    """Of the direction of motion: 0 is up and 90 is level."""


class Lag(TypedDict, total=False):
    """From the channel at (f, t) to the channel at (f + Δf, t + Δt)."""

    frequency_khz: float | None
    """Δf, of either sign."""
    time_us: float | None
    """Δt, of either sign."""


class LinkRequest(TypedDict, total=False):
    """A link: two ends, two arrays with a joint `link`, or a `preset`."""

    bs: LinkEnd | Untyped | None
    """The base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """R_BS, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The mobile station."""
    ms_matrix: Rows | Matrix | Untyped | None
    """R_MS, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The base station's antennas, for a joint `link`."""
    ms_array: AntennaArray | Untyped | None
    """The mobile station's antennas, for a joint `link`."""
    link: JointLink | Untyped | None
    """Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays."""
    mean_matrix: Rows | Matrix | Untyped | None
    """A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a `preset`."""
    delay_profile: DelayProfile | Untyped | None
    """The delays of two ends or a `preset`. Left out, there is one tap at 0."""
    motion: Motion | Untyped | None
    """Of the mobile station. Left out, nothing moves."""
    include: Iterable[Literal['covariance', 'terms']] | None
    """What to return beside the mean. Default: `covariance`. File routes always hold the mean and the covariance."""
    lag: Lag | Untyped | None
    """Gives the mean at (f + Δf, t + Δt), and the covariance of W there with W at (f, t), which is not Hermitian."""


class LinkMonteCarlo(TypedDict, total=False):
    """A simulation of the link beside the formula. The same seed gives the same result."""

    realizations: int | None
    """How many channels to draw."""
    seed: int | None
    """Any 64-bit integer."""
    paths: int | None
    """Draw the paper's parametric channel with this many paths. Left out, Gaussian entries."""


class Simulate(TypedDict, total=False):
    """Draw channels until every rate has a standard error. The same request gives the same result."""

    standard_error_bits: float | None
    """The target for each rate. Half of it takes four times the draws."""
    seed: int | None
    """Any 64-bit integer."""


class MutualInformationRequest(TypedDict, total=False):
    """A link: two ends, two arrays with a joint `link`, or a `preset`."""

    bs: LinkEnd | Untyped | None
    """The base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """R_BS, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The mobile station."""
    ms_matrix: Rows | Matrix | Untyped | None
    """R_MS, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The base station's antennas, for a joint `link`."""
    ms_array: AntennaArray | Untyped | None
    """The mobile station's antennas, for a joint `link`."""
    link: JointLink | Untyped | None
    """Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays."""
    mean_matrix: Rows | Matrix | Untyped | None
    """A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a `preset`."""
    delay_profile: DelayProfile | Untyped | None
    """The delays of two ends or a `preset`. Left out, there is one tap at 0."""
    motion: Motion | Untyped | None
    """Of the mobile station. Left out, nothing moves."""
    snr_db: Required[ArrayLike]
    """Total transmit power over noise, 1/σ², for each point."""
    outage_probabilities: ArrayLike | None
    """Probabilities for which to give the outage rate."""
    power_allocation: Literal['equal', 'waterfilling'] | None
    """Equal power on every port, or water-filling on the statistics."""
    monte_carlo: LinkMonteCarlo | Untyped | None
    """Also simulate."""
    simulate: Simulate | Untyped | None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""


class ChannelsRequest(TypedDict, total=False):
    """Random channels of a link: two ends, two arrays with a joint `link`, or a `preset`."""

    bs: LinkEnd | Untyped | None
    """The base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """R_BS, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The mobile station."""
    ms_matrix: Rows | Matrix | Untyped | None
    """R_MS, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The base station's antennas, for a joint `link`."""
    ms_array: AntennaArray | Untyped | None
    """The mobile station's antennas, for a joint `link`."""
    link: JointLink | Untyped | None
    """Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays."""
    mean_matrix: Rows | Matrix | Untyped | None
    """A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a `preset`."""
    delay_profile: DelayProfile | Untyped | None
    """The delays of two ends or a `preset`. Left out, there is one tap at 0."""
    motion: Motion | Untyped | None
    """Of the mobile station. Left out, nothing moves."""
    realizations: Required[int]
    """How many channels to draw."""
    seed: int | None
    """Any 64-bit integer. The same seed gives the same channels."""
    paths: int | None
    """Draw the paper's parametric channel with this many paths. Left out, Gaussian entries."""


class TimeFrequencyRequest(TypedDict, total=False):
    """A grid of subcarriers and symbols, and a link in any form. With no link, each end has one port."""

    bs: LinkEnd | Untyped | None
    """The base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """R_BS, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The mobile station."""
    ms_matrix: Rows | Matrix | Untyped | None
    """R_MS, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The base station's antennas, for a joint `link`."""
    ms_array: AntennaArray | Untyped | None
    """The mobile station's antennas, for a joint `link`."""
    link: JointLink | Untyped | None
    """Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays."""
    mean_matrix: Rows | Matrix | Untyped | None
    """A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a `preset`."""
    delay_profile: DelayProfile | Untyped | None
    """The delays of two ends or a `preset`. Left out, there is one tap at 0."""
    motion: Motion | Untyped | None
    """Of the mobile station. Left out, nothing moves."""
    subcarriers: int | None
    """How many lags in frequency, from 0."""
    subcarrier_spacing_khz: float | None
    """Needed for more than one subcarrier."""
    symbols: int | None
    """How many lags in time, from 0."""
    symbol_period_us: float | None
    """With the cyclic prefix. Needed for more than one symbol."""
    include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint', 'space']] | None
    """What to return beside the two vectors. File routes always hold the matrices of frequency, time and space."""


class DirectRay(TypedDict, total=False):
    """A path that does not fade. Its phase is new in each draw, and unknown to the base station."""

    k_factor_db: Required[float]
    """The Rice factor: its power over that of the spectrum, before the pattern."""
    azimuth_deg: Required[float]
    """From +x towards +y."""
    zenith_deg: float | None
    """0 is up and 90 the horizon."""


class RzfUser(TypedDict, total=False):
    """A user with one antenna."""

    spectrum: Spectrum | Untyped | None
    """What the base station's array sees of this user."""
    matrix: Rows | Matrix | Untyped | None
    """The user's R, in place of `spectrum`. It is never normalised."""
    snr_db: Required[float]
    """The paper's ϱ: the channel's gain, with total power and noise both 1."""
    power: float | None
    """The user's weight in the precoder. Only ratios matter."""
    csi_error: float | None
    """τ: 0 is perfect knowledge of the channel and 1 is none."""
    line_of_sight: DirectRay | Untyped | None
    """A direct ray beside `spectrum`. `simulate` and `monte_carlo` keep it steady; to the formula it fades."""


class MonteCarlo(TypedDict, total=False):
    """A simulation beside the formula. The same seed gives the same result."""

    realizations: int | None
    """How many channels to draw."""
    seed: int | None
    """Any 64-bit integer."""


class RzfRequest(TypedDict, total=False):
    """Users served at once by regularised zero forcing."""

    array: AntennaArray | Untyped | None
    """The base station's antennas; needed if any user has a spectrum."""
    users: Required[Iterable[RzfUser | Untyped]]
    """The users."""
    normalize: bool | None
    """Scale each R that comes from a spectrum so that its trace is the number of ports."""
    regularization: float | None
    """ζ. Default: users over ports."""
    optimize_regularization: bool | None
    """Choose the ζ of the highest sum rate, in place of `regularization`."""
    monte_carlo: MonteCarlo | Untyped | None
    """Also simulate."""
    tolerance: float | None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""
    simulate: Simulate | Untyped | None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""


class CellUser(TypedDict, total=False):
    """A user on the ground plan, with the base station at the origin."""

    x_m: Required[float]
    """Along +x."""
    y_m: Required[float]
    """Along +y."""
    height_m: float | None
    """Above the ground."""
    indoor: bool | None
    """Whether it is inside a building. Only a `scenario` has buildings."""


class Drop(TypedDict, total=False):
    """Users at 1.5 m, spread evenly over the area of a sector that is centred on +x."""

    users: Required[int]
    """How many."""
    min_radius_m: Required[float]
    """The inner radius."""
    max_radius_m: Required[float]
    """The outer radius."""
    sector_deg: float | None
    """The full width of the sector."""
    seed: int | None
    """Any 64-bit integer. The same seed gives the same users."""


class CellRequest(TypedDict, total=False):
    """One base station serving its users by regularised zero forcing, at each of some downtilts."""

    array: Required[AntennaArray | Untyped]
    """The base station's antennas. The antenna gain is the pattern's."""
    spectrum: Required[Spectrum | Untyped]
    """For a user at azimuth 0°, zenith 90°. Each mean moves with the user; a `cdl` mean left out is the user's."""
    downtilts_deg: ArrayLike | None
    """Each replaces the `downtilt_deg` that `tilt` chooses. Default: the array's own."""
    bs_height_m: float | None
    """Default: 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`; or a scenario's own."""
    carrier_ghz: float | None
    """The carrier frequency."""
    tx_power_dbm: float | None
    """The total transmit power."""
    noise_dbm: float | None
    """The noise power at a user."""
    shadow_fading_db: float | None
    """A fixed loss for every user."""
    path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma'] | None
    """The path-loss model."""
    line_of_sight: bool | None
    """Which of the model's two formulas."""
    regularization: float | None
    """ζ. Default: the users of a base station or sector over its ports."""
    monte_carlo: MonteCarlo | Untyped | None
    """Also simulate."""
    tilt: Literal['electrical', 'mechanical'] | None
    """Which downtilt is swept: the pattern's, or the orientation's, which turns any pattern."""
    tolerance: float | None
    """The error allowed in an entry of R, over its mean power. Default 1e-6, but 1e-3 for a `tabulated` or `sphere`
    pattern or for `fields`, which leaves the rates good to 0.01 bit."""
    simulate: Simulate | Untyped | None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""
    users: Iterable[CellUser | Untyped] | None
    """Where the users are."""
    drop: Drop | Untyped | None
    """Random users, in place of `users`."""


class SectorLink(TypedDict, total=False):
    """The channel from one sector to a user."""

    sector: Required[int]
    """Sectors count from 0."""
    spectrum: Spectrum | Untyped | None
    """What that sector's array sees of the user, in the sector's own frame."""
    matrix: Rows | Matrix | Untyped | None
    """R, in place of `spectrum`. It is never normalised."""
    snr_db: Required[float]
    """The link's gain, with the sector's total power and the noise both 1."""
    line_of_sight: DirectRay | Untyped | None
    """A direct ray beside `spectrum`. `simulate` and `monte_carlo` keep it steady; to the formula it fades."""


class MulticellUser(TypedDict, total=False):
    """A user with one antenna."""

    sector: Required[int]
    """The sector that serves the user."""
    pilot: int | None
    """Default: the user's place among its sector's users, from 0."""
    power: float | None
    """The user's weight in its sector. Only ratios matter."""
    csi_error: float | None
    """τ, without pilots: 0 is perfect knowledge of the channel and 1 is none."""
    links: Required[Iterable[SectorLink | Untyped]]
    """From the serving sector and from any others. One that is left out is zero."""


class MulticellRequest(TypedDict, total=False):
    """Users of many sectors, with every link given."""

    pilot_gain_db: float | None
    """Channels are MMSE estimates from shared pilots, heard at this gain: pilot length times uplink power, over a
    sector's power. Left out, `csi_error` applies."""
    precoder: Literal['rzf', 'mr'] | None
    """Regularised zero forcing, or maximum ratio: the estimate itself."""
    beam_scaling: Literal['per_user', 'total'] | None
    """`per_user`: each beam's mean power is its user's share. `total`: a sector's beams are scaled together."""
    array: AntennaArray | Untyped | None
    """The antennas of every sector; needed if any link has a spectrum."""
    users: Required[Iterable[MulticellUser | Untyped]]
    """The users."""
    normalize: bool | None
    """Scale each R that comes from a spectrum so that its trace is the number of ports."""
    regularization: float | None
    """ζ. Default: each sector's users over ports. `mr` ignores it."""
    monte_carlo: MonteCarlo | Untyped | None
    """Also simulate."""
    tolerance: float | None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""
    simulate: Simulate | Untyped | None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""


class Hexagonal(TypedDict, total=False):
    """Sites on a hexagonal grid about the origin."""

    rings: Required[int]
    """Around the central site: 1 gives 7 sites, and 2 gives 19."""
    site_distance_m: Required[float]
    """Between neighbours."""
    sectors: int | None
    """At each site, at equal steps of bearing from 0."""
    wrap_around: bool | None
    """Each link uses the nearest of a site and its six images, so that no site is at the edge."""


class Sector(TypedDict, total=False):
    """One array on a mast."""

    x_m: Required[float]
    """Along +x."""
    y_m: Required[float]
    """Along +y."""
    bearing_deg: float | None
    """From +x towards +y. It adds to the array's own."""
    height_m: float | None
    """Default: `bs_height_m`."""
    downtilt_deg: float | None
    """Holds through the sweep. Left out, the sector follows the sweep."""
    tx_power_dbm: float | None
    """Default: the network's."""


class GroundUser(TypedDict, total=False):
    """A user on the ground plan."""

    x_m: Required[float]
    """Along +x."""
    y_m: Required[float]
    """Along +y."""
    height_m: float | None
    """Above the ground."""
    indoor: bool | None
    """Whether it is inside a building. Only a `scenario` has buildings."""


class NetworkDrop(TypedDict, total=False):
    """Users spread evenly over the sites' hexagons, an office, or, with `sectors`, over a disc about the origin. They
    are at 1.5 m, unless a scenario puts them on floors."""

    users: Required[int]
    """How many in all."""
    min_distance_m: float | None
    """From any mast. Default: 35, or a scenario's own."""
    radius_m: float | None
    """Of the disc. Goes with `sectors`."""
    seed: int | None
    """Any 64-bit integer. The same seed gives the same users."""


class Scenario(TypedDict, total=False):
    """A scenario of 3GPP TR 38.901. It gives each link its state, its losses, and its clusters of rays."""

    type: Required[Literal['uma', 'umi', 'rma', 'indoor_open', 'indoor_mixed']]
    """Urban macro, urban micro, rural macro, or an open or mixed office."""
    release: int | None
    """Default 16. Or 19, which has much narrower spreads at the mast."""
    indoor_share: float | None
    """Of the users of a `drop`. Default: 0.8, but 0.5 in `rma`. Not in an office."""
    penetration: Literal['low', 'high', 'mixed', 'legacy'] | None
    """The loss of buildings; with `mixed`, each user's is low or high. Default: `mixed`, but `rma` has only `low`."""
    line_of_sight: Literal['drawn', 'always', 'never'] | None
    """The state outside the building. Default `drawn`."""
    small_scale: bool | None
    """If false, a link is one ray along the direct path, as in 3GPP's large-scale calibration. Default true."""
    seed: int | None
    """Any 64-bit integer. With the places of a site and a user, it decides their link. Default 0."""


class NetworkRequest(TypedDict, total=False):
    """Many sectors at each of some downtilts. A user is served by the sector from which it gets most power."""

    array: Required[AntennaArray | Untyped]
    """The base station's antennas. The antenna gain is the pattern's."""
    spectrum: Spectrum | Untyped | None
    """Needed without a `scenario`. For a user at azimuth 0°, zenith 90°. Each mean moves with the user; a `cdl` mean
    left out is the user's."""
    downtilts_deg: ArrayLike | None
    """Each replaces the `downtilt_deg` that `tilt` chooses. Default: the array's own."""
    bs_height_m: float | None
    """Default: 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`; or a scenario's own."""
    carrier_ghz: float | None
    """The carrier frequency."""
    tx_power_dbm: float | None
    """The total transmit power."""
    noise_dbm: float | None
    """The noise power at a user."""
    shadow_fading_db: float | None
    """A fixed loss for every user. Default: 6, but 0 with a `scenario`."""
    path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma'] | None
    """The path-loss model."""
    line_of_sight: bool | None
    """Which of the model's two formulas."""
    regularization: float | None
    """ζ. Default: the users of a base station or sector over its ports."""
    monte_carlo: MonteCarlo | Untyped | None
    """Also simulate."""
    tilt: Literal['electrical', 'mechanical'] | None
    """Which downtilt is swept: the pattern's, or the orientation's, which turns any pattern."""
    tolerance: float | None
    """The error allowed in an entry of R, over its mean power. Default 1e-6, but 1e-3 for a `tabulated` or `sphere`
    pattern or for `fields`, which leaves the rates good to 0.01 bit."""
    simulate: Simulate | Untyped | None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""
    pilot_gain_db: float | None
    """Channels are MMSE estimates from shared pilots, heard at this gain: pilot length times uplink power, over a
    sector's power. Left out, `csi_error` applies."""
    precoder: Literal['rzf', 'mr'] | None
    """Regularised zero forcing, or maximum ratio: the estimate itself."""
    beam_scaling: Literal['per_user', 'total'] | None
    """`per_user`: each beam's mean power is its user's share. `total`: a sector's beams are scaled together."""
    hexagonal: Hexagonal | Untyped | None
    """A regular layout. Default with a `scenario`: its own."""
    sectors: Iterable[Sector | Untyped] | None
    """Your own layout, in place of `hexagonal`. It has no wrap-around."""
    users: Iterable[GroundUser | Untyped] | None
    """Where the users are."""
    drop: NetworkDrop | Untyped | None
    """Random users, in place of `users`."""
    csi_error: float | None
    """τ of every user, without pilots: 0 is perfect knowledge of the channel and 1 is none."""
    shadowing_std_db: float | None
    """Of log-normal shadowing: one draw for each site and user, the same at every downtilt."""
    shadowing_seed: int | None
    """Any 64-bit integer."""
    scenario: Scenario | Untyped | None
    """In place of `spectrum`, `path_loss`, `line_of_sight` and the shadowing. It also has a layout of its own."""


class ScenarioRequest(TypedDict, total=False):
    """A drop of a scenario of 3GPP TR 38.901, for your own simulator."""

    scenario: Required[Scenario | Untyped]
    """Which scenario."""
    hexagonal: Hexagonal | Untyped | None
    """A regular layout. Default: the scenario's own."""
    sectors: Iterable[Sector | Untyped] | None
    """Your own layout, in place of `hexagonal`. A sector's downtilt is electrical, or mechanical if the pattern has no
    tilt to steer."""
    users: Iterable[GroundUser | Untyped] | None
    """Where the users are."""
    drop: NetworkDrop | Untyped | None
    """Random users, in place of `users`."""
    carrier_ghz: float | None
    """The carrier frequency."""
    bs_height_m: float | None
    """Default: the scenario's own."""
    tx_power_dbm: float | None
    """The total transmit power of a sector."""
    noise_dbm: float | None
    """The noise power at a user."""
    array: AntennaArray | Untyped | None
    """The antennas of every sector. Default: one isotropic port."""
    ms_array: AntennaArray | Untyped | None
    """The antennas of every user, in the global frame. The files then hold R_MS; it changes nothing else."""
    strongest: int | None
    """How many sectors to list for each user."""
    include: Iterable[Literal['clusters']] | None
    """With `clusters`, each link has its `link`. File routes ignore it."""
