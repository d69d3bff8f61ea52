"""This module has the objects of a request, as typed dicts. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, Required, TypedDict

from numpy.typing import ArrayLike

from mimocorr.values import Rows, Untyped


class Position(TypedDict, total=False):
    """A point in space, in the unit that the name of its list gives. x is boresight, y is horizontal and z is up."""

    x: float | None
    """The coordinate along boresight. Default 0."""
    y: float | None
    """The horizontal coordinate, which is positive to the left as seen from behind the array. Default 0."""
    z: float | None
    """The vertical coordinate, which is positive upwards. Default 0."""


class AntennaPattern(TypedDict, total=False):
    """The power pattern of every element, in the array's own frame."""

    type: Required[Literal['isotropic', 'parabolic', 'itu_m2135', 'tr38901', 'tabulated', 'dipole', 'cosine', 'sphere']]
    """The type of the pattern. It decides which other fields may be sent."""
    horizontal_beamwidth_deg: float | None
    """The 3 dB beamwidth in azimuth of a `parabolic` pattern, in degrees. If it is left out, the pattern is flat in
    azimuth."""
    vertical_beamwidth_deg: float | None
    """The 3 dB beamwidth in zenith of a `parabolic` pattern, in degrees. If it is left out, the pattern is flat in
    zenith."""
    downtilt_deg: float | None
    """The electrical downtilt of a `parabolic`, `itu_m2135` or `tr38901` pattern, in degrees. It is positive below the
    horizon. Default 0."""
    gain_dbi: float | None
    """The gain in dBi of a `parabolic`, `tabulated` or `cosine` pattern, where both of its cuts are at 0 dB. Default
    0."""
    max_attenuation_db: float | None
    """The cap in dB on the summed attenuation of the two cuts of a `parabolic` or `tabulated` pattern. By default there
    is no cap."""
    subarray_elements: int | None
    """The number of vertically stacked `tr38901` elements that feed one port. They are steered to the downtilt. Default
    1."""
    subarray_spacing_wavelengths: float | None
    """The distance between the stacked elements of a `tr38901` pattern, in wavelengths. Default 0.5."""
    azimuth_deg: ArrayLike | None
    """The azimuths of a `tabulated` or `sphere` pattern in degrees, in increasing order over at most 360°. The pattern
    wraps around."""
    horizontal_db: ArrayLike | None
    """The horizontal cut of a `tabulated` pattern: the relative gain in dB at each of `azimuth_deg`, which is 0 at the
    peak and negative elsewhere. The default is 0 dB everywhere."""
    zenith_deg: ArrayLike | None
    """The zenith angles of a `tabulated` or `sphere` pattern in degrees, in increasing order, where 0 is straight up.
    Outside their range the pattern keeps its first or last value."""
    vertical_db: ArrayLike | None
    """The vertical cut of a `tabulated` pattern: the relative gain in dB at each of `zenith_deg`, which is 0 at the
    peak and negative elsewhere. The default is 0 dB everywhere."""
    length_wavelengths: float | None
    """The whole length of a `dipole` along z, in wavelengths. A value of 0 gives a short dipole. Default 0.5."""
    azimuth_exponent: float | None
    """The exponent m that a `cosine` pattern requires. The power gain is cos^m(azimuth) sin^n(zenith) in front, and 0
    behind. It is twice the exponent of the field."""
    zenith_exponent: float | None
    """The exponent n that a `cosine` pattern requires, in the power gain cos^m(azimuth) sin^n(zenith). It is twice the
    exponent of the field."""
    samples_dbi: Rows | None
    """The gains in dBi that a `sphere` pattern requires, with a row for each zenith angle and a column for each
    azimuth. They are interpolated bilinearly in linear power."""


class Orientation(TypedDict, total=False):
    """The rotation Rz(bearing) Ry(downtilt) Rx(roll) of an array's positions and pattern. Spectra stay in the global
    frame."""

    bearing_deg: float | None
    """The rotation about the z axis, in degrees from +x towards +y. Default 0."""
    downtilt_deg: float | None
    """The mechanical downtilt in degrees, which is positive below the horizon. Default 0."""
    roll_deg: float | None
    """The rotation about the array's boresight, in degrees. Default 0."""


class Polarization(TypedDict, total=False):
    """The polarisation of the ports. They are numbered by slant first: port = slant index * positions + position."""

    slants_deg: ArrayLike | None
    """The one or two slant angles at each position, in degrees, where 0 is vertical. They are required unless the array
    has `fields`."""
    xpr_db: float | None
    """The cross-polarisation ratio (XPR) in dB: the power of the incident field along θ, divided by its power along φ.
    The default is the model's value with a `cdl` spectrum, and otherwise 0."""


class Matrix(TypedDict, total=False):
    """A complex matrix, as two lists of rows."""

    real: Required[Rows]
    """The real parts, as one list for each row."""
    imag: Rows | None
    """The imaginary parts, in the same shape as `real`. In a request the default is zero. A result always has them."""


class PortField(TypedDict, total=False):
    """The complex far field of a port, in the array's own frame. The time dependence is exp(+iωt)."""

    azimuth_deg: Required[ArrayLike]
    """The azimuths in degrees, in equal steps around the whole circle. The last may repeat the first, 360° later."""
    zenith_deg: Required[ArrayLike]
    """The zenith angles in degrees, in equal steps from 0 to 180."""
    theta: Required[Rows | Matrix | Untyped]
    """The θ component of the field, with a row for each zenith angle and a column for each azimuth. abs(theta)² +
    abs(phi)² is the linear gain."""
    phi: Required[Rows | Matrix | Untyped]
    """The φ component of the field, with the same shape and scale as `theta`."""


class Coupling(TypedDict, total=False):
    """The mutual coupling between elements such as thin dipoles. Send exactly one of `impedances_ohm`, `s_parameters`
    and `model`."""

    impedances_ohm: Rows | Matrix | Untyped | None
    """The impedance matrix Z in ohms, with a row and a column for each port before `weights`. It must belong to the
    same antenna as the array's pattern."""
    s_parameters: Rows | Matrix | Untyped | None
    """The scattering matrix S, as linear real and imaginary parts, with a row and a column for each port before
    `weights`."""
    reference_ohm: float | None
    """The reference impedance of `s_parameters`, in ohms. Default 50."""
    model: Literal['half_wave_dipoles'] | None
    """A built-in model that gives Z by the induced EMF method, for thin half-wave dipoles along the array's z axis. It
    needs the `dipole` pattern of length 0.5."""
    load_ohm: float | None
    """The resistance of the load on every port, in ohms. Default 50."""
    load_reactance_ohm: float | None
    """The reactance of the load on every port, in ohms. Default 0. A value of -42.515 tunes an isolated half-wave
    dipole."""


class AntennaArray(TypedDict, total=False):
    """An antenna array: the positions of its elements, and their pattern, polarisation and coupling."""

    type: Required[Literal['ula', 'upa', 'uca', 'custom']]
    """The geometry: a uniform linear, planar or circular array, or a `custom` list of positions. It decides which other
    fields may be sent."""
    elements: int | None
    """The number of elements. A `ula` and a `uca` require it."""
    spacing_wavelengths: float | None
    """The distance between neighbouring elements of a `ula`, in wavelengths. Default 0.5."""
    axis: Literal['x', 'y', 'z'] | None
    """The axis along which the elements of a `ula` lie. Default `y`."""
    rows: int | None
    """The number of rows, which a `upa` requires. z grows with the row index."""
    columns: int | None
    """The number of columns, which a `upa` requires. y grows with the column index, and the index of an element is row
    * columns + column."""
    horizontal_spacing_wavelengths: float | None
    """The distance between the columns of a `upa`, in wavelengths. Default 0.5."""
    vertical_spacing_wavelengths: float | None
    """The distance between the rows of a `upa`, in wavelengths. Default 0.5."""
    radius_wavelengths: float | None
    """The radius in wavelengths, which a `uca` requires. The circle lies in the x-y plane, and its first element is on
    +x."""
    positions_wavelengths: Iterable[Position | Untyped | ArrayLike] | ArrayLike | None
    """The position of each element of a `custom` array, in wavelengths."""
    pattern: AntennaPattern | Untyped | None
    """The power pattern of every element. The default is isotropic."""
    orientation: Orientation | Untyped | None
    """The rotation of the whole array. By default its boresight is along +x."""
    polarization: Polarization | Untyped | None
    """The polarisation slants at each position. If it is left out, each position has one port and polarisation is
    ignored."""
    positions_m: Iterable[Position | Untyped | ArrayLike] | ArrayLike | None
    """The position of each element of a `custom` array in metres, in place of `positions_wavelengths`."""
    carrier_ghz: float | None
    """The carrier frequency in GHz, which converts `positions_m` to wavelengths. It is required with that field."""
    fields: Iterable[PortField | Untyped] | None
    """The complex far fields of the ports, in place of `pattern` and slants. Send one for each position, or one for
    all. A `custom` array with fields may leave out its positions, and then has all its ports at the origin."""
    weights: Rows | Matrix | Untyped | None
    """The weights that form beams or sub-arrays, with a row for each new port and a column for each port that the array
    has without weights. The field of port m is the sum over n of weights[m, n] times the field of port n, with no
    conjugate. By default there are none."""
    coupling: Coupling | Untyped | None
    """The mutual coupling between the elements, which applies before `weights`. By default there is none."""


