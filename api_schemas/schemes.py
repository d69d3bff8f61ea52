"""These fields choose a network's direction, pilots, beams, cooperation, power control and kind of rate."""

from enum import StrEnum
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from api_schemas.base import Block, refuse
from api_schemas.quantities import Count, Decibels


class Feature(StrEnum):
    """A feature of a request that excludes some fields. Its value is its name in a refusal."""

    DOWNLINK = "the downlink"
    UPLINK = "the uplink"
    PILOT_GAIN = "pilot_gain_db"
    PILOTS = "pilots"
    MMSE = "an MMSE precoder"
    COOPERATION = "cooperation"
    LOCAL = "local processing"
    CENTRAL = "central processing"
    POWER_CONTROL = "power_control"
    PER_DRAW = "per_draw"
    ERGODIC = "the rate ergodic"
    ESTIMATED = "the rate estimated"


class Cooperation(Block):
    """Several sectors serve each user, as in a cell-free network. A user's own sector is always one of them."""

    processing: Literal["local", "central"]
    """This says where a user's beams are formed. With `local`, each serving sector forms its own beam from its own
    channel estimates. With `central`, the serving sectors pool their estimates and form one beam together."""
    strongest: Count | None = None
    """The number of sectors that serve each user, chosen by their mean gain. If it is left out, each sector serves the
    user with the largest mean gain on each pilot, which needs `pilots` or `pilot_gain_db`."""

    @model_validator(mode="before")
    @classmethod
    def _names_its_processing(cls, data: object) -> object:
        if isinstance(data, str) or data == {}:
            refuse("", 'needs its processing; send {"processing": "central"} or {"processing": "local"}')
        return data


class PowerControl(Block):
    """The rule that sets each user's power, in either direction."""

    type: Literal["fractional", "max_min", "max_product"]
    """This chooses the rule. With `fractional`, a user's transmit power is proportional to its mean channel gain raised
    to `exponent`. `max_min` gives all users the same SINR, the highest possible, and `max_product` maximises the
    product of their SINRs. Both use the SINR of the hardening bound, whichever `rate` is asked for."""
    exponent: Annotated[float, Field(ge=-1, le=1)] | None = None
    """The exponent of `fractional`, which needs it. A negative value gives weak users more power, and 0 gives all the
    same. 3GPP's compensation factor α is minus this exponent. It is not allowed with another type."""

    @model_validator(mode="before")
    @classmethod
    def _names_its_type(cls, data: object) -> object:
        if isinstance(data, str) or data == {}:
            refuse(
                "", 'needs its type, which is fractional, max_min or max_product; send one as in {"type": "max_min"}'
            )
        return data

    @model_validator(mode="after")
    def _exponent_fits_type(self) -> Self:
        if self.type == "fractional" and self.exponent is None:
            refuse("exponent", "missing; fractional needs an exponent from -1 to 1, such as -0.5")
        if self.type != "fractional" and self.exponent is not None:
            refuse("exponent", f"goes only with fractional, since {self.type} finds its own powers; leave it out")
        return self


