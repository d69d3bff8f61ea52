"""Distributions of one angle."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from api_schemas.base import REQUIRED, TypedBlock, items, refuse, require_rising, require_same_length
from api_schemas.quantities import Concentration, Entry, Power, PowerDb, Spread, TableAngle, ZenithAngle

_TABLE = {"angles_deg": REQUIRED, "power": None, "power_db": None}
_FOURIER = {"a": REQUIRED, "b": None}


class Distribution(TypedBlock):
    """What azimuth and zenith distributions share."""

    type: str
    mean_deg: float | None = None
    spread_deg: Spread | None = None
    """`gaussian`, `laplacian`: the σ of the shape before it is wrapped or cut. 0 is a point."""
    width_deg: float | None = None
    angles_deg: list[float] | None = None
    power: list[Power] | None = items(None)
    """`tabulated`: linear power at each angle, joined by straight lines and scaled to integrate to 1."""
    power_db: list[PowerDb] | None = items(None)
    """`tabulated`: the same in dB, in place of `power`. The lines are still straight in linear power."""
    a: list[Entry] | None = items(None)
    """`fourier`: the paper's cosine coefficients from order 0, taken as they are. a[0] is not halved."""
    b: list[Entry] | None = items(None)
    """`fourier`: the paper's sine coefficients from order 0, so b[0] is 0. Orders not given are 0."""

    def check(self) -> None:
        if self.angles_deg is not None:
            self.require_one_of("power", "power_db")
            require_rising("angles_deg", self.angles_deg)
            name = "power_db" if self.power is None else "power"
            require_same_length(name, getattr(self, name), "angles_deg", self.angles_deg)
            if self.power is not None and not any(self.power):
                refuse("power", "is zero everywhere; send some power above 0")
        if self.a and self.b and abs(self.b[0]) > 1e-9 * max(map(abs, self.a + self.b)):
            refuse("b.0", "must be 0, being the coefficient of sin 0; both lists start from order 0")


class AzimuthDistribution(Distribution):
    """The distribution of azimuth, which runs from +x towards +y."""

    TYPES: ClassVar[dict[str, dict[str, Any]]] = {
        "von_mises": {"mean_deg": 0.0, "kappa": REQUIRED},
        "gaussian": {"mean_deg": 0.0, "spread_deg": REQUIRED},
        "laplacian": {"mean_deg": 0.0, "spread_deg": REQUIRED},
        "uniform": {"mean_deg": 0.0, "width_deg": 360.0},
        "cosine": {"mean_deg": 0.0, "exponent": REQUIRED},
        "point": {"mean_deg": 0.0},
        "tabulated": _TABLE,
        "fourier": _FOURIER,
    }

    type: Literal["von_mises", "gaussian", "laplacian", "uniform", "cosine", "point", "tabulated", "fourier"]
    """Which distribution. It decides which other fields may be sent."""
    mean_deg: float | None = None
    """The centre of a named distribution; any number, wrapped. Default 0."""
    width_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    """`uniform`: the full width. 0 is a point. Default 360."""
    angles_deg: list[TableAngle] | None = items(None, least=2)
    """`tabulated`: rising azimuths. The circle is closed if the gap is no wider than the widest step."""
    kappa: Concentration | None = None
    """`von_mises`: the concentration; 0 is uniform."""
    exponent: Concentration | None = None
    """`cosine`: n in cosⁿ, within ±90° of the mean."""

    def check(self) -> None:
        super().check()
        if self.a and self.a[0] <= 0:
            refuse("a.0", "must be above 0, being the power over π; a density has a[0] = 0.3183")


class ZenithDistribution(Distribution):
    """The distribution of zenith, which is 0° up and 90° at the horizon. Shapes are cut to 0-180°."""

    TYPES: ClassVar[dict[str, dict[str, Any]]] = {
        "laplacian": {"mean_deg": 90.0, "spread_deg": REQUIRED, "measure": "solid_angle"},
        "gaussian": {"mean_deg": 90.0, "spread_deg": REQUIRED, "measure": "solid_angle"},
        "uniform": {"mean_deg": 90.0, "width_deg": 180.0, "measure": "solid_angle"},
        "point": {"mean_deg": 90.0, "measure": "solid_angle"},
        "tabulated": {**_TABLE, "measure": "solid_angle"},
        "fourier": _FOURIER,
    }

    type: Literal["laplacian", "gaussian", "uniform", "point", "tabulated", "fourier"]
    """Which distribution. It decides which other fields may be sent."""
    mean_deg: ZenithAngle | None = None
    """The centre of a named distribution. Default 90."""
    width_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    """`uniform`: the full width. 0 is a point. Default 180."""
    angles_deg: list[ZenithAngle] | None = items(None, least=2)
    """`tabulated`: rising zeniths. There is no power outside them."""
    measure: Literal["solid_angle", "angle"] | None = None
    """`solid_angle` (default): the density is shape times sin θ, as in the paper. `angle`: the shape itself."""

    def check(self) -> None:
        super().check()
        if self.a and (len(self.b or ()) < 2 or (self.b and self.b[1] <= 0)):
            refuse("b", "needs b[1] above 0, being the power over π; a density has b[1] = 0.3183")