class AzimuthDistribution(TypedDict, total=False):
    """The distribution of power over azimuth, which runs from +x towards +y."""

    type: Required[Literal['von_mises', 'gaussian', 'laplacian', 'uniform', 'cosine', 'point', 'tabulated', 'fourier']]
    """The type of the distribution. It decides which other fields may be sent."""
    mean_deg: float | None
    """The mean azimuth in degrees, for any type but `tabulated` and `fourier`. Any number is wrapped onto the circle.
    Default 0."""
    spread_deg: float | None
    """The standard deviation σ in degrees, before the shape is wrapped or truncated. A `gaussian` and a `laplacian`
    require it. A value of 0 gives a point."""
    width_deg: float | None
    """The full width of a `uniform` distribution, in degrees. A value of 0 gives a point. Default 360."""
    angles_deg: ArrayLike | None
    """The azimuths of a `tabulated` distribution in degrees, in increasing order. The last is joined to the first if
    the gap between them is no wider than the widest step."""
    power: ArrayLike | None
    """The linear power at each angle of a `tabulated` distribution. The samples are joined by straight lines, and
    scaled so that they integrate to 1."""
    power_db: ArrayLike | None
    """The power in dB at each angle of a `tabulated` distribution, in place of `power`. The interpolation is still
    linear in power."""
    a: ArrayLike | None
    """The paper's cosine coefficients from order 0, which a `fourier` distribution requires. They are not rescaled, and
    a[0] is not halved."""
    b: ArrayLike | None
    """The paper's sine coefficients of a `fourier` distribution from order 0, so b[0] is 0. Orders that are not given
    are 0."""
    kappa: float | None
    """The concentration κ, which a `von_mises` distribution requires. A value of 0 gives a uniform distribution."""
    exponent: float | None
    """The exponent n, which a `cosine` distribution requires. The density is proportional to cosⁿ of the offset from
    the mean, within ±90°."""


class ZenithDistribution(TypedDict, total=False):
    """The distribution of power over the zenith angle, which is 0° straight up and 90° at the horizon. Every shape is
    truncated to the range from 0° to 180°."""

    type: Required[Literal['laplacian', 'gaussian', 'uniform', 'point', 'tabulated', 'fourier']]
    """The type of the distribution. It decides which other fields may be sent."""
    mean_deg: float | None
    """The centre of the shape as a zenith angle in degrees, for any type but `tabulated` and `fourier`. Default 90."""
    spread_deg: float | None
    """The standard deviation σ in degrees, before the shape is wrapped or truncated. A `gaussian` and a `laplacian`
    require it. A value of 0 gives a point."""
    width_deg: float | None
    """The full width of a `uniform` distribution, in degrees. A value of 0 gives a point. Default 180."""
    angles_deg: ArrayLike | None
    """The zenith angles of a `tabulated` distribution in degrees, in increasing order. There is no power outside their
    range."""
    power: ArrayLike | None
    """The linear power at each angle of a `tabulated` distribution. The samples are joined by straight lines, and
    scaled so that they integrate to 1."""
    power_db: ArrayLike | None
    """The power in dB at each angle of a `tabulated` distribution, in place of `power`. The interpolation is still
    linear in power."""
    a: ArrayLike | None
    """The paper's cosine coefficients from order 0, which a `fourier` distribution requires. They are not rescaled, and
    a[0] is not halved."""
    b: ArrayLike | None
    """The paper's sine coefficients of a `fourier` distribution from order 0, so b[0] is 0. Orders that are not given
    are 0."""
    measure: Literal['solid_angle', 'angle'] | None
    """The measure that the shape refers to. With `solid_angle` (the default), the density of θ is the shape times sin
    θ, as in the paper. With `angle`, it is the shape itself."""


class Distance(TypedDict, total=False):
    """The distance from the array's centre to sources in its near field. It is either fixed or uniformly distributed
    between two values, and is given in wavelengths or in metres."""

    from_wavelengths: float | None
    """The distance in wavelengths. With `to_wavelengths`, it is the smallest distance."""
    to_wavelengths: float | None
    """The largest distance, in wavelengths. If it is left out, the distance is fixed."""
    from_m: float | None
    """The distance in metres, in place of `from_wavelengths`. With `to_m`, it is the smallest distance."""
    to_m: float | None
    """The largest distance in metres, which goes with `from_m`. If it is left out, the distance is fixed."""
    carrier_ghz: float | None
    """The carrier frequency in GHz, which converts metres to wavelengths. It is required with `from_m`."""
    spherical_amplitude: bool | None
    """Whether the amplitude at each element decreases with its own distance from the source. Default false, so that
    only the phase depends on that distance."""


class Cluster(TypedDict, total=False):
    """One cluster of a mixture. Its azimuth and its zenith angle are independent."""

    power: float | None
    """The linear power of the cluster. Default 1. The powers of all clusters are scaled to sum to 1, unless
    `absolute_power` is set."""
    azimuth: Required[AzimuthDistribution | Untyped]
    """The distribution of the cluster's power over azimuth."""
    zenith: ZenithDistribution | Untyped | None
    """The distribution of the cluster's power over the zenith angle. By default all power is at the horizon."""
    power_db: float | None
    """The power of the cluster in dB, in place of the linear `power`."""
    distance: Distance | Untyped | None
    """The distance of the cluster's scatterers from the array. By default they are in the far field."""


class Ray(TypedDict, total=False):
    """One ray, which is a plane wave unless it has a `distance`."""

    power: float | None
    """The linear power of the ray. Default 1. The powers of all rays are scaled to sum to 1, unless `absolute_power` is
    set."""
    azimuth_deg: Required[float]
    """The azimuth of the ray, in degrees from +x towards +y."""
    zenith_deg: float | None
    """The zenith angle of the ray, in degrees: 0 is straight up and 90 is the horizon. Default 90."""
    power_db: float | None
    """The power of the ray in dB, in place of the linear `power`."""
    distance: Distance | Untyped | None
    """The distance of the ray's source from the array. By default it is in the far field."""


class VonMisesFisher(TypedDict, total=False):
    """A circular cluster on the sphere. Its density in the direction v is proportional to exp(kappa v·v₀)."""

    azimuth_deg: Required[float]
    """The azimuth of the mean direction v₀, in degrees from +x towards +y."""
    zenith_deg: Required[float]
    """The zenith angle of the mean direction v₀, in degrees: 0 is straight up and 90 is the horizon."""
    kappa: Required[float]
    """The concentration κ. A value of 0 gives an isotropic spectrum."""


class Cdl(TypedDict, total=False):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    azimuth_mean_deg: float | None
    """The wanted circular mean of the azimuth, in degrees. The default is the model's own."""
    azimuth_spread_deg: float | None
    """The wanted circular spread of the azimuth, in degrees. The default is the model's own."""
    zenith_mean_deg: float | None
    """The wanted circular mean of the zenith angle, in degrees. The default is the model's own."""
    zenith_spread_deg: float | None
    """The wanted circular spread of the zenith angle, in degrees. The default is the model's own."""
    model: Required[Literal['A', 'B', 'C', 'D', 'E']]
    """The letter of the CDL model. D and E have a line-of-sight component."""
    side: Required[Literal['departure', 'arrival']]
    """The end of the link whose angles are used: `departure` is the base station, and `arrival` is the mobile
    station."""


