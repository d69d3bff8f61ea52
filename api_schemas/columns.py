"""A spectrum whose numbers come as columns: the paths of those numbers, and the spectrum of one row."""

import copy
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import InitErrorDetails

from api_schemas.base import refuse
from api_schemas.spectra import Spectrum

_EXAMPLE = "send the dotted path of a number, such as azimuth.mean_deg or clusters.1.zenith.spread_deg"


Path = tuple[str | int, ...]
"""The steps to a number: the name of a field, or an index into a list."""


class NoSuchNumber(LookupError):
    """A path leads to no number, and to no place where one is left out."""

    def __init__(self, path: Path) -> None:
        self.path = path


def path_of(field: str) -> Path:
    return tuple(int(step) if step.isascii() and step.isdigit() else step for step in field.split("."))


def with_values(node: Any, values: Mapping[Path, float], depth: int = 0) -> Any:
    """Return a copy of some JSON with a number set at each path. The first `depth` steps of each lead to `node`."""
    by_step: dict[str | int, dict[Path, float]] = defaultdict(dict)
    for path, value in values.items():
        if len(path) > depth:
            by_step[path[depth]][path] = value
        elif len(values) == 1 and (type(node) in (int, float, type(None)) or node == []):
            return value
        else:
            raise NoSuchNumber(path)
    if type(node) is not list and isinstance(next(iter(by_step)), int):
        node = [node]  # MATLAB sends a list of one as the item alone
    node = copy.copy(node)
    for step, below in by_step.items():
        if isinstance(step, str) and type(node) is dict:
            node[step] = with_values(node.get(step), below, depth + 1)
        elif isinstance(step, int) and type(node) is list and step < len(node):
            node[step] = with_values(node[step], below, depth + 1)
        else:
            raise NoSuchNumber(next(iter(below)))
    return node


def _refuse_bad_columns(spectrum: Any, indices: Mapping[Path, int]) -> None:
    """Validate the first row, and refuse at the column if a varied field is at fault."""
    try:
        Spectrum.model_validate(spectrum)
    except ValidationError as error:
        found = error.errors()[0]
        context = found.get("ctx", {})
        field = ".".join([*map(str, found["loc"]), *([context["field"]] if found["type"] == "refused" else [])])
        if (index := indices.get(path_of(field))) is None:
            return
        if found["type"] == "refused" or found["type"].endswith(("_type", "literal_error")):
            refuse(f"vary.{index}.field", f"spectrum.{field} {context.get('message', f'is no number; {_EXAMPLE}')}")
        place = ("vary", index, "values", 0)
        moved = InitErrorDetails(type=found["type"], loc=place, input=found["input"], ctx=context)
        raise ValidationError.from_exception_data(error.title, [moved]) from None


def with_first_values(request: dict[str, Any]) -> dict[str, Any]:
    """Return the batch with each column's first value in `spectrum`, since a varied field need not stand there."""
    columns = request["vary"] if type(request["vary"]) is list else [request["vary"]]
    if type(request.get("spectrum")) is not dict:
        return request
    firsts: dict[Path, Any] = {}
    indices: dict[Path, int] = {}
    for index, column in enumerate(columns):
        field, values = (column.get("field"), column.get("values")) if type(column) is dict else (None, None)
        first = values[0] if type(values) is list and values else values
        if type(field) is not str or not 0 < len(field) <= 200 or type(first) not in (int, float):
            return {**request, "spectrum": None}  # the column's own validation says what is wrong
        if (path := path_of(field)) in indices:
            refuse(f"vary.{index}.field", "stands twice; send one list for each field")
        firsts[path], indices[path] = first, index
    try:
        spectrum = with_values(request["spectrum"], firsts)
    except NoSuchNumber as error:
        index = indices[error.path]
        refuse(f"vary.{index}.field", f"spectrum has no number at {columns[index]['field']!a}; {_EXAMPLE}")
    _refuse_bad_columns(spectrum, indices)
    return {**request, "spectrum": spectrum}
