"""A route hands the server a job: the function to run and its operation counts, which are checked against the
limits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from api_schemas.status import LimitValues
from core.lazy import lazy
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work, one_at_a_time
from service.admission.forecast import Forecast, forecast
from service.admission.warnings import Warnings
from service.admission.watch import Overrun
from service.http.encoding import Body, json_body
from service.http.problems import past_limit, refusing

SPLIT_REALIZATIONS = "split the realizations over requests with different seeds"

_TOO_SLOW = "the work would take {:.3g} seconds or more"

_CHECK_SHARE, _ALL_CHECKS_SHARE = 0.15, 0.45
"""One check, and all of a request's checks together, may take these shares of the work limit. Checks never cause a
refusal, so they must fit into the time by which a job may overrun the limit."""


class InputCheck(Protocol):
    """A check of the input that may give a warning. It takes too much work for planning, so it runs with the job."""

    def work(self) -> Work: ...

    def warnings(self, tables: TableCache) -> tuple[ResultWarning, ...]: ...


@dataclass
class Context:
    """The limits that a request is planned and run with, and the warnings that it has collected so far."""

    limits: LimitValues
    warnings: Warnings = field(default_factory=Warnings)
    input_checks: dict[InputCheck, Work] = field(default_factory=dict)
    """These checks run with the job. Each is listed with its work."""
    shortcuts: list[str] = field(default_factory=list)
    """Further hints on how to reduce the work. A refusal for too much time adds them to the route's own hint."""
    _checks_share: float = 0.0

    def warn(self, code: str, message: str) -> None:
        """Add one warning to the answer."""
        self.warnings.add(code, message)

    def add_warnings(self, warnings: Iterable[ResultWarning]) -> None:
        """Add the `warnings` that a function of `core` has returned to the answer."""
        for warning in warnings:
            self.warn(*warning)

    def check_later(self, check: InputCheck) -> None:
        """Have a check run with the job, unless it would take too large a share of the work limit."""
        share = forecast(work := check.work()).seconds / self.limits.max_work_seconds
        if share <= _CHECK_SHARE and self._checks_share + share <= _ALL_CHECKS_SHARE:
            self.input_checks[check] = work
            self._checks_share += share

    def require(self, field: str, amount: float, unit: str, limit: str, hint: str) -> None:
        """Refuse the request if an amount is above a limit.

        Args:
            field: The dotted path that the refusal names.
            amount: The size that the request asks for.
            unit: The unit of the amount, as a plural for the message.
            limit: The name of the setting that holds the limit.
            hint: The remedy that the message offers.
        """
        if amount > (maximum := getattr(self.limits, limit)):
            raise past_limit(field, f"comes to {amount:.12g} {unit}", limit, maximum, hint)

    def require_time(self, field: str, lower_bound: Work, hint: str) -> None:
        """Refuse a request before it is planned in full, if a lower bound on its work is already past the limit."""
        if (seconds := forecast(lower_bound).seconds) > (maximum := self.limits.max_work_seconds):
            raise past_limit(field, _TOO_SLOW.format(seconds), "max_work_seconds", maximum, hint)


@dataclass(frozen=True)
class Job:
    """The work of one request, which has been planned but not yet run."""

    work: Work
    run: Callable[[TableCache], dict[str, Any] | Body]
    """The function that returns the fields of a JSON result, or the bytes of a file."""
    field: str
    """The field that is named if the job is refused."""
    hint: str
    """The advice on how to reduce the work, if the job is past a limit."""

    @lazy
    def forecast(self) -> Forecast:
        return forecast(self.work)

    def check(self, context: Context, shortcuts: Iterable[str] = ()) -> None:
        """Refuse the job if its forecast is past a limit, as when sizes that are each allowed multiply to too much.

        `shortcuts` are further hints on how to reduce the work. They are read only if the job would take too long.
        """
        seconds, memory, response = self.forecast
        limits = context.limits
        for amount, limit, what in (
            (response, "max_response_bytes", "the answer would take about {:.3g} bytes"),
            (memory + response, "max_memory_bytes", "the work would take about {:.3g} bytes of memory"),
            (seconds, "max_work_seconds", _TOO_SLOW),
        ):
            if not amount <= getattr(limits, limit):
                hints = [self.hint, *context.shortcuts, *shortcuts] if limit == "max_work_seconds" else [self.hint]
                raise past_limit(self.field, what.format(amount), limit, getattr(limits, limit), "; or ".join(hints))

    def forecast_with_checks(self, context: Context) -> Forecast:
        """Return the forecast of all that `answer` does, by which its lane is chosen."""
        if not context.input_checks:
            return self.forecast
        return forecast(one_at_a_time([self.work, *context.input_checks.values()]))

    def answer(self, tables: TableCache, context: Context) -> Body:
        """Do the work, and encode its result."""
        with np.errstate(all="ignore"), refusing(self.field):  # underflow is normal; the encoder refuses NaN
            for check in context.input_checks:
                context.add_warnings(check.warnings(tables))
            try:
                result = self.run(tables)
            except Overrun as overrun:
                hint = "; or ".join([self.hint, *context.shortcuts])
                raise Overrun(overrun.seconds, context.limits.max_work_seconds, hint) from None
            return json_body(result, context.warnings.shown) if isinstance(result, dict) else result
