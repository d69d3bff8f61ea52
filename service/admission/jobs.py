"""What a route hands to the server: the work to do, counted, and the limits that it must keep."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from api_schemas.status import LimitValues
from core.antenna.array import AntennaArray
from core.lazy import lazy
from core.notices import Notice
from core.tables import TableCache
from core.work import Work
from service.admission.forecast import Forecast, forecast
from service.http.encoding import Body, json_body
from service.http.problems import past_limit, refusing

SPLIT_REALIZATIONS = "split the realizations over requests with different seeds"

_MOST_WARNINGS_OF_A_CODE = 5

_LOOSE_TOLERANCE = 1e-3
"""Beyond this a table of the pattern gets no coarser."""


@dataclass
class Context:
    """What a request is planned and run with: the limits, and the warnings gathered so far."""

    limits: LimitValues
    warnings: list[dict[str, str]] = field(default_factory=list)
    shortcuts: list[str] = field(default_factory=list)
    """Ways to less work that a refusal offers, beside its route's own."""

    def offer_tolerance(self, field: str, array: AntennaArray, tolerance: float | None) -> None:
        """A higher tolerance spares work for a measured pattern, or for one that is capped or turned."""
        if array.cuts(array.cross_polar(1.0)) is None and (tolerance or 0) < _LOOSE_TOLERANCE:
            self.shortcuts.append(f"send a {field} of {_LOOSE_TOLERANCE:g}, which is quicker for this antenna")

    def warn(self, code: str, message: str) -> None:
        """Add a warning. A large batch gives only the first few of each code, and says so."""
        same = [warning["message"] for warning in self.warnings if warning["code"] == code]
        if len(same) <= _MOST_WARNINGS_OF_A_CODE and message not in same:
            last = len(same) == _MOST_WARNINGS_OF_A_CODE
            self.warnings.append({"code": code, "message": "and more of the same kind" if last else message})

    def note(self, notices: Iterable[Notice]) -> None:
        for notice in notices:
            self.warn(*notice)

    @property
    def codes(self) -> str:
        """Of the warnings, separated by commas."""
        return ",".join(dict.fromkeys(warning["code"] for warning in self.warnings))

    def require(self, field: str, amount: float, unit: str, limit: str, cure: str) -> None:
        """Refuse an `amount` above the setting `limit`."""
        if amount > (most := getattr(self.limits, limit)):
            raise past_limit(field, f"comes to {amount:.12g} {unit}", limit, most, cure)


@dataclass(frozen=True)
class Job:
    """`run` gives the fields of a JSON result, or a file. `field` and `cure` tell a caller what to reduce, and how."""

    work: Work
    run: Callable[[TableCache], dict[str, Any] | Body]
    field: str
    cure: str

    @lazy
    def forecast(self) -> Forecast:
        return forecast(self.work)

    def check(self, context: Context) -> None:
        """Refuse sizes that are each allowed, but multiply to too much."""
        (seconds, memory, response), limits = self.forecast, context.limits
        for amount, limit, what in (
            (response, "max_response_bytes", "the answer would take about {:.3g} bytes"),
            (memory + response, "max_memory_bytes", "the work would take about {:.3g} bytes of memory"),
            (seconds, "max_work_seconds", "the work would take {:.3g} seconds or more"),
        ):
            if not amount <= getattr(limits, limit):
                cures = [self.cure, *context.shortcuts] if limit == "max_work_seconds" else [self.cure]
                raise past_limit(self.field, what.format(amount), limit, getattr(limits, limit), "; or ".join(cures))

    def answer(self, tables: TableCache, context: Context) -> Body:
        """Do the work, and encode its result."""
        with np.errstate(all="ignore"), refusing(self.field):  # underflow is normal; the encoder refuses NaN
            result = self.run(tables)
            return json_body(result, context.warnings) if isinstance(result, dict) else result
