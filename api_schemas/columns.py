"""A spectrum whose numbers come as columns: the paths of those numbers, and the spectrum of one row."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import InitErrorDetails

from api_schemas.base import refuse
from api_schemas.spectra import Spectrum

_EXAMPLE = "send the dotted path of a number, such as azimuth.mean_deg or clusters.1.zenith.spread_deg"


def with_value(node: Any, steps: list[str], value: Any) -> Any:
    """A copy of some JSON with one number set. Raises LookupError if there is no place for it."""
    if not steps:
        if type(node) not in (int, float, type(None)) and node != []:
            raise LookupError
        return value
    step, *rest = steps
    if step.isascii() and step.isdigit():
        items = list(node) if type(node) is list else [node]  # MATLAB sends a list of one as the item alone
        items[int(step)] = with_value(items[int(step)], rest, value)
        return items
    if type(node) is not dict:
        raise LookupError
    return {**node, step: with_value(node.get(step), rest, value)}


def with_first_values(request: dict[str, Any]) -> dict[str, Any]:
    """A batch whose `spectrum` holds the first value of each column, since a varied field need not stand in it."""
    columns = request["vary"] if type(request["vary"]) is list else [request["vary"]]
    spectrum, paths = request.get("spectrum"), {}
    if type(spectrum) is not dict:
        return request
    for index, column in enumerate(columns):
        field, values = (column.get("field"), column.get("values")) if type(column) is dict else (None, None)
        first = values[0] if type(values) is list and values else values
        if type(field) is not str or not 0 < len(field) <= 200 or type(first) not in (int, float):
            return {**request, "spectrum": None}  # the column's own validation says what is wrong
        try:
            spectrum, paths[field] = with_value(spectrum, field.split("."), first), index
        except LookupError:
            refuse(f"vary.{index}.field", f"spectrum has no number at {field!a}; {_EXAMPLE}")
    try:
        Spectrum.model_validate(spectrum)
    except ValidationError as error:
        found = error.errors()[0]
        context = found.get("ctx", {})
        path = ".".join([*map(str, found["loc"]), *([context["field"]] if found["type"] == "refused" else [])])
        if path in paths and (found["type"] == "refused" or found["type"].endswith(("_type", "literal_error"))):
            refuse(
                f"vary.{paths[path]}.field", f"spectrum.{path} {context.get('message', f'is no number; {_EXAMPLE}')}"
            )
        if path in paths:  # the same error, at the value that the caller sent
            place = ("vary", paths[path], "values", 0)
            moved = InitErrorDetails(type=found["type"], loc=place, input=found["input"], ctx=context)
            raise ValidationError.from_exception_data(error.title, [moved]) from None
    return {**request, "spectrum": spectrum}