class Spectrum(TypedDict, total=False):
    """An angular power spectrum, before any antenna pattern. Send exactly one form: `azimuth` (with an optional
    `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | Untyped | None
    """The distribution of power over azimuth, which is independent of the zenith angle."""
    zenith: ZenithDistribution | Untyped | None
    """The distribution of power over the zenith angle, which goes with `azimuth`. By default all power is at the
    horizon, which is the 2D model."""
    clusters: Iterable[Cluster | Untyped] | None
    """The clusters of a mixture, each with its own power and distributions."""
    rays: Iterable[Ray | Untyped] | None
    """The discrete rays of the spectrum, as a ray tracer gives them. An empty list with no other form is a blocked
    user, who receives no power."""
    von_mises_fisher: VonMisesFisher | Untyped | None
    """A von Mises-Fisher distribution, which is one circular cluster on the sphere."""
    cdl: Cdl | Untyped | None
    """One end of a clustered delay line (CDL) model of 3GPP."""
    absolute_power: bool | None
    """Whether to keep the powers of `rays` or `clusters` as they are, so that they can include the path loss. Default
    false, which scales them to sum to 1."""
    distance: Distance | Untyped | None
    """The distance of the scatterers from the array, which goes with `azimuth`. By default they are in the far
    field."""


class LinkEnd(TypedDict, total=False):
    """One end of a link: an antenna array, and the angular power spectrum that it sees."""

    array: Required[AntennaArray | Untyped]
    """The antenna array at this end."""
    spectrum: Required[Spectrum | Untyped]
    """The angular power spectrum at this end, before the antenna pattern."""
    normalize: bool | None
    """Whether to scale R so that its trace is the number of ports. Default false."""
    series_terms: int | None
    """The order N₀ at which to truncate the series of the paper's Theorem 1. It needs a `ula` along y. If it is left
    out, the answer is exact."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""


class Factor(TypedDict, total=False):
    """A request for a factor F of each correlation matrix R, so that h = F w is a channel for a vector w of independent
    CN(0, 1) entries. The columns of F are the leading eigenvectors of R, each times the square root of its
    eigenvalue."""

    rank: int | None
    """The number of columns of F. The default is the number of ports, which gives F Fᴴ = R. A higher rank counts as
    that number."""


class CorrelationRequest(TypedDict, total=False):
    """A request for the correlation matrix at one or both ends of a link."""

    bs: LinkEnd | Untyped | None
    """The array and the spectrum of the base station. Send `bs`, `ms` or both."""
    ms: LinkEnd | Untyped | None
    """The array and the spectrum of the mobile station. Send `bs`, `ms` or both."""
    include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions', 'envelope_correlation']] | None
    """The outputs to return for each end. The default is `matrix`, or none with `factor`. A file ignores it."""
    factor: Factor | Untyped | None
    """This asks for a factor F of each R. A file then holds F_BS and F_MS in place of R_BS and R_MS."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""


class Column(TypedDict, total=False):
    """One number of a spectrum that varies across a batch, with its value for each result."""

    field: Required[str]
    """The dotted path of the number in the spectrum, such as `azimuth.mean_deg` or `clusters.1.zenith.spread_deg`."""
    values: Required[ArrayLike]
    """The value of the number for each result, in the unit of its field."""


class BatchRequest(TypedDict, total=False):
    """A request for the correlation of one array under many spectra. List them in `spectra`, or send one `spectrum` and
    the numbers that `vary`."""

    array: Required[AntennaArray | Untyped]
    """The antenna array, which is the same for every spectrum."""
    spectra: Iterable[Spectrum | Untyped] | None
    """The angular power spectra, such as one for each user. Send either this or `spectrum` with `vary`."""
    normalize: bool | None
    """Whether to scale each R so that its trace is the number of ports. Default false."""
    include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions', 'envelope_correlation']] | None
    """The outputs to return for each spectrum. The default is `matrix`, or none with `factor`. A file ignores it."""
    spectrum: Spectrum | Untyped | None
    """The spectrum that all results share, in place of `spectra`. A field that `vary` names may be left out of it."""
    vary: Iterable[Column | Untyped] | Mapping[str, ArrayLike] | None
    """The numbers of `spectrum` that differ between the results. All their lists have the same length, and result k
    takes value k of each."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""
    factor: Factor | Untyped | None
    """This asks for a factor F of each R. A file then holds the factors in place of the matrices."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""


class ScfRequest(TypedDict, total=False):
    """A request for the spatial correlation function (SCF) of two antennas, against the distance between them."""

    spectrum: Required[Spectrum | Untyped]
    """The angular power spectrum, before the antenna pattern."""
    pattern: AntennaPattern | Untyped | None
    """The power pattern of both antennas. The default is isotropic."""
    axis: Literal['x', 'y', 'z'] | None
    """The axis along which the two antennas are separated. Default `y`."""
    distances_wavelengths: Required[ArrayLike]
    """The separations of the two antennas, in wavelengths. They may have either sign."""
    series_terms: int | None
    """The order N₀ at which to truncate the series of the paper's Theorem 1. It needs the axis `y`. If it is left out,
    the answer is exact."""


class CoefficientsRequest(TypedDict, total=False):
    """A request for the Fourier coefficients of the power azimuth spectrum (PAS) and the power elevation spectrum
    (PES)."""

    spectrum: Required[Spectrum | Untyped]
    """The angular power spectrum, which must have the form with `azimuth` and `zenith`."""
    pattern: AntennaPattern | Untyped | None
    """The power pattern, which must be the product of its two cuts. Its gain goes into the coefficients of the zenith.
    The default is isotropic."""
    count: Required[int]
    """The number of orders to return, starting from order 0."""


class ProfilesRequest(TypedDict, total=False):
    """A request for a spectrum and a pattern against angle, for plotting."""

    array: Required[AntennaArray | Untyped]
    """The antenna array, whose pattern and orientation are used. If it has `fields`, the pattern is their mean power
    over the ports."""
    spectrum: Required[Spectrum | Untyped]
    """The angular power spectrum, before the antenna pattern."""
    sphere: bool | None
    """Whether to return the pattern over the whole sphere too. Default false."""


class JointCluster(TypedDict, total=False):
    """A cluster of paths that leave the base station with one spectrum, and reach the mobile station with another."""

    power: float | None
    """The relative linear power of the cluster. Default 1. The powers of all clusters are scaled to sum to 1."""
    power_db: float | None
    """The relative power in dB, in place of the linear `power`."""
    departure: Required[Spectrum | Untyped]
    """The angular power spectrum of the cluster at the base station."""
    arrival: Required[Spectrum | Untyped]
    """The angular power spectrum of the cluster at the mobile station."""
    delay_ns: float | None
    """The delay of all paths of the cluster, in nanoseconds. Default 0."""


class Direction(TypedDict, total=False):
    """A direction in the global frame, pointing away from the array."""

    azimuth_deg: Required[float]
    """The azimuth, in degrees from +x towards +y."""
    zenith_deg: float | None
    """The zenith angle, in degrees: 0 is straight up and 90 is the horizon. Default 90."""


class LineOfSight(TypedDict, total=False):
    """The line-of-sight (LOS) component of a link. It does not fade, so it is the mean of the channel."""

    k_factor_db: float | None
    """The Rician K-factor in dB: the power of the LOS component divided by that of all clusters, before the patterns.
    It is required with `clusters`, and not allowed without them."""
    departure: Required[Direction | Untyped]
    """The direction of the LOS path at the base station."""
    arrival: Required[Direction | Untyped]
    """The direction of the LOS path at the mobile station."""
    delay_ns: float | None
    """The delay of the LOS path in nanoseconds, measured from the same origin as the delays of the clusters. Default
    0."""
    distance: Distance | Untyped | None
    """The distance between the centres of the two arrays, which makes the wave spherical. It must be one fixed value.
    If it is left out, the wave is plane."""


class CdlAngles(TypedDict, total=False):
    """The means and spreads to which the angles at one end of a CDL model are scaled, as in clause 7.7.5.1 of 3GPP TR
    38.901."""

    azimuth_mean_deg: float | None
    """The wanted circular mean of the azimuth, in degrees. The default is the model's own."""
    azimuth_spread_deg: float | None
    """The wanted circular spread of the azimuth, in degrees. The default is the model's own."""
    zenith_mean_deg: float | None
    """The wanted circular mean of the zenith angle, in degrees. The default is the model's own."""
    zenith_spread_deg: float | None
    """The wanted circular spread of the zenith angle, in degrees. The default is the model's own."""


class JointCdl(TypedDict, total=False):
    """A whole clustered delay line (CDL) model of 3GPP TR 38.901, with both ends. Each row of its table is a
    cluster."""

    model: Required[Literal['A', 'B', 'C', 'D', 'E']]
    """The letter of the CDL model. D and E have a line-of-sight component."""
    departure: CdlAngles | Untyped | None
    """The means and spreads to which the angles at the base station are scaled. The default is the model's own
    angles."""
    arrival: CdlAngles | Untyped | None
    """The means and spreads to which the angles at the mobile station are scaled. The default is the model's own
    angles."""
    delay_spread_ns: float | None
    """The delay spread in nanoseconds, which multiplies the normalised delays of the table. It is required for any lag
    in frequency."""


