"""The routes that return rates share these blocks, for simulation and for a user's LOS component."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.base import Block, Result, refuse
from api_schemas.quantities import Decibels, Seed, ZenithAngle


class Simulate(Block):
    """A simulation that draws channels until every rate meets a target standard error. With the same releases of
    mimocorr and NumPy, the same request gives the same result."""

    standard_error_bits: Annotated[float, Field(gt=0, le=100)] = 0.05
    """The target standard error of each rate, in bit/s/Hz. Halving it takes four times as many realizations. Default
    0.05."""
    seed: Seed = 0
    """The seed of the random numbers, which is any 64-bit integer. Default 0."""


class SimulationSummary(Result):
    """The accuracy that a simulation achieved."""

    standard_error_bits: float
    """The largest standard error of any one rate, in bit/s/Hz."""
    realizations: int
    """The largest number of realizations that any rate took. It is 0 if an exact formula made them unnecessary."""


class SimulationChoice(Block):
    """The base of a request that may have `monte_carlo` or `simulate`, but not both."""

    @model_validator(mode="after")
    def _not_both(self) -> Self:
        if self.__dict__["monte_carlo"] is not None and self.__dict__["simulate"] is not None:
            refuse(
                "simulate", "cannot go with monte_carlo, which draws a fixed number beside the formula; send only one"
            )
        return self


class DirectRay(Block):
    """The line-of-sight (LOS) component of a user's channel. Its amplitude does not fade. Its phase is random in each
    realization, and unknown to the base station."""

    k_factor_db: Decibels
    """The Rician K-factor in dB: the power of the LOS component divided by that of the spectrum, before the pattern."""
    azimuth_deg: float
    """The azimuth of the LOS path, in degrees from +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """The zenith angle of the LOS path, in degrees: 0 is straight up and 90 is the horizon. Default 90."""


class SpectrumOrMatrix(Block):
    """The base of a channel that has either a `matrix`, or a `spectrum` with an optional `line_of_sight`."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of("spectrum", "matrix")
        if self.__dict__["line_of_sight"] is not None:
            if (spectrum := self.__dict__["spectrum"]) is None:
                refuse("line_of_sight", "cannot go with matrix, which has no directions; send a spectrum")
            if spectrum.absolute_power:
                refuse(
                    "line_of_sight", "cannot go with absolute_power, since k_factor_db sets its share; leave that out"
                )
        return self
