"""What other languages send in place of strict JSON, put right before validation and hidden from the schema."""

import types
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo


@dataclass(frozen=True, slots=True)
class Expectation:
    """What a field wants, as far as it takes to undo a habit."""

    required: bool
    list_depth: int
    integer: bool
    choices: dict[str, str]  # by lower case

    @classmethod
    def of(cls, field: FieldInfo) -> "Expectation":
        annotation: Any = field.annotation
        depth = 0
        while (origin := get_origin(annotation)) in (Union, types.UnionType, Annotated, list):
            depth += origin is list
            annotation = get_args(annotation)[0]
        choices = {choice.lower(): choice for choice in get_args(annotation)} if origin is Literal else {}
        return cls(field.is_required(), depth, annotation is int, choices)

    def mend(self, value: Any) -> Any:
        """Wrap a lone item in its list, turn 64.0 into 64, and give an enum its letter case."""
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