class JointLink(TypedDict, total=False):
    """The propagation paths between two arrays. Send `clusters`, a `line_of_sight` or both, or else send `cdl`."""

    clusters: Iterable[JointCluster | Untyped] | None
    """The clusters of paths, each of which pairs a departure spectrum with an arrival spectrum."""
    line_of_sight: LineOfSight | Untyped | None
    """The line-of-sight component. It goes with `clusters`, or stands alone for a link that does not fade."""
    cdl: JointCdl | Untyped | None
    """A clustered delay line model of 3GPP, in place of `clusters` and `line_of_sight`."""
    xpr_db: float | None
    """The cross-polarisation ratio (XPR), in dB. The default is the value that the arrays state, or else that of a CDL
    model, or else 0."""
    normalize: bool | None
    """Whether to scale the link so that the mean power of an entry of the channel matrix H is 1. Default false."""


class Preset(TypedDict, total=False):
    """A downlink correlation matrix for conformance tests, from annex B.2.3 of 3GPP TS 36.101 and TS 38.101-4."""

    level: Required[Literal['low', 'medium', 'medium_a', 'high']]
    """The correlation level, as the standard names it."""
    bs_ports: Required[int]
    """The number of ports at the base station: 1, 2, 4 or 8, or twice that if they are cross-polarised."""
    ms_ports: Required[int]
    """The number of ports at the mobile station: 1, 2, 4 or 8, or twice that if they are cross-polarised."""
    cross_polarized: bool | None
    """Whether each element has two slants. The ports of the first slant then come first. It needs the level `medium` or
    `high`. Default false."""


class DelayProfile(TypedDict, total=False):
    """A power delay profile, given as a `model` or as lists of taps. Every tap has the link's spatial covariance."""

    model: Literal['tdl_a', 'tdl_b', 'tdl_c', 'tdl_d', 'tdl_e', 'exponential', 'tdla30', 'tdlb100', 'tdlc300', 'epa',
            'eva', 'etu'] | None
    """The name of a standard profile, or `exponential`. Send either this or `delays_ns` with `powers_db`."""
    delay_spread_ns: float | None
    """The RMS delay spread in nanoseconds, which `tdl_a` to `tdl_e` and `exponential` require. The other models have
    fixed delays."""
    delays_ns: ArrayLike | None
    """The delay of each tap in nanoseconds, in place of `model`."""
    powers_db: ArrayLike | None
    """The relative power of each tap of `delays_ns`, in dB. The powers are scaled to sum to 1."""


class Motion(TypedDict, total=False):
    """The motion of the mobile station. Send either `max_doppler_hz`, or `speed_kmh` with `carrier_ghz`."""

    max_doppler_hz: float | None
    """The maximum Doppler shift in Hz, which is that of a path from straight ahead."""
    speed_kmh: float | None
    """The speed in km/h, in place of `max_doppler_hz`."""
    carrier_ghz: float | None
    """The carrier frequency in GHz, which converts `speed_kmh` to a Doppler shift. It is required with that field."""
    azimuth_deg: float | None
    """The azimuth of the direction of motion in the global frame, in degrees from +x towards +y. Default 0."""
    zenith_deg: float | None
    """The zenith angle of the direction of motion in degrees: 0 is straight up and 90 is horizontal. Default 90."""


class Lag(TypedDict, total=False):
    """The lag from the channel at frequency f and time t to the channel at (f + Δf, t + Δt)."""

    frequency_khz: float | None
    """The lag Δf in frequency, in kHz. It may have either sign. Default 0."""
    time_us: float | None
    """The lag Δt in time, in microseconds. It may have either sign. Default 0."""


class LinkRequest(TypedDict, total=False):
    """A request for the mean and the covariance of a link. Give the link as two ends, as two arrays with a `link`, or
    as a `preset`."""

    bs: LinkEnd | Untyped | None
    """The array and the spectrum of the base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_BS of the base station, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The array and the spectrum of the mobile station, which receives."""
    ms_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_MS of the mobile station, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The antenna array of the base station. It goes with `link`."""
    ms_array: AntennaArray | Untyped | None
    """The antenna array of the mobile station. It goes with `link`."""
    link: JointLink | Untyped | None
    """The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and `ms`."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays and spectra."""
    mean_matrix: Rows | Matrix | Untyped | None
    """The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It is added without
    scaling to the fading of two ends or of a `preset`. The default is zero."""
    delay_profile: DelayProfile | Untyped | None
    """The power delay profile of a link that is given by two ends or by a `preset`. The default is one tap at delay
    0."""
    motion: Motion | Untyped | None
    """The motion of the mobile station. By default it is at rest."""
    include: Iterable[Literal['covariance', 'terms']] | None
    """The outputs to return in addition to the mean. Default `covariance`. A file always holds the mean and the
    covariance."""
    lag: Lag | Untyped | None
    """A lag in frequency and time. The result then has the mean at (f + Δf, t + Δt), and the covariance between the
    fading there and the fading at (f, t), which is not Hermitian. By default there is no lag."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""


class LinkMonteCarlo(TypedDict, total=False):
    """A Monte Carlo simulation of a link with a fixed number of realizations. With the same releases of mimocorr and
    NumPy, the same seed gives the same draws."""

    realizations: int | None
    """The number of channel realizations to draw. Default 2000."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. Default 0."""
    paths: int | None
    """The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the channel has
    Gaussian entries."""


class Simulate(TypedDict, total=False):
    """A simulation that draws channels until every rate meets a target standard error. With the same releases of
    mimocorr and NumPy, the same request gives the same result."""

    standard_error_bits: float | None
    """The target standard error of each rate, in bit/s/Hz. Halving it takes four times as many realizations. Default
    0.05."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. Default 0."""


class MutualInformationRequest(TypedDict, total=False):
    """A request for the mutual information of a link. Give the link as two ends, as two arrays with a `link`, or as a
    `preset`."""

    bs: LinkEnd | Untyped | None
    """The array and the spectrum of the base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_BS of the base station, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The array and the spectrum of the mobile station, which receives."""
    ms_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_MS of the mobile station, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The antenna array of the base station. It goes with `link`."""
    ms_array: AntennaArray | Untyped | None
    """The antenna array of the mobile station. It goes with `link`."""
    link: JointLink | Untyped | None
    """The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and `ms`."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays and spectra."""
    mean_matrix: Rows | Matrix | Untyped | None
    """The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It is added without
    scaling to the fading of two ends or of a `preset`. The default is zero."""
    delay_profile: DelayProfile | Untyped | None
    """The power delay profile of a link that is given by two ends or by a `preset`. The default is one tap at delay
    0."""
    motion: Motion | Untyped | None
    """The motion of the mobile station. By default it is at rest."""
    snr_db: Required[ArrayLike]
    """The SNR of each point in dB: the total transmit power divided by the noise power, which is the paper's 1/σ²."""
    outage_probabilities: ArrayLike | None
    """The outage probabilities at which to return the outage rate. By default there are none."""
    power_allocation: Literal['equal', 'waterfilling'] | None
    """The allocation of the transmit power: `equal` (the default) on every port, or `waterfilling` on the channel's
    statistics."""
    monte_carlo: LinkMonteCarlo | Untyped | None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    simulate: Simulate | Untyped | None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""


