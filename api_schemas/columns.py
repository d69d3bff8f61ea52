"""A batch may give some numbers of a spectrum as columns, with one row for each result.

This module parses the paths of those numbers, and builds the spectrum of one row.
"""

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
"""A path leads to a number in steps. Each step is the name of a field, or an index into a list."""


class NoSuchNumber(LookupError):
    """A path leads neither to a number nor to a field that was left out."""

    def __init__(self, path: Path) -> None:
        self.path = path


def path_of(field: str) -> Path:
    """Return the steps of a dotted path such as "clusters.1.power"."""
    return tuple(int(step) if step.isascii() and step.isdigit() else step for step in field.split("."))


def with_values(node: Any, values: Mapping[Path, float], depth: int = 0) -> Any:
    """Return a copy of the JSON `node` with each of the `values` set at its path.

    The first `depth` steps of every path lead to `node` itself. Raises NoSuchNumber for a path that does not fit.
    """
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
    """Validate the spectrum of the first row. If a varied field is at fault, refuse its column in `vary`."""
    try:
        Spectrum.model_validate(spectrum)
    except ValidationError as error:
        first_error = error.errors()[0]
        context = first_error.get("ctx", {})
        field = ".".join(
            [*map(str, first_error["loc"]), *([context["field"]] if first_error["type"] == "refused" else [])]
        )
        if (index := indices.get(path_of(field))) is None:
            return
        if first_error["type"] == "refused" or first_error["type"].endswith(("_type", "literal_error")):
            refuse(f"vary.{index}.field", f"spectrum.{field} {context.get('message', f'is not a number; {_EXAMPLE}')}")
        location = ("vary", index, "values", 0)
        moved = InitErrorDetails(type=first_error["type"], loc=location, input=first_error["input"], ctx=context)
        raise ValidationError.from_exception_data(error.title, [moved]) from None


def with_first_values(request: dict[str, Any]) -> dict[str, Any]:
    """Return the batch request with the first value of each column set in `spectrum`.

    A caller may leave a varied field out of `spectrum`, even if it is a required one.
    """
    columns = request["vary"] if type(request["vary"]) is list else [request["vary"]]
    if type(request.get("spectrum")) is not dict:
        return request
    first_values: dict[Path, Any] = {}
    indices: dict[Path, int] = {}
    for index, column in enumerate(columns):
        field, values = (column.get("field"), column.get("values")) if type(column) is dict else (None, None)
        first = values[0] if type(values) is list and values else values
        if type(field) is not str or not 0 < len(field) <= 200 or type(first) not in (int, float):
            return {**request, "spectrum": None}  # the column's own validation says what is wrong
        if (path := path_of(field)) in indices:
            refuse(f"vary.{index}.field", "stands twice; send one list for each field")
        first_values[path] = first
        indices[path] = index
    try:
        spectrum = with_values(request["spectrum"], first_values)
    except NoSuchNumber as error:
        index = indices[error.path]
        refuse(f"vary.{index}.field", f"spectrum has no number at {columns[index]['field']!a}; {_EXAMPLE}")
    _refuse_bad_columns(spectrum, indices)
    return {**request, "spectrum": spectrum}
