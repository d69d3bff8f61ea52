"""The bases of every request and result."""

import difflib
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError

from api_schemas.lenient_input import Expectation

REQUIRED: Any = object()
"""In a table of types: the field has no default."""

_PLAIN_TYPES = frozenset({float, int, str, dict})


def refuse(field: str, message: str, limit: str = "") -> NoReturn:
    """Fail validation at `field`, a dotted path below the block that is being validated."""
    raise PydanticCustomError("refused", "{message}", {"field": field, "message": message, "limit": limit})


def counted(count: float, noun: str, plural: str = "") -> str:
    """Return a count with its noun for a message, such as "1 port" or "4 ports"."""
    return f"{count:.12g} {noun if count == 1 else plural or noun + 's'}"


def require_rising(field: str, values: Sequence[float]) -> None:
    """Refuse angles that do not rise, or that span more than a circle."""
    for index, (earlier, later) in enumerate(pairwise(values), start=1):
        if not later - earlier >= 1e-6:
            refuse(f"{field}.{index}", f"{later:g} does not rise from {earlier:g}; sort the angles and drop repeats")
    if values[-1] - values[0] > 360 + 1e-9:
        refuse(field, "the angles span more than 360°; send one turn of the circle")


def require_same_length(field: str, values: Sequence[float], other: str, angles: Sequence[float]) -> None:
    if len(values) != len(angles):
        refuse(
            field, f"has {counted(len(values), 'value')} but {other} has {len(angles)}; send one value for each angle"
        )


class ListLimit(NamedTuple):
    name: str
    most: int


class Block(BaseModel):
    """A closed object of a request. The validation context maps a list's field name, or "", to its `ListLimit`."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True)
    expectations: ClassVar[dict[str, Expectation]]
    scalars: ClassVar[frozenset[str]]
    """The fields that no habit touches, but for the letter case of `type`."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        cls.expectations = {name: Expectation.of(field) for name, field in cls.model_fields.items()}
        touched = {name for name, each in cls.expectations.items() if each.list_depth or each.integer or each.choices}
        cls.scalars = frozenset(cls.expectations) - (touched - {"type"})

    @model_validator(mode="before")
    @classmethod
    def _accept_habits(cls, data: Any, info: ValidationInfo) -> Any:
        if type(data) is not dict:
            return data
        if data.keys() <= cls.scalars and _PLAIN_TYPES.issuperset(map(type, data.values())):
            kind = data.get("type", "a")
            if type(kind) is str and kind.islower():
                return data
        mended = {}
        for name, value in data.items():
            if (expected := cls.expectations.get(name)) is None:
                cls._refuse_unknown(name)
            if not expected.required and (value is None or value == []):
                continue
            if expected.list_depth or expected.integer or expected.choices:
                value = expected.mend(value)
            if expected.list_depth and info.context:
                _check_length(name, len(value), info.context)
            mended[name] = value
        if len(mended) < len(data):
            cls.restore_empty(data, mended)
        return mended

    @classmethod
    def restore_empty(cls, data: dict[str, Any], given: dict[str, Any]) -> None:
        """Put back into `given` an empty list of `data` that has a meaning. Most stand for a field that is not set."""

    @classmethod
    def _refuse_unknown(cls, name: str) -> NoReturn:
        shown = name[:80].encode(errors="backslashreplace").decode()
        if "elevation" in shown.lower():
            refuse(
                shown,
                "there is no elevation: send zenith, which is 0° straight up and 90° at the horizon "
                f"(the paper calls this angle elevation); the fields here are {', '.join(cls.expectations)}",
            )
        close = [field for field in cls.expectations if field.startswith(shown.lower())] if shown else []
        close = close or difflib.get_close_matches(shown.lower(), cls.expectations, 1)
        guess = f"did you mean {close[0]}? " if close else ""
        refuse(shown, f"unknown field; {guess}Send only: {', '.join(cls.expectations)}")

    def require_one_of(self, *names: str) -> None:
        """Refuse unless exactly one of these fields is given."""
        given = [name for name in names if self.__dict__[name] is not None]
        if not given:
            refuse(names[0], f"missing; send one of {', '.join(names)}")
        if len(given) > 1:
            refuse(given[1], f"cannot go with {given[0]}; send only one of {', '.join(names)}")


def _check_length(name: str, length: int, limits: Mapping[str, ListLimit]) -> None:
    limit = limits.get(name) or limits[""]
    if length > limit.most:
        refuse(
            name,
            f"has {length} items, over the limit {limit.name} of {limit.most}; "
            "send fewer, or split them over several requests",
            limit.name,
        )


class TypedBlock(Block):
    """One flat object for several types. `TYPES` gives each type's fields with their defaults, which are filled in."""

    TYPES: ClassVar[dict[str, dict[str, Any]]]
    SHARED: ClassVar[frozenset[str]] = frozenset({"type"})

    @model_validator(mode="after")
    def _fit_type(self) -> Self:
        values = self.__dict__
        kind = values["type"]
        fields = self.TYPES[kind]
        for name in self.__pydantic_fields_set__:
            if name not in fields and name not in self.SHARED:
                takes = ", ".join(fields) or "no other field"
                refuse(name, f"is not a field of type {kind}, which takes {takes}; leave it out or change the type")
        for name, default in fields.items():
            if values[name] is None:
                if default is REQUIRED:
                    refuse(name, f"missing; type {kind} needs {name}")
                values[name] = default
        self.check()
        return self

    def check(self) -> None:
        """Rules that span fields, once the defaults are in."""


def items(default: Any = ..., least: int = 1) -> Any:
    """A list field that is not empty, and whose validation stops at the first bad item."""
    return Field(default, min_length=least, fail_fast=True)


class Result(BaseModel):
    """An open object of a result: later releases may add fields."""

    model_config = ConfigDict(use_attribute_docstrings=True)


class Notice(Result):
    """Something to know about a result."""

    code: str
    """A stable name, such as `series_truncated`."""
    message: str
    """What happened, and what to do about it."""


class Answer(Result):
    """A whole JSON result."""

    warnings: list[Notice]
    """Empty when there is nothing to say. The codes are also in the header `Mimocorr-Warnings`."""