class ChannelsRequest(TypedDict, total=False):
    """A request for random channel matrices. Give the link as two ends, as two arrays with a `link`, or as a
    `preset`."""

    bs: LinkEnd | Untyped | None
    """The array and the spectrum of the base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_BS of the base station, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The array and the spectrum of the mobile station, which receives."""
    ms_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_MS of the mobile station, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The antenna array of the base station. It goes with `link`."""
    ms_array: AntennaArray | Untyped | None
    """The antenna array of the mobile station. It goes with `link`."""
    link: JointLink | Untyped | None
    """The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and `ms`."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays and spectra."""
    mean_matrix: Rows | Matrix | Untyped | None
    """The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It is added without
    scaling to the fading of two ends or of a `preset`. The default is zero."""
    delay_profile: DelayProfile | Untyped | None
    """The power delay profile of a link that is given by two ends or by a `preset`. The default is one tap at delay
    0."""
    motion: Motion | Untyped | None
    """The motion of the mobile station. By default it is at rest."""
    realizations: Required[int]
    """The number of channel realizations to draw."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and NumPy, the
    same seed gives the same channels. Default 0."""
    paths: int | None
    """The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the channel has
    Gaussian entries."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""
    subcarriers: int | None
    """The number of subcarriers of each realization. Subcarrier k is k spacings above the carrier. If this or `symbols`
    is sent, a realization is a grid of symbols by subcarriers, and the count that is left out is 1."""
    subcarrier_spacing_khz: float | None
    """The subcarrier spacing, in kHz. It is required for more than one subcarrier."""
    symbols: int | None
    """The number of symbols of each realization, over which the channel follows `motion`. If this and `subcarriers` are
    left out, a realization is a single matrix."""
    symbol_period_us: float | None
    """The symbol period in microseconds, including the cyclic prefix. It is required for more than one symbol."""


class TimeFrequencyRequest(TypedDict, total=False):
    """A request for the correlation of a link across subcarriers and OFDM symbols. The link may have any form. If there
    is none, each end has one port."""

    bs: LinkEnd | Untyped | None
    """The array and the spectrum of the base station, which transmits."""
    bs_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_BS of the base station, in place of `bs`."""
    ms: LinkEnd | Untyped | None
    """The array and the spectrum of the mobile station, which receives."""
    ms_matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R_MS of the mobile station, in place of `ms`."""
    bs_array: AntennaArray | Untyped | None
    """The antenna array of the base station. It goes with `link`."""
    ms_array: AntennaArray | Untyped | None
    """The antenna array of the mobile station. It goes with `link`."""
    link: JointLink | Untyped | None
    """The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and `ms`."""
    preset: Preset | Untyped | None
    """A 3GPP test matrix, in place of any arrays and spectra."""
    mean_matrix: Rows | Matrix | Untyped | None
    """The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It is added without
    scaling to the fading of two ends or of a `preset`. The default is zero."""
    delay_profile: DelayProfile | Untyped | None
    """The power delay profile of a link that is given by two ends or by a `preset`. The default is one tap at delay
    0."""
    motion: Motion | Untyped | None
    """The motion of the mobile station. By default it is at rest."""
    subcarriers: int | None
    """The number of subcarriers, which is the number of lags in frequency from 0. Default 1."""
    subcarrier_spacing_khz: float | None
    """The subcarrier spacing, in kHz. It is required for more than one subcarrier."""
    symbols: int | None
    """The number of symbols, which is the number of lags in time from 0. Default 1."""
    symbol_period_us: float | None
    """The symbol period in microseconds, including the cyclic prefix. It is required for more than one symbol."""
    include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint', 'space']] | None
    """The outputs to return in addition to the vectors `frequency` and `time`. By default there are none. A file always
    holds the matrices of frequency, time and space."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""


class DirectRay(TypedDict, total=False):
    """The line-of-sight (LOS) component of a user's channel. Its amplitude does not fade. Its phase is random in each
    realization, and unknown to the base station."""

    k_factor_db: Required[float]
    """The Rician K-factor in dB: the power of the LOS component divided by that of the spectrum, before the pattern."""
    azimuth_deg: Required[float]
    """The azimuth of the LOS path, in degrees from +x towards +y."""
    zenith_deg: float | None
    """The zenith angle of the LOS path, in degrees: 0 is straight up and 90 is the horizon. Default 90."""


class RzfUser(TypedDict, total=False):
    """A user with one antenna, and its channel from the base station."""

    spectrum: Spectrum | Untyped | None
    """The angular power spectrum of this user at the base station's array. Send either this or `matrix`."""
    matrix: Rows | Matrix | Untyped | None
    """The user's correlation matrix R, in place of `spectrum`. It is never normalised."""
    snr_db: Required[float]
    """The user's SNR in dB, which is the paper's ϱ and multiplies R. It is the channel's gain when the total power and
    the noise power are both 1."""
    power: float | None
    """The user's linear power weight in the precoder. Only the ratios of the weights matter. Default 1."""
    csi_error: float | None
    """The error τ of the channel estimate. The estimate is √(1 - τ²) times the channel plus τ times an independent one,
    so 0 is perfect knowledge of the channel and 1 is none. Default 0."""
    line_of_sight: DirectRay | Untyped | None
    """A line-of-sight (LOS) component, in addition to `spectrum`. By default there is none. It does not fade in
    `simulate` and `monte_carlo`, but the deterministic equivalent treats it as a ray that fades."""


class MonteCarlo(TypedDict, total=False):
    """A Monte Carlo simulation with a fixed number of realizations. With the same releases of mimocorr and NumPy, the
    same seed gives the same draws."""

    realizations: int | None
    """The number of channel realizations to draw. Default 2000."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. Default 0."""


class RzfRequest(TypedDict, total=False):
    """A request for the rates of users that one base station serves at once, by regularised zero forcing (RZF)."""

    array: AntennaArray | Untyped | None
    """The antenna array of the base station. It is required if any user has a spectrum."""
    users: Required[Iterable[RzfUser | Untyped]]
    """The users that are served together."""
    normalize: bool | None
    """Whether to scale each R that comes from a spectrum so that its trace is the number of ports. Default false."""
    regularization: float | None
    """The regularisation ζ in the precoder (Ĥ Ĥᴴ + ζ N I)⁻¹ Ĥ, where N is the number of ports. The default is the
    number of users divided by N."""
    optimize_regularization: bool | None
    """Whether to choose the regularisation ζ that gives the highest sum rate, in place of `regularization`. Default
    false."""
    monte_carlo: MonteCarlo | Untyped | None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""
    simulate: Simulate | Untyped | None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""


class LogDistance(TypedDict, total=False):
    """A path loss in dB of `loss_at_1m_db` + 10 · `exponent` · log10(d), where d is the distance in 3D in metres."""

    loss_at_1m_db: Required[float]
    """The path loss at a distance of 1 m, in dB. A loss is positive, such as 30.5."""
    exponent: Required[float]
    """The path-loss exponent, which is 2 in free space."""


class CellUser(TypedDict, total=False):
    """The position of a user in a cell whose base station is at the origin."""

    x_m: Required[float]
    """The user's x coordinate on the ground, in metres."""
    y_m: Required[float]
    """The user's y coordinate on the ground, in metres."""
    height_m: float | None
    """The user's height above the ground, in metres. Default 1.5."""
    indoor: bool | None
    """Whether the user is inside a building, which needs a `scenario`. Default false."""
    bearing_deg: float | None
    """The angle by which the user's `ms_array` is turned, in degrees from +x towards +y. It is added to the array's own
    bearing. Only the files of a scenario use it, and by default the array is not turned."""
    speed_kmh: float | None
    """The user's speed along the ground, in km/h. Only the channels of a scenario use it. The default is the request's
    `speed_kmh`."""
    heading_deg: float | None
    """The direction in which the user moves, in degrees from +x towards +y. Only the channels of a scenario use it. By
    default it is random."""


class Drop(TypedDict, total=False):
    """A random drop of users at a height of 1.5 m, uniform over the area of a sector that is centred on +x."""

    users: Required[int]
    """The number of users to drop."""
    min_radius_m: Required[float]
    """The smallest distance of a user from the base station along the ground, in metres."""
    max_radius_m: Required[float]
    """The largest distance of a user from the base station along the ground, in metres."""
    sector_deg: float | None
    """The full width of the sector, in degrees. Default 120."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and NumPy, the
    same seed gives the same users. Default 0."""


class CellRequest(TypedDict, total=False):
    """A cell in which one base station serves its users by regularised zero forcing, at one or more downtilts."""

    array: Required[AntennaArray | Untyped]
    """The antenna array of the base station, or of every sector. The antenna gain is that of its pattern."""
    spectrum: Required[Spectrum | Untyped]
    """The angular power spectrum of a user at azimuth 0° and zenith 90°. Each mean is shifted to the direction of each
    user. A `cdl` mean that is left out is the user's direction."""
    bs_height_m: float | None
    """The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`.
    A scenario has its own default."""
    carrier_ghz: float | None
    """The carrier frequency, in GHz. Default 2."""
    tx_power_dbm: float | None
    """The total transmit power of the base station or of each sector, in dBm. Default 46."""
    noise_dbm: float | None
    """The noise power at a user, in dBm. Default -99.47."""
    shadow_fading_db: float | None
    """A fixed loss for every user that allows for shadow fading, in dB. Default 6."""
    path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None
    """The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same name."""
    log_distance: LogDistance | Untyped | None
    """The two numbers of the path-loss model `log_distance`. It is required with that model, and not allowed with any
    other."""
    line_of_sight: bool | None
    """Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which takes its NLOS
    formula."""
    tilt: Literal['electrical', 'mechanical'] | None
    """The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical` is the
    orientation's downtilt, which works with any pattern."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but 1e-3 for a
    `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01 bit/s/Hz."""
    downtilts_deg: ArrayLike | None
    """The downtilts to sweep, in degrees. Each replaces the `downtilt_deg` that `tilt` chooses. The default is the
    array's own downtilt."""
    regularization: float | None
    """The regularisation ζ of regularised zero forcing. The default is the number of users of a base station or sector,
    divided by its number of ports."""
    monte_carlo: MonteCarlo | Untyped | None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    simulate: Simulate | Untyped | None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""
    users: Iterable[CellUser | Untyped] | None
    """The positions of the users. Send either this or `drop`."""
    drop: Drop | Untyped | None
    """A random drop of users, in place of `users`."""


