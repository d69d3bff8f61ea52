"""These are the requests and the results of the correlation routes."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray, Axis, Position
from api_schemas.base import Answer, Block, Result, counted, items, refuse
from api_schemas.columns import with_first_values
from api_schemas.distributions import AzimuthDistribution, ZenithDistribution
from api_schemas.patterns import AntennaPattern
from api_schemas.quantities import ComplexVector, Coordinate, Count, Matrix, Precision, Tolerance
from api_schemas.spectra import Spectrum

CorrelationOutput = Literal["matrix", "first_column", "eigenvalues", "positions", "envelope_correlation"]


class LinkEnd(Block):
    """One end of a link: an antenna array, and the angular power spectrum that it sees."""

    array: AntennaArray
    """The antenna array at this end."""
    spectrum: Spectrum
    """The angular power spectrum at this end, before the antenna pattern."""
    normalize: bool = False
    """Whether to scale R so that its trace is the number of ports. Default false."""
    series_terms: Count | None = None
    """The order N₀ at which to truncate the series of the paper's Theorem 1. It needs a `ula` along y. If it is left
    out, the answer is exact."""
    tolerance: Tolerance | None = None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""


class Factor(Block):
    """A request for a factor F of each correlation matrix R, so that h = F w is a channel for a vector w of independent
    CN(0, 1) entries. The columns of F are the leading eigenvectors of R, each times the square root of its
    eigenvalue."""

    rank: Count | None = None
    """The number of columns of F. The default is the number of ports, which gives F Fᴴ = R. A higher rank counts as
    that number."""

    @model_validator(mode="before")
    @classmethod
    def _is_no_number(cls, data: Any) -> Any:
        if isinstance(data, int | float):
            refuse("", 'is not an object; send {} for the whole factor, or a rank such as {"rank": 8}')
        return data


class FactorChoice(Block):
    """The base of a request that has the fields `include` and `factor`."""

    @model_validator(mode="after")
    def _factor_replaces_matrix(self) -> Self:
        if self.__dict__["factor"] is not None and "include" not in self.model_fields_set:
            self.__dict__["include"] = []
        return self


class CorrelationRequest(FactorChoice):
    """A request for the correlation matrix at one or both ends of a link."""

    bs: LinkEnd | None = None
    """The array and the spectrum of the base station. Send `bs`, `ms` or both."""
    ms: LinkEnd | None = None
    """The array and the spectrum of the mobile station. Send `bs`, `ms` or both."""
    include: list[CorrelationOutput] = items(["matrix"])
    """The outputs to return for each end. The default is `matrix`, or none with `factor`. A file ignores it."""
    factor: Factor | None = None
    """This asks for a factor F of each R. A file then holds F_BS and F_MS in place of R_BS and R_MS."""
    precision: Precision = "double"

    @model_validator(mode="after")
    def _some_end(self) -> Self:
        if self.bs is None and self.ms is None:
            refuse("bs", "missing; send bs, ms or both, each with an array and a spectrum")
        return self


class Correlation(Result):
    """The spatial correlation R[s, t] = E[g exp(+i 2π (p_s - p_t)·v)] of one array under one spectrum. Here g is the
    power pattern, p is a port's position in wavelengths, and v is the direction of a wave."""

    ports: int
    """The number of ports, which is the number of rows and of columns of R."""
    mean_power: float
    """The mean of the diagonal of R before any normalisation, as a linear power gain."""
    structure: Literal["toeplitz", "block_toeplitz", "hermitian"]
    """The structure that R is guaranteed to have for this type of array."""
    error_estimate: float
    """A bound on the absolute error of any entry of R, in the scale in which R is returned."""
    matrix: Matrix | None = None
    """The correlation matrix R. It is present if `include` has `matrix`."""
    first_column: ComplexVector | None = None
    """The first column of R. For a linear array it is the paper's ρ at each lag. It is present if `include` has
    `first_column`."""
    eigenvalues: list[float] | None = None
    """The eigenvalues of R in decreasing order, if `include` has `eigenvalues`. Rounding may leave those that are zero
    slightly negative."""
    positions_wavelengths: list[Position] | None = None
    """The position of each port in the global frame, in wavelengths. It is present if `include` has `positions`."""
    envelope_correlation: list[list[float]] | None = None
    """The envelope correlation coefficients abs(R[s, t])² / (R[s, s] R[t, t]) as a list of rows, if `include` has
    `envelope_correlation`. They are 0 for a port with no power."""
    factor: Matrix | None = None
    """The factor F, if the request has `factor`. It has a row for each port, and its strongest column comes first. F Fᴴ
    is the nearest matrix of that rank to R."""
    factor_power: float | None = None
    """The share of the trace of R that the factor keeps, if the request has `factor`. It is 1 if R is zero."""


class CorrelationResult(Answer):
    """The correlation at each end that the request has."""

    bs: Correlation | None = None
    """The correlation R_BS at the base station, if the request has `bs`."""
    ms: Correlation | None = None
    """The correlation R_MS at the mobile station, if the request has `ms`."""


class Column(Block):
    """One number of a spectrum that varies across a batch, with its value for each result."""

    field: Annotated[str, Field(min_length=1, max_length=200)]
    """The dotted path of the number in the spectrum, such as `azimuth.mean_deg` or `clusters.1.zenith.spread_deg`."""
    values: list[float] = items()
    """The value of the number for each result, in the unit of its field."""


