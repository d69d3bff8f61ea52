"""The request and the result of the route for correlation across subcarriers and symbols."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from api_schemas.base import Answer, items, refuse
from api_schemas.links import LinkForms
from api_schemas.quantities import ComplexVector, Count, Matrix

Step = Annotated[float, Field(gt=0, le=1e9)]
GridPart = Literal["frequency_matrix", "time_matrix", "joint", "space"]


class TimeFrequencyRequest(LinkForms):
    """A grid of subcarriers and symbols, and a link in any form. With no link, each end has one port."""

    NEEDS_LINK: ClassVar[bool] = False

    subcarriers: Count = 1
    """How many lags in frequency, from 0."""
    subcarrier_spacing_khz: Step | None = None
    """Needed for more than one subcarrier."""
    symbols: Count = 1
    """How many lags in time, from 0."""
    symbol_period_us: Step | None = None
    """With the cyclic prefix. Needed for more than one symbol."""
    include: list[GridPart] = items([], least=0)
    """What to return beside the two vectors. File routes always hold the matrices of frequency, time and space."""

    @model_validator(mode="after")
    def _has_steps(self) -> Self:
        for count, step in (("subcarriers", "subcarrier_spacing_khz"), ("symbols", "symbol_period_us")):
            if getattr(self, count) > 1 and getattr(self, step) is None:
                refuse(step, f"missing; send it whenever {count} is more than 1")
        if self.subcarriers > 1:
            self.check_delays()
        return self


class TimeFrequencyResult(Answer):
    """c(Δf, Δt) is E[H(f + Δf, t + Δt) conj(H(f, t))], averaged over the pairs of ports and divided by `mean_power`."""

    mean_power: float
    """Of an entry of H, with its mean."""
    error_estimate: float
    """A bound on the absolute error of any value of c."""
    frequency: ComplexVector
    """c(k spacing, 0) for each subcarrier k."""
    time: ComplexVector
    """c(0, n period) for each symbol n."""
    mean_delay_ns: float | None = None
    """Weighted by power, as seen through both antennas. Left out for CDL without a delay spread."""
    delay_spread_ns: float | None = None
    """The standard deviation of the delay, likewise."""
    mean_doppler_hz: float
    """Weighted by power, as seen through both antennas. It is positive for paths from ahead."""
    doppler_spread_hz: float
    """The standard deviation of the Doppler shift, likewise."""
    frequency_matrix: Matrix | None = None
    """Entry [a][b] is c((a - b) spacing, 0)."""
    time_matrix: Matrix | None = None
    """Entry [a][b] is c(0, (a - b) period)."""
    joint: Matrix | None = None
    """c(k spacing, n period), with a row for each n from 1 - symbols to symbols - 1, and a column for each k."""
    bs: Matrix | None = None
    """With `space`: E[H[u, s] conj(H[u, s'])], averaged over u and divided by `mean_power`."""
    ms: Matrix | None = None
    """With `space`: E[H[u, s] conj(H[u', s])], averaged over s and divided by `mean_power`."""