class Cooperation(TypedDict, total=False):
    """Several sectors serve each user, as in a cell-free network. A user's own sector is always one of them."""

    processing: Required[Literal['local', 'central']]
    """This says where a user's beams are formed. With `local`, each serving sector forms its own beam from its own
    channel estimates. With `central`, the serving sectors pool their estimates and form one beam together."""
    strongest: int | None
    """The number of sectors that serve each user, chosen by their mean gain. If it is left out, each sector serves the
    user with the largest mean gain on each pilot, which needs `pilots` or `pilot_gain_db`."""


class PowerControl(TypedDict, total=False):
    """The rule that sets each user's power, in either direction."""

    type: Required[Literal['fractional', 'max_min', 'max_product']]
    """This chooses the rule. With `fractional`, a user's transmit power is proportional to its mean channel gain raised
    to `exponent`. `max_min` gives all users the same SINR, the highest possible, and `max_product` maximises the
    product of their SINRs. Both use the SINR of the hardening bound, whichever `rate` is asked for."""
    exponent: float | None
    """The exponent of `fractional`, which needs it. A negative value gives weak users more power, and 0 gives all the
    same. 3GPP's compensation factor α is minus this exponent. It is not allowed with another type."""


class SectorLink(TypedDict, total=False):
    """The channel from one sector to a user."""

    sector: Required[int]
    """The index of the sector, counted from 0."""
    spectrum: Spectrum | Untyped | None
    """The angular power spectrum of the user at that sector's array, in the sector's own frame. Send either this or
    `matrix`."""
    matrix: Rows | Matrix | Untyped | None
    """The correlation matrix R of the link, in place of `spectrum`. It is never normalised."""
    snr_db: Required[float]
    """The SNR of the link in dB, which multiplies R. It is the link's gain when the sector's total power and the noise
    power are both 1."""
    line_of_sight: DirectRay | Untyped | None
    """A line-of-sight (LOS) component, in addition to `spectrum`. By default there is none. It does not fade in
    `simulate` and `monte_carlo`, but the deterministic equivalent treats it as a ray that fades."""


class MulticellUser(TypedDict, total=False):
    """A user with one antenna, and its links from the sectors."""

    sector: Required[int]
    """The index of the sector that serves the user, counted from 0. With `cooperation`, other sectors join it."""
    pilot: int | None
    """The index of the user's pilot. The default is the user's index among the users of its sector, counted from 0. It
    needs `pilot_gain_db`, and cannot go with the request's `pilots`."""
    power: float | None
    """The user's linear weight in its sector's power allocation. In the downlink only the ratios of the weights matter.
    In the uplink it is the share of the user's full power, and at most 1. Default 1."""
    csi_error: float | None
    """The error τ of the channel estimate, if there are no pilots. The estimate is √(1 - τ²) times the channel plus τ
    times an independent one, so 0 is perfect knowledge of the channel and 1 is none. Default 0."""
    links: Required[Iterable[SectorLink | Untyped]]
    """The user's links from its serving sector and from any other sectors. A link that is left out is zero."""


class MulticellRequest(TypedDict, total=False):
    """A request for the rates in a network of many sectors, in which every link is given."""

    pilot_gain_db: float | None
    """The pilot gain in dB: the pilot length times a user's uplink power, divided by a sector's transmit power. With
    it, the sectors use MMSE channel estimates from pilots that are reused across sectors. With `pilots`, the default is
    that number times a user's full power. Without either field, `csi_error` applies."""
    precoder: Literal['rzf', 'mr', 'mmse', 'partial_mmse'] | None
    """The precoder, or in the uplink the combiner. `rzf` (the default) is regularised zero forcing, and `mr` is maximum
    ratio. `mmse` also suppresses the users of other sectors and allows for estimation errors. `partial_mmse` does so
    only for the users whom the beam's sectors serve. The last two are always simulated."""
    beam_scaling: Literal['per_user', 'total', 'per_draw'] | None
    """The power normalisation of the downlink beams. With `per_user` (the default), the mean power of each beam is its
    user's share. With `total`, all beams of a sector are scaled by one factor. With `per_draw`, each beam has its share
    in every realization, which is always simulated."""
    direction: Literal['downlink', 'uplink'] | None
    """The direction of the data. Default `downlink`."""
    pilots: int | None
    """The number of pilots. Each user in turn takes an unused pilot, or else the one on which its own sector receives
    the least power. By default, a user's pilot is its index among its sector's users."""
    cooperation: Cooperation | Untyped | None
    """This lets several sectors serve each user, which is always simulated. By default only its own sector does."""
    power_control: PowerControl | Untyped | None
    """The power control. By default, a sector shares its power equally, and in the uplink users send at full power."""
    rate: Literal['hardening', 'ergodic', 'estimated'] | None
    """The kind of rate. `hardening` (the default) is a lower bound for a receiver that knows only its mean gain.
    `ergodic` is the mean of log2(1 + SINR) for a receiver that knows every gain, as system-level simulators report it.
    `estimated` is for an uplink receiver that knows its channel estimates. The last two are always simulated."""
    array: AntennaArray | Untyped | None
    """The antenna array of every sector. It is required if any link has a spectrum."""
    users: Required[Iterable[MulticellUser | Untyped]]
    """The users of all sectors, each with its links."""
    normalize: bool | None
    """Whether to scale each R that comes from a spectrum so that its trace is the number of ports. Default false."""
    regularization: float | None
    """The regularisation ζ of `rzf`, which `mr` ignores. The default is each sector's number of users, divided by its
    number of ports. In the uplink and with `cooperation`, the users' uplink powers take its place by default."""
    monte_carlo: MonteCarlo | Untyped | None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""
    simulate: Simulate | Untyped | None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. It is implied by any scheme that has no formula. It cannot go with `monte_carlo`."""
    uplink_gain_db: float | None
    """A user's full transmit power divided by a sector's, in dB. Both ends have the same noise. Default 0."""


class Hexagonal(TypedDict, total=False):
    """A layout of sites on a hexagonal grid that is centred on the origin."""

    rings: Required[int]
    """The number of rings of sites around the central site. One ring gives 7 sites, and two give 19."""
    site_distance_m: Required[float]
    """The distance between neighbouring sites, in metres."""
    sectors: int | None
    """The number of sectors at each site. Their bearings are equally spaced, starting from 0°. Default 3."""
    wrap_around: bool | None
    """Whether each link uses the nearest of a site and its six wrap-around images, so that no site is at the edge.
    Default true."""


class Square(TypedDict, total=False):
    """A layout of sites in a square that is centred on the origin. Each site has one sector, with the bearing 0°."""

    side_m: Required[float]
    """The length of a side of the square, in metres."""
    sites: Required[int]
    """The number of sites. On a grid it must be a square number, such as 16."""
    placement: Literal['random', 'grid'] | None
    """This says where the sites stand. With `random` (the default), they are uniform over the square. With `grid`, they
    are at the centres of n × n cells, row by row from the corner with the lowest x and y."""
    seed: int | None
    """The seed of the random sites, which is any 64-bit integer. Default 0."""
    wrap_around: bool | None
    """Whether each link uses the nearest of a site and its eight wrap-around images, so that no site is at the edge.
    Default true."""


class Sector(TypedDict, total=False):
    """A sector, which is one antenna array at a site."""

    x_m: Required[float]
    """The site's x coordinate on the ground, in metres."""
    y_m: Required[float]
    """The site's y coordinate on the ground, in metres."""
    bearing_deg: float | None
    """The bearing of the sector, in degrees from +x towards +y. With x east and y north, it is 90° minus the compass
    azimuth. It is added to the array's own bearing. Default 0."""
    height_m: float | None
    """The height of the array above the ground, in metres. The default is `bs_height_m`."""
    downtilt_deg: float | None
    """A downtilt in degrees that this sector keeps throughout the sweep. It is of the kind that the request's `tilt`
    names. A sector that has no downtilt of that kind follows the sweep."""
    tx_power_dbm: float | None
    """The total transmit power of this sector, in dBm. The default is the request's `tx_power_dbm`."""
    array: int | None
    """The index of the sector's array in `arrays`, counted from 0. Default 0."""
    electrical_downtilt_deg: float | None
    """The sector's electrical downtilt in degrees, which replaces that of the pattern. A pattern that cannot be
    steered, such as a vendor's file, already holds its electrical downtilt and ignores this one."""
    mechanical_downtilt_deg: float | None
    """The sector's mechanical downtilt in degrees, which replaces that of the array's orientation."""
    name: str | None
    """The sector's name, which is any text. It is returned with the sector, and messages use it."""
    site: int | None
    """This is ignored. It is accepted so that the `sectors` of /v1/scenario can be sent back."""


