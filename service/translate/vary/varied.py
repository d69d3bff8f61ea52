"""This module pairs a block of a spectrum with the columns that give its numbers row by row."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import takewhile
from operator import eq
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from pydantic import ValidationError

from api_schemas import correlation as wire
from api_schemas.base import Block
from api_schemas.columns import Path, path_of, with_values
from core.chunks import checkpoint
from core.lazy import lazy
from core.numerics.arrays import Floats
from service.http.problems import Refusal

SPLIT_VALUES = "split the values over several requests"

B = TypeVar("B", bound=Block)


class ColumnValues(NamedTuple):
    index_in_vary: int
    values: Floats
    """The value of the number in each row, of shape (rows,)."""


def row_name(row: int) -> str:
    """Return what warnings call the spectrum of one row."""
    return f"spectrum {row} of vary"


def _dotted(path: Path) -> str:
    return ".".join(map(str, path))


def _shared_steps(one: Path, other: Path) -> int:
    """Return the number of steps at the start of two paths that are the same."""
    return len(list(takewhile(bool, map(eq, one, other))))


def _check_path(block: Block, path: Path, field: str) -> None:
    """Refuse a path that lacks the index into a list. It passes validation if the list was sent as its one item."""
    node: Any = block
    for depth, step in enumerate((*path, "")):
        if isinstance(node, list) and isinstance(step, str):
            corrected = _dotted((*path[:depth], 0, *path[depth:]))
            raise Refusal(field, f"spectrum.{_dotted(path[:depth])} is a list; send the index too, as in {corrected}")
        node = node[step] if isinstance(step, int) else getattr(node, step, None)


@dataclass(frozen=True, eq=False)
class Varied(Generic[B]):
    """A block of a spectrum, whose numbers may differ from row to row."""

    block: B
    """The validated block of the first row."""
    columns: dict[Path, ColumnValues]
    """The columns of this block's numbers, by their paths below it."""
    rows: int
    path: Path = ()
    """The path of this block in the spectrum."""

    @classmethod
    def of(cls, block: B, vary: Sequence[wire.Column]) -> "Varied[B]":
        columns = {
            path_of(column.field): ColumnValues(index, np.array(column.values)) for index, column in enumerate(vary)
        }
        for path, column in columns.items():
            _check_path(block, path, f"vary.{column.index_in_vary}.field")
        return cls(block, columns, len(vary[0].values))

    @lazy
    def as_json(self) -> dict[str, Any]:
        return self.block.model_dump(exclude_unset=True)

    def items(self, name: str) -> Iterator["Varied[Any]"]:
        """Yield each block of the list `name`, such as each cluster, with its own columns."""
        columns_by_item: dict[int | str, dict[Path, ColumnValues]] = defaultdict(dict)
        for path, column in self.columns.items():
            columns_by_item[path[1]][path[2:]] = column
        for index, block in enumerate(getattr(self.block, name)):
            checkpoint()
            yield Varied(block, columns_by_item[index], self.rows, (*self.path, name, index))

    def only(self, *fields: str) -> "Varied[B]":
        """Return the block with only the columns whose paths pass through one of these fields."""
        columns = {path: column for path, column in self.columns.items() if set(path) & set(fields)}
        return replace(self, columns=columns)

    def across(
        self, name: str, field: str, default: float = 0.0, convert: Callable[[Floats], Floats] = np.asarray
    ) -> Floats:
        """Return one field of each item in the list `name`, of shape (rows, items), or (1, items) if it is fixed.

        `default` stands in where an item leaves the field out, and `convert` gives the values another unit.
        """
        checkpoint()
        given = (getattr(block, field) for block in getattr(self.block, name))
        first = np.array([default if value is None else value for value in given])
        varied = {int(path[1]): column for path, column in self.columns.items() if path[2:] == (field,)}
        values = np.tile(convert(first), (self.rows if varied else 1, 1))
        for index, column in varied.items():
            values[:, index] = convert(column.values)
        return values

    def at(self, row: int) -> B:
        """Return the validated block of one row."""
        checkpoint()
        if not self.columns:
            return self.block
        values = {path: float(column.values[row]) for path, column in self.columns.items()}
        with self.errors_at(row):
            return self.block.model_validate(with_values(self.as_json, values))

    def check_ranges(self) -> None:
        """Refuse the first row with a value outside its field's range.

        A column is within a range if its smallest and its largest value are, so only those rows need validating.
        """
        extremes = {int(row) for _, values in self.columns.values() for row in (values.argmin(), values.argmax())}
        for row in sorted(extremes):
            try:
                self.at(row)
            except Refusal:
                for earlier in range(row):
                    self.at(earlier)
                raise

    @contextmanager
    def errors_at(self, row: int) -> Iterator[None]:
        """Move a refusal of a field of this block to the value in `vary` that caused it."""
        try:
            yield
        except ValidationError as error:
            raise self._refusal_at_column(row, *Refusal.of_validation(error).errors[0]) from None
        except Refusal as refusal:
            raise self._refusal_at_column(row, *refusal.errors[0]) from None

    def _refusal_at_column(self, row: int, field: str, message: str) -> Refusal:
        """Return a refusal of the column whose path is nearest to `field`, or of the spectrum if there is none."""
        whole_path = _dotted((*self.path, field))
        shared_steps = {path: _shared_steps(path, path_of(field)) for path in self.columns}
        if not any(shared_steps.values()):
            return Refusal(f"spectrum.{whole_path}", message)
        column = self.columns[max(shared_steps, key=shared_steps.__getitem__)]
        return Refusal(f"vary.{column.index_in_vary}.values.{row}", f"{whole_path} {message}")
