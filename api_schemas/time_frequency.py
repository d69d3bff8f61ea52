"""These are the request and the result of /v1/time-frequency."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from api_schemas.base import Answer, items
from api_schemas.links import LinkForms
from api_schemas.quantities import ComplexVector, Count, Matrix, Precision
from api_schemas.wideband import Step, require_grid_steps

GridOutput = Literal["frequency_matrix", "time_matrix", "joint", "space"]


class TimeFrequencyRequest(LinkForms):
    """A request for the correlation of a link across subcarriers and OFDM symbols. The link may have any form. If there
    is none, each end has one port."""

    NEEDS_LINK: ClassVar[bool] = False

    subcarriers: Count = 1
    """The number of subcarriers, which is the number of lags in frequency from 0. Default 1."""
    subcarrier_spacing_khz: Step | None = None
    """The subcarrier spacing, in kHz. It is required for more than one subcarrier."""
    symbols: Count = 1
    """The number of symbols, which is the number of lags in time from 0. Default 1."""
    symbol_period_us: Step | None = None
    """The symbol period in microseconds, including the cyclic prefix. It is required for more than one symbol."""
    include: list[GridOutput] = items([], min_length=0)
    """The outputs to return in addition to the vectors `frequency` and `time`. By default there are none. A file always
    holds the matrices of frequency, time and space."""
    precision: Precision = "double"

    @model_validator(mode="after")
    def _has_steps(self) -> Self:
        require_grid_steps(self)
        if self.subcarriers > 1:
            self.check_delays()
        return self


class TimeFrequencyResult(Answer):
    """The time-frequency correlation c(Δf, Δt) = E[H(f + Δf, t + Δt) conj(H(f, t))], averaged over the entries of the
    channel matrix H and divided by `mean_power`."""

    mean_power: float
    """The mean linear power of an entry of H, including the power of its mean."""
    error_estimate: float
    """A bound on the absolute error of any value of the correlation c."""
    frequency: ComplexVector
    """The frequency correlation c(k spacing, 0), for each subcarrier k."""
    time: ComplexVector
    """The time correlation c(0, n period), for each symbol n."""
    mean_delay_ns: float | None = None
    """The mean delay in nanoseconds, weighted by the power after both antenna patterns. It is left out for a CDL model
    without a delay spread."""
    delay_spread_ns: float | None = None
    """The RMS delay spread in nanoseconds, weighted by the power after both antenna patterns. It is left out for a CDL
    model without a delay spread."""
    mean_doppler_hz: float
    """The mean Doppler shift in Hz, weighted by the power after both antenna patterns. It is positive for paths that
    arrive from ahead."""
    doppler_spread_hz: float
    """The RMS Doppler spread in Hz, weighted by the power after both antenna patterns."""
    frequency_matrix: Matrix | None = None
    """The correlation matrix across subcarriers, whose entry [a][b] is c((a - b) spacing, 0). It is present if
    `include` has `frequency_matrix`."""
    time_matrix: Matrix | None = None
    """The correlation matrix across symbols, whose entry [a][b] is c(0, (a - b) period). It is present if `include` has
    `time_matrix`."""
    joint: Matrix | None = None
    """The correlation c(k spacing, n period), if `include` has `joint`. It has a row for each n from 1 - symbols to
    symbols - 1, and a column for each subcarrier k."""
    bs: Matrix | None = None
    """The spatial correlation at the base station, if `include` has `space`. It is E[H[u, s] conj(H[u, s'])], averaged
    over u and divided by `mean_power`."""
    ms: Matrix | None = None
    """The spatial correlation at the mobile station, if `include` has `space`. It is E[H[u, s] conj(H[u', s])],
    averaged over s and divided by `mean_power`."""