class GroundUser(TypedDict, total=False):
    """The position of a user."""

    x_m: Required[float]
    """The user's x coordinate on the ground, in metres."""
    y_m: Required[float]
    """The user's y coordinate on the ground, in metres."""
    height_m: float | None
    """The user's height above the ground, in metres. Default 1.5."""
    indoor: bool | None
    """Whether the user is inside a building, which needs a `scenario`. Default false."""
    bearing_deg: float | None
    """The angle by which the user's `ms_array` is turned, in degrees from +x towards +y. It is added to the array's own
    bearing. Only the files of a scenario use it, and by default the array is not turned."""
    speed_kmh: float | None
    """The user's speed along the ground, in km/h. Only the channels of a scenario use it. The default is the request's
    `speed_kmh`."""
    heading_deg: float | None
    """The direction in which the user moves, in degrees from +x towards +y. Only the channels of a scenario use it. By
    default it is random."""


class NetworkDrop(TypedDict, total=False):
    """A random drop of users, uniform over the hexagons of the sites, a square or an office. With listed `sectors`, it
    is uniform over a disc. The users are at a height of 1.5 m, unless a scenario gives them another."""

    users: Required[int]
    """The number of users in the whole network."""
    min_distance_m: float | None
    """The smallest distance of a user from any site along the ground, in metres. The default is 35, or the scenario's
    own value."""
    radius_m: float | None
    """The radius of the disc, in metres. It is required with `sectors`, and not allowed otherwise."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and NumPy, the
    same seed gives the same users. Default 0."""
    first_user: int | None
    """The number of the seed's users to skip. A seed gives an endless list of users, so a large drop can be split over
    several requests. By default none are skipped."""
    centre_x_m: float | None
    """The x coordinate of the centre of the disc, in metres. Only a drop with `sectors` has a disc. Default 0."""
    centre_y_m: float | None
    """The y coordinate of the centre of the disc, in metres. Default 0."""


class Scenario(TypedDict, total=False):
    """A scenario of 3GPP TR 38.901. It gives each link its line-of-sight (LOS) state, its losses and its clusters of
    rays."""

    type: Required[Literal['uma', 'umi', 'rma', 'indoor_open', 'indoor_mixed']]
    """The environment: urban macro, urban micro, rural macro, an open office or a mixed office."""
    release: int | None
    """The 3GPP release, which is 16 (the default) or 19. Release 19 has much narrower angular spreads at the base
    station."""
    indoor_share: float | None
    """The share of the users of a `drop` who are indoors. The default is 0.8, but 0.5 in `rma`. It is not allowed in an
    office."""
    penetration: Literal['low', 'high', 'mixed', 'legacy'] | None
    """The model of the building penetration loss. With `mixed`, each user has either the low or the high loss. The
    default is `mixed`, but `rma` has only `low`. It is not allowed in an office."""
    line_of_sight: Literal['drawn', 'always', 'never'] | None
    """The line-of-sight (LOS) state of the outdoor part of each link. With `drawn` (the default), it is random with the
    scenario's LOS probability."""
    small_scale: bool | None
    """Whether each link has clusters of rays. If false, a link is one ray in the LOS direction, as in 3GPP's large-
    scale calibration. Default true."""
    seed: int | None
    """The seed of the random numbers, which is any 64-bit integer. Together with the positions of a site and a user, it
    determines their link, for given releases of mimocorr and NumPy. Default 0."""
    spatial_consistency: bool | None
    """Whether the loss and the clusters of a link change smoothly as its user moves, as in clause 7.6.3.1 of TR 38.901.
    If false (the default), users at different spots have independent clusters, however close they are."""
    shadowing: bool | None
    """Whether the links have shadow fading. If false, it is 0 dB and nothing else changes. Default true."""


class NetworkRequest(TypedDict, total=False):
    """A request for the rates in a network of many sectors, at one or more downtilts. A user's own sector is the one
    from which it receives the most power."""

    arrays: Iterable[AntennaArray | Untyped] | None
    """The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index. They may
    differ in their number of ports, except with `cooperation` and in a file of matrices or channels."""
    array: AntennaArray | Untyped | None
    """The antenna array of every sector. The antenna gain is that of its pattern. Send either this or `arrays`."""
    spectrum: Spectrum | Untyped | None
    """The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a `scenario`. Each
    mean is shifted to the direction of each user. A `cdl` mean that is left out is the user's direction."""
    bs_height_m: float | None
    """The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`.
    A scenario has its own default."""
    carrier_ghz: float | None
    """The carrier frequency, in GHz. Default 2."""
    tx_power_dbm: float | None
    """The total transmit power of the base station or of each sector, in dBm. Default 46."""
    noise_dbm: float | None
    """The noise power at a user, in dBm. Default -99.47."""
    shadow_fading_db: float | None
    """A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0 with a `scenario`."""
    path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None
    """The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same name."""
    log_distance: LogDistance | Untyped | None
    """The two numbers of the path-loss model `log_distance`. It is required with that model, and not allowed with any
    other."""
    line_of_sight: bool | None
    """Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which takes its NLOS
    formula."""
    tilt: Literal['electrical', 'mechanical'] | None
    """The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical` is the
    orientation's downtilt, which works with any pattern."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but 1e-3 for a
    `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01 bit/s/Hz."""
    hexagonal: Hexagonal | Untyped | None
    """A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its default layout."""
    square: Square | Untyped | None
    """A square with sites at random or on a grid, in place of `hexagonal`."""
    sectors: Iterable[Sector | Untyped] | None
    """The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around."""
    users: Iterable[GroundUser | Untyped] | None
    """The positions of the users. Send either this or `drop`."""
    drop: NetworkDrop | Untyped | None
    """A random drop of users, in place of `users`."""
    shadowing_std_db: float | None
    """The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of a site and a user, and
    it is the same at every downtilt. Default 0."""
    shadowing_seed: int | None
    """The seed of the shadowing, which is any 64-bit integer. Default 0."""
    scenario: Scenario | Untyped | None
    """A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the shadowing. It also
    gives a default layout."""
    downtilts_deg: ArrayLike | None
    """The downtilts to sweep, in degrees. Each replaces the `downtilt_deg` that `tilt` chooses. The default is the
    array's own downtilt."""
    regularization: float | None
    """The regularisation ζ of regularised zero forcing. The default is the number of users of a base station or sector,
    divided by its number of ports."""
    monte_carlo: MonteCarlo | Untyped | None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    simulate: Simulate | Untyped | None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""
    pilot_gain_db: float | None
    """The pilot gain in dB: the pilot length times a user's uplink power, divided by a sector's transmit power. With
    it, the sectors use MMSE channel estimates from pilots that are reused across sectors. With `pilots`, the default is
    that number times a user's full power. Without either field, `csi_error` applies."""
    precoder: Literal['rzf', 'mr', 'mmse', 'partial_mmse'] | None
    """The precoder, or in the uplink the combiner. `rzf` (the default) is regularised zero forcing, and `mr` is maximum
    ratio. `mmse` also suppresses the users of other sectors and allows for estimation errors. `partial_mmse` does so
    only for the users whom the beam's sectors serve. The last two are always simulated."""
    beam_scaling: Literal['per_user', 'total', 'per_draw'] | None
    """The power normalisation of the downlink beams. With `per_user` (the default), the mean power of each beam is its
    user's share. With `total`, all beams of a sector are scaled by one factor. With `per_draw`, each beam has its share
    in every realization, which is always simulated."""
    direction: Literal['downlink', 'uplink'] | None
    """The direction of the data. Default `downlink`."""
    pilots: int | None
    """The number of pilots. Each user in turn takes an unused pilot, or else the one on which its own sector receives
    the least power. By default, a user's pilot is its index among its sector's users."""
    cooperation: Cooperation | Untyped | None
    """This lets several sectors serve each user, which is always simulated. By default only its own sector does."""
    power_control: PowerControl | Untyped | None
    """The power control. By default, a sector shares its power equally, and in the uplink users send at full power."""
    rate: Literal['hardening', 'ergodic', 'estimated'] | None
    """The kind of rate. `hardening` (the default) is a lower bound for a receiver that knows only its mean gain.
    `ergodic` is the mean of log2(1 + SINR) for a receiver that knows every gain, as system-level simulators report it.
    `estimated` is for an uplink receiver that knows its channel estimates. The last two are always simulated."""
    csi_error: float | None
    """The error τ of every user's channel estimate, if there are no pilots. The estimate is √(1 - τ²) times the channel
    plus τ times an independent one, so 0 is perfect knowledge of the channel and 1 is none. Default 0."""
    ms_tx_power_dbm: float | None
    """A user's full transmit power in dBm, for the uplink, for `pilots` and for the beams that allow for it. A sector
    has the same noise as a user. Default 23."""


