"""These are the base classes of every request and result, and the helpers of their validators."""

import difflib
import json
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError

from api_schemas.lenient_input import FieldType

_SHOWN_CHARACTERS = 60
"""A message shows this much of a user's text."""

REQUIRED: Any = object()
"""This marks a field that has no default, in a table of `TYPES`."""

_PLAIN_TYPES = frozenset({float, int, str, dict})


def refuse(field: str, message: str, limit: str = "") -> NoReturn:
    """Fail validation at `field`, which is a dotted path below the block that is being validated.

    The `message` gives the cause and the remedy. `limit` names the setting that was exceeded, if there is one.
    """
    raise PydanticCustomError("refused", "{message}", {"field": field, "message": message, "limit": limit})


def quoted(text: str) -> str:
    """Return a user's `text` for a message: in quotation marks, on one line, and with invisible characters escaped."""
    shown = json.dumps(text[:_SHOWN_CHARACTERS], ensure_ascii=False)
    return "".join(character if character.isprintable() else json.dumps(character)[1:-1] for character in shown)


def counted(count: float, noun: str, plural: str = "") -> str:
    """Return a count with its noun for a message, such as "1 port" or "4 ports"."""
    return f"{count:.12g} {noun if count == 1 else plural or noun + 's'}"


def require_rising(field: str, values: Sequence[float]) -> None:
    """Refuse angles that are not in increasing order, or that span more than a full circle."""
    for index, (earlier, later) in enumerate(pairwise(values), start=1):
        if not later - earlier >= 1e-6:
            refuse(f"{field}.{index}", f"{later:g} does not rise from {earlier:g}; sort the angles and drop repeats")
    if values[-1] - values[0] > 360 + 1e-9:
        refuse(field, "the angles span more than 360°; send one turn of the circle")


def require_same_length(field: str, values: Sequence[float], other: str, angles: Sequence[float]) -> None:
    """Refuse the `values` of `field` unless there is one for each of the `angles` of the field `other`."""
    if len(values) != len(angles):
        refuse(
            field, f"has {counted(len(values), 'value')} but {other} has {len(angles)}; send one value for each angle"
        )


class ListLimit(NamedTuple):
    """The largest length of a list, and the name of the setting that gives it."""

    name: str
    max_length: int


class Block(BaseModel):
    """An object in a request. It refuses unknown fields, and accepts the lenient input of `lenient_input.py`.

    The validation context maps the name of a list field to its `ListLimit`. The key "" gives the limit of all other
    lists.
    """

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True)
    LIKELY_MISTAKES: ClassVar[dict[str, str]] = {}
    """The remedy for each unknown field that a caller is likely to send."""
    LISTS_LIMITED_AS: ClassVar[dict[str, str]] = {}
    """The key of the limit of each list that does not take the limit of its own name."""
    field_types: ClassVar[dict[str, FieldType]]
    plain_fields: ClassVar[frozenset[str]]
    """The fields whose values are never coerced, except for the letter case of `type`."""

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        cls.field_types = {name: FieldType.of(field) for name, field in cls.model_fields.items()}
        coercible = {name for name, kind in cls.field_types.items() if kind.list_depth or kind.integer or kind.choices}
        cls.plain_fields = frozenset(cls.field_types) - (coercible - {"type"})

    @model_validator(mode="before")
    @classmethod
    def _accept_lenient_input(cls, data: Any, info: ValidationInfo) -> Any:
        if type(data) is not dict:
            return data
        if data.keys() <= cls.plain_fields and _PLAIN_TYPES.issuperset(map(type, data.values())):
            # Most objects hold only plain values and a lower-case type, so they need no coercion.
            kind = data.get("type", "a")
            if type(kind) is str and kind.islower():
                return data
        coerced = {}
        for name, value in data.items():
            if (expected := cls.field_types.get(name)) is None:
                cls._refuse_unknown(name)
            if not expected.required and (value is None or value == []):
                continue
            if expected.list_depth or expected.integer or expected.choices:
                value = expected.coerce(value)
            if expected.list_depth and info.context:
                _check_length(
                    name, len(value), info.context.get(cls.LISTS_LIMITED_AS.get(name, name), info.context[""])
                )
            coerced[name] = value
        if len(coerced) < len(data):
            cls.restore_empty(data, coerced)
        return coerced

    @classmethod
    def restore_empty(cls, data: dict[str, Any], given: dict[str, Any]) -> None:
        """Put back into `given` any empty list of `data` that has a meaning of its own.

        By default an empty list stands for a field that is not set, so nothing is put back.
        """

    @classmethod
    def _refuse_unknown(cls, name: str) -> NoReturn:
        shown = name[:80].encode(errors="backslashreplace").decode()
        if "elevation" in shown.lower():
            refuse(
                shown,
                "there is no elevation: send zenith, which is 0° straight up and 90° at the horizon "
                f"(the paper calls this angle elevation); the fields here are {', '.join(cls.field_types)}",
            )
        if name in cls.LIKELY_MISTAKES:
            refuse(name, f"unknown field; {cls.LIKELY_MISTAKES[name]}")
        close = [field for field in cls.field_types if field.startswith(shown.lower())] if shown else []
        close = close or difflib.get_close_matches(shown.lower(), cls.field_types, 1)
        guess = f"did you mean {close[0]}? " if close else ""
        refuse(shown, f"unknown field; {guess}Send only: {', '.join(cls.field_types)}")

    def require_one_of(self, *names: str) -> None:
        """Refuse unless exactly one of these fields is given."""
        given = [name for name in names if self.__dict__[name] is not None]
        if not given:
            refuse(names[0], f"missing; send one of {', '.join(names)}")
        if len(given) > 1:
            refuse(given[1], f"cannot go with {given[0]}; send only one of {', '.join(names)}")


def _check_length(name: str, length: int, limit: ListLimit) -> None:
    if length > limit.max_length:
        refuse(
            name,
            f"has {length} items, over the limit {limit.name} of {limit.max_length}; "
            "send fewer, or split them over several requests",
            limit.name,
        )


class TypedBlock(Block):
    """One flat object that serves several types. `TYPES` lists the fields of each type with their defaults, which
    validation fills in. The `SHARED` fields belong to every type."""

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
        """Check the rules that involve several fields. This runs after the defaults have been filled in."""


def items(default: Any = ..., min_length: int = 1) -> Any:
    """Return a list field of at least `min_length` items, whose validation stops at the first invalid item."""
    return Field(default, min_length=min_length, fail_fast=True)


class Result(BaseModel):
    """An object in a result. Later releases may add fields to it."""

    model_config = ConfigDict(use_attribute_docstrings=True)


class Notice(Result):
    """A warning about a result."""

    code: str
    """The name of the warning, such as `series_truncated`. It stays the same from release to release."""
    message: str
    """The message says what happened, and what to do about it."""


class Answer(Result):
    """The whole JSON result of a request."""

    warnings: list[Notice]
    """The warnings about this result, or an empty list. Their codes are also in the header `Mimocorr-Warnings`."""
