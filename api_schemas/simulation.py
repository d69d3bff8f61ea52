"""What the routes with a rate share: two ways to simulate, and a direct ray."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.base import Block, Result, refuse
from api_schemas.quantities import Decibels, Seed, ZenithAngle


class Simulate(Block):
    """Draw channels until every rate has a standard error. The same request gives the same result."""

    standard_error_bits: Annotated[float, Field(gt=0, le=100)] = 0.05
    """The target for each rate. Half of it takes four times the draws."""
    seed: Seed = 0
    """Any 64-bit integer."""


class SimulationSummary(Result):
    """How sure the simulated rates are."""

    standard_error_bits: float
    """The largest of any one rate."""
    realizations: int
    """The most draws that any rate took; 0 where a formula is exact."""


class OneSimulation(Block):
    """A request with the fields `monte_carlo` and `simulate`."""

    @model_validator(mode="after")
    def _not_both(self) -> Self:
        if self.__dict__["monte_carlo"] is not None and self.__dict__["simulate"] is not None:
            refuse(
                "simulate", "cannot go with monte_carlo, which draws a fixed number beside the formula; send only one"
            )
        return self


class DirectRay(Block):
    """A path that does not fade. Its phase is new in each draw, and unknown to the base station."""

    k_factor_db: Decibels
    """The Rice factor: its power over that of the spectrum, before the pattern."""
    azimuth_deg: float
    """From +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """0 is up and 90 the horizon."""


class OneSource(Block):
    """A channel with the fields `spectrum`, `matrix` and `line_of_sight`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.require_one_of("spectrum", "matrix")
        if self.__dict__["line_of_sight"] is not None:
            if (spectrum := self.__dict__["spectrum"]) is None:
                refuse("line_of_sight", "cannot go with matrix, which has no directions; send a spectrum")
            if spectrum.absolute_power:
                refuse(
                    "line_of_sight", "cannot go with absolute_power, since k_factor_db sets its share; leave that out"
                )
        return self