class CoverageGrid(TypedDict, total=False):
    """A regular grid of outdoor points over the sectors. It begins at their lowest x and y less the margin, and x runs
    fastest. A point within 1 m of a mast is evaluated 1 m east of that mast."""

    step_m: Required[float]
    """The distance between neighbouring points, in metres."""
    margin_m: float | None
    """How far the grid reaches beyond the outermost sectors, in metres. Default 500."""
    height_m: float | None
    """The height of the points above the ground, in metres. Default 1.5."""


class TiltSearch(TypedDict, total=False):
    """A search for the downtilt of each sector that gives the highest `fair_rate_bits`."""

    downtilts_deg: Required[ArrayLike]
    """The downtilts that a sector may get, in degrees. They are of the kind that `tilt` names."""


class CoverageRequest(TypedDict, total=False):
    """A request for the mean gains of a network at many points, and optionally for the best downtilt of each sector."""

    arrays: Iterable[AntennaArray | Untyped] | None
    """The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index. They may
    differ in their number of ports, except with `cooperation` and in a file of matrices or channels."""
    array: AntennaArray | Untyped | None
    """The antenna array of every sector. The antenna gain is that of its pattern. Send either this or `arrays`."""
    spectrum: Spectrum | Untyped | None
    """The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a `scenario`. Each
    mean is shifted to the direction of each user. A `cdl` mean that is left out is the user's direction."""
    bs_height_m: float | None
    """The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`.
    A scenario has its own default."""
    carrier_ghz: float | None
    """The carrier frequency, in GHz. Default 2."""
    tx_power_dbm: float | None
    """The total transmit power of the base station or of each sector, in dBm. Default 46."""
    noise_dbm: float | None
    """The noise power at a user, in dBm. Default -99.47."""
    shadow_fading_db: float | None
    """A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0 with a `scenario`."""
    path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None
    """The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same name."""
    log_distance: LogDistance | Untyped | None
    """The two numbers of the path-loss model `log_distance`. It is required with that model, and not allowed with any
    other."""
    line_of_sight: bool | None
    """Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which takes its NLOS
    formula."""
    tilt: Literal['electrical', 'mechanical'] | None
    """The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical` is the
    orientation's downtilt, which works with any pattern."""
    tolerance: float | None
    """The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but 1e-3 for a
    `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01 bit/s/Hz."""
    hexagonal: Hexagonal | Untyped | None
    """A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its default layout."""
    square: Square | Untyped | None
    """A square with sites at random or on a grid, in place of `hexagonal`."""
    sectors: Iterable[Sector | Untyped] | None
    """The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around."""
    users: Iterable[GroundUser | Untyped] | None
    """The positions of the points. Send this, `drop` or `grid`."""
    drop: NetworkDrop | Untyped | None
    """A random drop of users, in place of `users`."""
    shadowing_std_db: float | None
    """The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of a site and a user, and
    it is the same at every downtilt. Default 0."""
    shadowing_seed: int | None
    """The seed of the shadowing, which is any 64-bit integer. Default 0."""
    scenario: Scenario | Untyped | None
    """A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the shadowing. It also
    gives a default layout."""
    grid: CoverageGrid | Untyped | None
    """A regular grid of points, in place of `users`."""
    optimize: TiltSearch | Untyped | None
    """This chooses a downtilt for each sector that has none of its own, of the kind that `tilt` names. By default the
    sectors stay as they are."""


class ScenarioRequest(TypedDict, total=False):
    """A request for one drop of a scenario of 3GPP TR 38.901, for use in your own simulator."""

    arrays: Iterable[AntennaArray | Untyped] | None
    """The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index. They may
    differ in their number of ports, except with `cooperation` and in a file of matrices or channels."""
    scenario: Required[Scenario | Untyped]
    """The scenario and its options."""
    hexagonal: Hexagonal | Untyped | None
    """A hexagonal layout of sites. The default is the scenario's own layout."""
    square: Square | Untyped | None
    """A square with sites at random or on a grid, in place of `hexagonal`."""
    sectors: Iterable[Sector | Untyped] | None
    """The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical, or mechanical
    if its pattern cannot be steered."""
    users: Iterable[GroundUser | Untyped] | None
    """The positions of the users. Send either this or `drop`."""
    drop: NetworkDrop | Untyped | None
    """A random drop of users, in place of `users`."""
    carrier_ghz: float | None
    """The carrier frequency, in GHz. Default 2."""
    bs_height_m: float | None
    """The height of the base stations, in metres. The default is the scenario's own height."""
    tx_power_dbm: float | None
    """The total transmit power of each sector, in dBm. Default 46."""
    noise_dbm: float | None
    """The noise power at a user, in dBm. Default -99.47."""
    array: AntennaArray | Untyped | None
    """The antenna array of every sector. The default is one isotropic port."""
    ms_array: AntennaArray | Untyped | None
    """The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. With it, a file
    also holds the correlation R_MS of each link, for a vertical antenna at the site. It changes nothing else."""
    strongest: int | None
    """The number of links to return for each user, from its strongest sectors. Default 1."""
    include: Iterable[Literal['clusters']] | None
    """The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there are none, and
    the file routes ignore it."""
    factor: Factor | Untyped | None
    """This makes a file hold the factors F_BS and F_MS in place of R_BS and R_MS. F_BS is the factor of the part that
    fades, which is R_BS without its LOS component `direct_BS`. JSON ignores it."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""


class ScenarioChannelsRequest(TypedDict, total=False):
    """A request for the channels of one drop of a scenario of 3GPP TR 38.901, over time and frequency. They leave out
    the path loss and the shadowing, which the file holds as `loss_db`."""

    arrays: Iterable[AntennaArray | Untyped] | None
    """The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index. They may
    differ in their number of ports, except with `cooperation` and in a file of matrices or channels."""
    scenario: Required[Scenario | Untyped]
    """The scenario and its options."""
    hexagonal: Hexagonal | Untyped | None
    """A hexagonal layout of sites. The default is the scenario's own layout."""
    square: Square | Untyped | None
    """A square with sites at random or on a grid, in place of `hexagonal`."""
    sectors: Iterable[Sector | Untyped] | None
    """The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical, or mechanical
    if its pattern cannot be steered."""
    users: Iterable[GroundUser | Untyped] | None
    """The positions of the users. Send either this or `drop`."""
    drop: NetworkDrop | Untyped | None
    """A random drop of users, in place of `users`."""
    carrier_ghz: float | None
    """The carrier frequency, in GHz. Default 2."""
    bs_height_m: float | None
    """The height of the base stations, in metres. The default is the scenario's own height."""
    tx_power_dbm: float | None
    """The total transmit power of each sector, in dBm. Default 46."""
    noise_dbm: float | None
    """The noise power at a user, in dBm. Default -99.47."""
    array: AntennaArray | Untyped | None
    """The antenna array of every sector. The default is one isotropic port."""
    ms_array: AntennaArray | Untyped | None
    """The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. The default is one
    vertical isotropic port."""
    strongest: int | None
    """The number of links to return for each user, from its strongest sectors. Default 1."""
    include: Iterable[Literal['clusters']] | None
    """The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there are none, and
    the file routes ignore it."""
    domain: Literal['frequency', 'delay'] | None
    """The form in which the file holds each link's channel. The default, `frequency`, gives the frequency response H on
    each subcarrier. The value `delay` gives the impulse response, as the arrays `taps` and `delays_ns`."""
    subcarriers: int | None
    """The number of subcarriers, in the domain `frequency`. Subcarrier k is k spacings above the carrier. Default 1."""
    subcarrier_spacing_khz: float | None
    """The subcarrier spacing, in kHz. It is required for more than one subcarrier, and not allowed in the domain
    `delay`."""
    symbols: int | None
    """The number of symbols, which are the times at which the channel is sampled. Default 1."""
    symbol_period_us: float | None
    """The time from one symbol to the next, in microseconds. It is required for more than one symbol."""
    start_us: float | None
    """The time of the first symbol, in microseconds. Requests that differ only in their times sample one and the same
    channel. Default 0."""
    speed_kmh: float | None
    """The speed along the ground of every user that has none of its own, in km/h. Default 0."""
    channel_seed: int | None
    """The seed of the small-scale fading, which is any 64-bit integer. It gives the rays' phases, their cross-
    polarisation ratios, the pairing of departures with arrivals, and random headings. Default 0."""
    precision: Literal['double', 'single'] | None
    """The precision of the complex arrays in a file: `double` (the default) gives complex128, and `single` gives
    complex64, which halves the size. JSON ignores it."""