class BatchRequest(FactorChoice):
    """A request for the correlation of one array under many spectra. List them in `spectra`, or send one `spectrum` and
    the numbers that `vary`."""

    array: AntennaArray
    """The antenna array, which is the same for every spectrum."""
    spectra: list[Spectrum] | None = items(None)
    """The angular power spectra, such as one for each user. Send either this or `spectrum` with `vary`."""
    normalize: bool = False
    """Whether to scale each R so that its trace is the number of ports. Default false."""
    include: list[CorrelationOutput] = items(["matrix"])
    """The outputs to return for each spectrum. The default is `matrix`, or none with `factor`. A file ignores it."""
    spectrum: Spectrum | None = None
    """The spectrum that all results share, in place of `spectra`. A field that `vary` names may be left out of it."""
    vary: list[Column] | None = items(None)
    """The numbers of `spectrum` that differ between the results. All their lists have the same length, and result k
    takes value k of each."""
    tolerance: Tolerance | None = None
    """The largest error allowed in an entry of R, relative to its mean power. A higher value is quicker. Default 1e-6.
    Inputs that are computed to 1e-10 anyway keep that accuracy."""
    factor: Factor | None = None
    """This asks for a factor F of each R. A file then holds the factors in place of the matrices."""
    precision: Precision = "double"

    @model_validator(mode="before")
    @classmethod
    def _fill_varied(cls, data: Any) -> Any:
        return with_first_values(data) if type(data) is dict and data.get("vary") else data

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of("spectra", "spectrum")
        if self.spectrum is not None and self.vary is None:
            refuse("vary", "missing; list the numbers of spectrum that differ from user to user, or send spectra")
        if self.spectrum is None and self.vary is not None:
            refuse("vary", "goes only with spectrum; send the one spectrum that the users share, in place of spectra")
        for index, column in enumerate(columns := self.vary or []):
            if len(column.values) != (count := len(columns[0].values)):
                refuse(
                    f"vary.{index}.values",
                    f"has {counted(len(column.values), 'value')} but vary.0 has {count}; send lists of one length",
                )
        return self


class BatchResult(Answer):
    """The correlation of the array under each spectrum of a batch."""

    results: list[Correlation]
    """The correlation for each spectrum, in the order of the request."""


class ScfRequest(Block):
    """A request for the spatial correlation function (SCF) of two antennas, against the distance between them."""

    spectrum: Spectrum
    """The angular power spectrum, before the antenna pattern."""
    pattern: AntennaPattern | None = None
    """The power pattern of both antennas. The default is isotropic."""
    axis: Axis = "y"
    """The axis along which the two antennas are separated. Default `y`."""
    distances_wavelengths: list[Coordinate] = items()
    """The separations of the two antennas, in wavelengths. They may have either sign."""
    series_terms: Count | None = None
    """The order N₀ at which to truncate the series of the paper's Theorem 1. It needs the axis `y`. If it is left out,
    the answer is exact."""


class ScfResult(Answer):
    """The spatial correlation function at one end of a link. The paper's SCF is the product of the values at the two
    ends."""

    correlation: ComplexVector
    """The correlation ρ at each of `distances_wavelengths`."""
    error_estimate: float
    """A bound on the absolute error of any value of `correlation`."""


class CoefficientsRequest(Block):
    """A request for the Fourier coefficients of the power azimuth spectrum (PAS) and the power elevation spectrum
    (PES)."""

    spectrum: Spectrum
    """The angular power spectrum, which must have the form with `azimuth` and `zenith`."""
    pattern: AntennaPattern | None = None
    """The power pattern, which must be the product of its two cuts. Its gain goes into the coefficients of the zenith.
    The default is isotropic."""
    count: Count
    """The number of orders to return, starting from order 0."""


class CoefficientsResult(Answer):
    """The Fourier coefficients as two `fourier` distributions, which can be sent back as a spectrum."""

    azimuth: AzimuthDistribution
    """The coefficients of the power azimuth spectrum."""
    zenith: ZenithDistribution
    """The coefficients of the power elevation spectrum."""


class ProfilesRequest(Block):
    """A request for a spectrum and a pattern against angle, for plotting."""

    array: AntennaArray
    """The antenna array, whose pattern and orientation are used. If it has `fields`, the pattern is their mean power
    over the ports."""
    spectrum: Spectrum
    """The angular power spectrum, before the antenna pattern."""
    sphere: bool = False
    """Whether to return the pattern over the whole sphere too. Default false."""


class Profile(Result):
    """The spectrum and the pattern along one angle of the global frame, in steps of 1°."""

    angles_deg: list[float]
    """The angles of the samples, in degrees."""
    power_share: list[float]
    """The share of the spectrum's power in the bin around each angle, summed over the other angle, before the
    pattern."""
    gain_dbi: list[float]
    """The gain along the cut through the pattern's peak, in dBi and no lower than -300. If several peaks are equal, the
    cut goes through the one nearest to boresight."""


class ProfilesResult(Answer):
    """The curves of a spectrum and a pattern. They are binned for plotting, and no other result is computed from
    them."""

    azimuth: Profile
    """The spectrum and the pattern against azimuth."""
    zenith: Profile
    """The spectrum and the pattern against zenith angle."""
    sphere_dbi: list[list[float]] | None = None
    """The gain in dBi in steps of 2°, if the request has `sphere`. It has a row for each zenith angle from 0, and a
    column for each azimuth from -180."""
