"""Requests and results of the correlation routes."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray, Axis, Position
from api_schemas.base import Answer, Block, Result, counted, items, refuse
from api_schemas.columns import with_first_values
from api_schemas.distributions import AzimuthDistribution, ZenithDistribution
from api_schemas.patterns import AntennaPattern
from api_schemas.quantities import ComplexVector, Coordinate, Count, Matrix, Tolerance
from api_schemas.spectra import Spectrum

Part = Literal["matrix", "first_column", "eigenvalues", "positions", "envelope_correlation"]


class LinkEnd(Block):
    """An array, and the spectrum that it sees."""

    array: AntennaArray
    """The antennas."""
    spectrum: Spectrum
    """Where their power comes from."""
    normalize: bool = False
    """Scale R so that its trace is the number of ports."""
    series_terms: Count | None = None
    """The paper's N₀: sum Theorem 1 and cut it there. For a `ula` along y. Left out, the answer is exact."""
    tolerance: Tolerance | None = None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""


class CorrelationRequest(Block):
    """One or both ends of a link."""

    bs: LinkEnd | None = None
    """The base station."""
    ms: LinkEnd | None = None
    """The mobile station."""
    include: list[Part] = items(["matrix"])
    """What to return for each end. Default: `matrix`. File routes always hold the matrix alone."""

    @model_validator(mode="after")
    def _some_end(self) -> Self:
        if self.bs is None and self.ms is None:
            refuse("bs", "missing; send bs, ms or both, each with an array and a spectrum")
        return self


class Correlation(Result):
    """R[s, t] = E[g exp(+i 2π (p_s - p_t)·v)] of one array under one spectrum."""

    ports: int
    """The size of R."""
    mean_power: float
    """The mean of the diagonal, before any normalising."""
    structure: Literal["toeplitz", "block_toeplitz", "hermitian"]
    """What the array's type guarantees about R."""
    error_estimate: float
    """A bound on the absolute error of any entry, as returned."""
    matrix: Matrix | None = None
    """R."""
    first_column: ComplexVector | None = None
    """R[:, 0]; for a line of ports, the paper's ρ at each lag."""
    eigenvalues: list[float] | None = None
    """Falling. Rounding may leave those that are zero slightly negative."""
    positions_wavelengths: list[Position] | None = None
    """The position of each port, in the global frame."""
    envelope_correlation: list[list[float]] | None = None
    """abs(R[s, t])² / (R[s, s] R[t, t]), as a list of rows; 0 for a port with no power."""


class CorrelationResult(Answer):
    """The ends that were asked for."""

    bs: Correlation | None = None
    """R_BS."""
    ms: Correlation | None = None
    """R_MS."""


class Column(Block):
    """One number of a spectrum, with a value for each result."""

    field: Annotated[str, Field(min_length=1, max_length=200)]
    """Its dotted path in the spectrum, such as `azimuth.mean_deg` or `clusters.1.zenith.spread_deg`."""
    values: list[float] = items()
    """One for each result."""


class BatchRequest(Block):
    """One array under many spectra: listed in `spectra`, or as one `spectrum` with the numbers that `vary`."""

    array: AntennaArray
    """The antennas."""
    spectra: list[Spectrum] | None = items(None)
    """One for each user."""
    normalize: bool = False
    """Scale each R so that its trace is the number of ports."""
    include: list[Part] = items(["matrix"])
    """What to return for each spectrum. Default: `matrix`. File routes always hold the matrices alone."""
    spectrum: Spectrum | None = None
    """What all users share, in place of `spectra`. A field that is varied need not stand in it."""
    vary: list[Column] | None = items(None)
    """Goes with `spectrum`. All lists have one length, and result k has value k of each."""
    tolerance: Tolerance | None = None
    """The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10 stays so."""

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
    """A correlation for each spectrum."""

    results: list[Correlation]
    """In the order of the spectra."""


class ScfRequest(Block):
    """The spatial correlation function of one end."""

    spectrum: Spectrum
    """Where the power comes from."""
    pattern: AntennaPattern | None = None
    """The pattern of both antennas. Isotropic if left out."""
    axis: Axis = "y"
    """The axis along which they are apart."""
    distances_wavelengths: list[Coordinate] = items()
    """How far apart, of either sign."""
    series_terms: Count | None = None
    """The paper's N₀: sum Theorem 1 and cut it there. For the axis y. Left out, the answer is exact."""


class ScfResult(Answer):
    """The paper's SCF is the product of the two ends' values."""

    correlation: ComplexVector
    """ρ at each distance."""
    error_estimate: float
    """A bound on the absolute error of any value."""


class CoefficientsRequest(Block):
    """The Fourier coefficients of a PAS and a PES."""

    spectrum: Spectrum
    """In the `azimuth` and `zenith` form."""
    pattern: AntennaPattern | None = None
    """A pattern that is the product of its two cuts. Its gain goes into the zenith's coefficients."""
    count: Count
    """How many orders, from 0."""


class CoefficientsResult(Answer):
    """Two `fourier` distributions, ready to send back as a spectrum."""

    azimuth: AzimuthDistribution
    """Of the power azimuth spectrum."""
    zenith: ZenithDistribution
    """Of the power elevation spectrum."""


class ProfilesRequest(Block):
    """What to plot against angle."""

    array: AntennaArray
    """Its pattern and orientation count. Of `fields`, the mean power over the ports is shown."""
    spectrum: Spectrum
    """Where the power comes from."""
    sphere: bool = False
    """Also return the pattern over the whole sphere."""


class Profile(Result):
    """Spectrum and pattern along one angle of the global frame, in steps of 1°."""

    angles_deg: list[float]
    """The angles."""
    power_share: list[float]
    """The share of the spectrum's power near each angle, over all of the other angle, before the pattern."""
    gain_dbi: list[float]
    """The pattern along the cut through its peak, and no lower than -300. Of equal peaks, the one nearest the
    boresight is taken."""


class ProfilesResult(Answer):
    """Curves for plotting. They are binned, and no input to any other number."""

    azimuth: Profile
    """Against azimuth."""
    zenith: Profile
    """Against zenith."""
    sphere_dbi: list[list[float]] | None = None
    """The pattern in steps of 2°: a row for each zenith from 0, and a column for each azimuth from -180."""
