"""What a route hands to the server: a forecast of its cost, and the work itself."""

from collections.abc import Callable
from dataclasses import dataclass, field

from api_schemas.status import LimitValues
from core.tables import TableCache
from service.problems import past_limit

Body = list[bytes | memoryview]

SPLIT_REALIZATIONS = "split the realizations over requests with different seeds"

JSON_NUMBER_BYTES = 24
"""The most that a double takes in JSON, with its comma, unless its exponent has three digits."""


@dataclass(frozen=True, slots=True)
class Cost:
    """A forecast: seconds on one core, bytes of working memory, and bytes of the answer."""

    seconds: float = 0.0
    memory: float = 0.0
    response: float = 0.0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, self.memory + other.memory, self.response + other.response)

    def repeated(self, times: float) -> "Cost":
        """One after the other, so the working memory is used again."""
        return Cost(self.seconds * times, self.memory, self.response * times)

    @classmethod
    def of_json(cls, numbers: float, objects: float = 0) -> "Cost":
        return cls(4e-8 * numbers + 1e-5 * objects, 0, JSON_NUMBER_BYTES * numbers + 200 * objects)

    @classmethod
    def of_file(cls, entries: float) -> "Cost":
        """Of complex128 entries."""
        return cls(2e-8 * entries, 0, 16 * entries + 1000)


@dataclass(frozen=True)
class Job:
    """`field` and `split` tell a caller whose request is too much what to reduce, and how."""

    cost: Cost
    run: Callable[[TableCache], Body]
    field: str
    split: str

    def check(self, limits: LimitValues) -> None:
        """Refuse sizes that are each allowed, but multiply to too much."""
        cost = self.cost
        for amount, limit, what in (
            (cost.response, "max_response_bytes", "the answer would take about {:.3g} bytes"),
            (cost.memory + cost.response, "max_memory_bytes", "the work would take about {:.3g} bytes of memory"),
            (cost.seconds, "max_work_seconds", "the work would take {:.3g} seconds or more"),
        ):
            if not amount <= getattr(limits, limit):
                raise past_limit(self.field, what.format(amount), limit, getattr(limits, limit), self.split)


@dataclass
class Context:
    """What a request is planned and run with: the limits, and the warnings gathered so far."""

    limits: LimitValues
    warnings: list[dict[str, str]] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        """Add a warning. A large batch gives only the first few of each code, and says so."""
        same = [warning["message"] for warning in self.warnings if warning["code"] == code]
        if len(same) <= 5 and message not in same:
            self.warnings.append({"code": code, "message": message if len(same) < 5 else "and more of the same kind"})

    def require(self, field: str, amount: float, unit: str, limit: str, cure: str) -> None:
        """Refuse an `amount` above the setting `limit`."""
        if amount > (most := getattr(self.limits, limit)):
            raise past_limit(field, f"comes to {amount:.12g} {unit}", limit, most, cure)
