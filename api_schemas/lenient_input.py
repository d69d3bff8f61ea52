"""Other languages often send JSON that is nearly right, such as 64.0 for an integer or one item for a list.

Such lenient input is coerced before validation. The published schema does not mention it.
"""

import types
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo


@dataclass(frozen=True, slots=True)
class FieldType:
    """What must be known about the type of a field in order to coerce lenient input."""

    required: bool
    list_depth: int
    """The number of nested lists: 0 for a scalar, 1 for a vector and 2 for a matrix."""
    integer: bool
    choices: dict[str, str]
    """The choices of an enum, by their lower-case spelling."""

    @classmethod
    def of(cls, field: FieldInfo) -> "FieldType":
        annotation: Any = field.annotation
        depth = 0
        while (origin := get_origin(annotation)) in (Union, types.UnionType, Annotated, list):
            depth += origin is list
            annotation = get_args(annotation)[0]
        choices = {choice.lower(): choice for choice in get_args(annotation)} if origin is Literal else {}
        return cls(field.is_required(), depth, annotation is int, choices)

    def coerce(self, value: Any) -> Any:
        """Return the value with a single item wrapped in a list, 64.0 turned into 64, and an enum in its own case."""
        if self.list_depth:
            items = value if type(value) is list else [value]
            if self.list_depth > 1 and items and type(items[0]) is not list:
                return [items]
            return [self._scalar(item) for item in items[:64]] + items[64:] if self.choices else items
        return self._scalar(value)

    def _scalar(self, value: Any) -> Any:
        if self.choices and type(value) is str:
            return self.choices.get(value.lower(), value)
        if self.integer and type(value) is float and value.is_integer():
            return int(value)
        return value