class SchemeFields(Block):
    """The fields that /v1/multicell-sinr and /v1/network share. Both also have `regularization` and `monte_carlo`."""

    LIKELY_MISTAKES: ClassVar[dict[str, str]] = {
        "combiner": "send precoder, which in the uplink names the combiner",
        "uplink_gain_db": "this route takes a user's power itself, so send ms_tx_power_dbm",
        "ms_tx_power_dbm": "this route takes a user's power over a sector's, so send uplink_gain_db",
    }

    pilot_gain_db: Decibels | None = None
    """The pilot gain in dB: the pilot length times a user's uplink power, divided by a sector's transmit power. With
    it, the sectors use MMSE channel estimates from pilots that are reused across sectors. With `pilots`, the default is
    that number times a user's full power. Without either field, `csi_error` applies."""
    precoder: Literal["rzf", "mr", "mmse", "partial_mmse"] = "rzf"
    """The precoder, or in the uplink the combiner. `rzf` (the default) is regularised zero forcing, and `mr` is maximum
    ratio. `mmse` also suppresses the users of other sectors and allows for estimation errors. `partial_mmse` does so
    only for the users whom the beam's sectors serve. The last two are always simulated."""
    beam_scaling: Literal["per_user", "total", "per_draw"] = "per_user"
    """The power normalisation of the downlink beams. With `per_user` (the default), the mean power of each beam is its
    user's share. With `total`, all beams of a sector are scaled by one factor. With `per_draw`, each beam has its share
    in every realization, which is always simulated."""
    direction: Literal["downlink", "uplink"] = "downlink"
    """The direction of the data. Default `downlink`."""
    pilots: Count | None = None
    """The number of pilots. Each user in turn takes an unused pilot, or else the one on which its own sector receives
    the least power. By default, a user's pilot is its index among its sector's users."""
    cooperation: Cooperation | None = None
    """This lets several sectors serve each user, which is always simulated. By default only its own sector does."""
    power_control: PowerControl | None = None
    """The power control. By default, a sector shares its power equally, and in the uplink users send at full power."""
    rate: Literal["hardening", "ergodic", "estimated"] = "hardening"
    """The kind of rate. `hardening` (the default) is a lower bound for a receiver that knows only its mean gain.
    `ergodic` is the mean of log2(1 + SINR) for a receiver that knows every gain, as system-level simulators report it.
    `estimated` is for an uplink receiver that knows its channel estimates. The last two are always simulated."""

    @property
    def has_pilots(self) -> bool:
        return self.pilots is not None or self.pilot_gain_db is not None

    def _in_use(self) -> dict[Feature, bool]:
        """Return whether the request has each of the features."""
        processing = self.cooperation and self.cooperation.processing
        return {
            Feature.DOWNLINK: self.direction == "downlink",
            Feature.UPLINK: self.direction == "uplink",
            Feature.PILOT_GAIN: self.pilot_gain_db is not None,
            Feature.PILOTS: self.pilots is not None,
            Feature.MMSE: self.precoder.endswith("mmse"),
            Feature.COOPERATION: self.cooperation is not None,
            Feature.LOCAL: processing == "local",
            Feature.CENTRAL: processing == "central",
            Feature.POWER_CONTROL: self.power_control is not None,
            Feature.PER_DRAW: self.beam_scaling == "per_draw",
            Feature.ERGODIC: self.rate == "ergodic",
            Feature.ESTIMATED: self.rate == "estimated",
        }

    def refuse_beside(self, field: str, features: tuple[Feature, ...], hint: str, value: str = "") -> None:
        """Refuse a `field`, or its `value`, if the request has one of these `features`."""
        in_use = self._in_use()
        for feature in features:
            if in_use[feature]:
                refuse(field, f"{value} cannot go with {feature}{hint}".lstrip())

    def refuse_csi_error(self, field: str) -> None:
        """Refuse the `csi_error` at this `field`, which is above 0, if the request cannot have one."""
        hint = ", which sets the quality of the estimates; send only one of them"
        self.refuse_beside(field, (Feature.PILOT_GAIN, Feature.PILOTS), hint)
        hint = ", which needs the estimates of other sectors' users; send pilots, or leave it out for perfect knowledge"
        self.refuse_beside(field, (Feature.MMSE, Feature.COOPERATION, Feature.ESTIMATED), hint)

    @model_validator(mode="after")
    def _schemes_fit_together(self) -> Self:
        if self.cooperation is not None and self.cooperation.strongest is None and not self.has_pilots:
            refuse("cooperation.strongest", "missing; send it, or send pilots, so that the pilots choose the sectors")
        if self.__dict__["regularization"] is not None:
            hint = ", which regularises by the noise and the estimation errors; leave it out"
            self.refuse_beside("regularization", (Feature.MMSE,), hint)
        if self.beam_scaling == "total":
            features = Feature.UPLINK, Feature.COOPERATION, Feature.POWER_CONTROL
            self.refuse_beside("beam_scaling", features, ", where each user has its own power; leave it out", "total")
        if self.beam_scaling == "per_draw":
            hint = ", since it scales the downlink beams of a single sector; leave it out"
            self.refuse_beside("beam_scaling", (Feature.UPLINK, Feature.CENTRAL), hint, "per_draw")
        if self.rate == "estimated":
            hint = ", where the receiver does not know the estimates; send {}, or another rate"
            self.refuse_beside("rate", (Feature.DOWNLINK,), hint.format("the direction uplink"), "estimated")
            self.refuse_beside("rate", (Feature.LOCAL,), hint.format("the processing central"), "estimated")
        if self.__dict__["monte_carlo"] is not None:
            schemes = Feature.UPLINK, Feature.MMSE, Feature.COOPERATION, Feature.POWER_CONTROL, Feature.PER_DRAW
            rates = Feature.ERGODIC, Feature.ESTIMATED
            self.refuse_beside("monte_carlo", schemes + rates, "; send simulate in its place")
        return self
