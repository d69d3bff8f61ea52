"""These blocks describe how power is distributed over one angle."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from api_schemas.base import REQUIRED, TypedBlock, items, refuse, require_rising, require_same_length
from api_schemas.quantities import Concentration, Entry, Power, PowerDb, Spread, TableAngle, ZenithAngle

_TABLE = {"angles_deg": REQUIRED, "power": None, "power_db": None}
_FOURIER = {"a": REQUIRED, "b": None}


class Distribution(TypedBlock):
    """The fields that the distributions of azimuth and of zenith share."""

    type: str
    mean_deg: float | None = None
    spread_deg: Spread | None = None
    """The standard deviation σ in degrees, before the shape is wrapped or truncated. A `gaussian` and a `laplacian`
    require it. A value of 0 gives a point."""
    width_deg: float | None = None
    angles_deg: list[float] | None = None
    power: list[Power] | None = items(None)
    """The linear power at each angle of a `tabulated` distribution. The samples are joined by straight lines, and
    scaled so that they integrate to 1."""
    power_db: list[PowerDb] | None = items(None)
    """The power in dB at each angle of a `tabulated` distribution, in place of `power`. The interpolation is still
    linear in power."""
    a: list[Entry] | None = items(None)
    """The paper's cosine coefficients from order 0, which a `fourier` distribution requires. They are not rescaled, and
    a[0] is not halved."""
    b: list[Entry] | None = items(None)
    """The paper's sine coefficients of a `fourier` distribution from order 0, so b[0] is 0. Orders that are not given
    are 0."""

    def check(self) -> None:
        if self.angles_deg is not None:
            self.require_one_of("power", "power_db")
            require_rising("angles_deg", self.angles_deg)
            name = "power_db" if self.power is None else "power"
            require_same_length(name, getattr(self, name), "angles_deg", self.angles_deg)
            if self.power is not None and not any(self.power):
                refuse("power", "is zero everywhere; send some power above 0")
        if self.a and self.b and abs(self.b[0]) > 1e-9 * max(map(abs, self.a + self.b)):
            refuse("b.0", "must be 0, since it is the coefficient of sin 0; both lists start from order 0")


class AzimuthDistribution(Distribution):
    """The distribution of power over azimuth, which runs from +x towards +y."""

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
    """The type of the distribution. It decides which other fields may be sent."""
    mean_deg: float | None = None
    """The mean azimuth in degrees, for any type but `tabulated` and `fourier`. Any number is wrapped onto the circle.
    Default 0."""
    width_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    """The full width of a `uniform` distribution, in degrees. A value of 0 gives a point. Default 360."""
    angles_deg: list[TableAngle] | None = items(None, min_length=2)
    """The azimuths of a `tabulated` distribution in degrees, in increasing order. The last is joined to the first if
    the gap between them is no wider than the widest step."""
    kappa: Concentration | None = None
    """The concentration κ, which a `von_mises` distribution requires. A value of 0 gives a uniform distribution."""
    exponent: Concentration | None = None
    """The exponent n, which a `cosine` distribution requires. The density is proportional to cosⁿ of the offset from
    the mean, within ±90°."""

    def check(self) -> None:
        super().check()
        if self.a and self.a[0] <= 0:
            refuse("a.0", "must be above 0, since it is the power divided by π; a density has a[0] = 0.3183")


class ZenithDistribution(Distribution):
    """The distribution of power over the zenith angle, which is 0° straight up and 90° at the horizon. Every shape is
    truncated to the range from 0° to 180°."""

    TYPES: ClassVar[dict[str, dict[str, Any]]] = {
        "laplacian": {"mean_deg": 90.0, "spread_deg": REQUIRED, "measure": "solid_angle"},
        "gaussian": {"mean_deg": 90.0, "spread_deg": REQUIRED, "measure": "solid_angle"},
        "uniform": {"mean_deg": 90.0, "width_deg": 180.0, "measure": "solid_angle"},
        "point": {"mean_deg": 90.0, "measure": "solid_angle"},
        "tabulated": {**_TABLE, "measure": "solid_angle"},
        "fourier": _FOURIER,
    }

    type: Literal["laplacian", "gaussian", "uniform", "point", "tabulated", "fourier"]
    """The type of the distribution. It decides which other fields may be sent."""
    mean_deg: ZenithAngle | None = None
    """The centre of the shape as a zenith angle in degrees, for any type but `tabulated` and `fourier`. Default 90."""
    width_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    """The full width of a `uniform` distribution, in degrees. A value of 0 gives a point. Default 180."""
    angles_deg: list[ZenithAngle] | None = items(None, min_length=2)
    """The zenith angles of a `tabulated` distribution in degrees, in increasing order. There is no power outside their
    range."""
    measure: Literal["solid_angle", "angle"] | None = None
    """The measure that the shape refers to. With `solid_angle` (the default), the density of θ is the shape times sin
    θ, as in the paper. With `angle`, it is the shape itself."""

    def check(self) -> None:
        super().check()
        if self.a and (len(self.b or ()) < 2 or (self.b and self.b[1] <= 0)):
            refuse("b", "needs b[1] above 0, since that is the power divided by π; a density has b[1] = 0.3183")
