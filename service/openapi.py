"""This module simplifies FastAPI's OpenAPI document for client generators. docs/clients.md gives the rules."""

from functools import cache
from typing import Any

from fastapi.openapi.utils import get_openapi

from api_schemas.status import Problem
from service import __version__
from service.routes import OPERATIONS, ROUTES

_DESCRIPTION = (
    "Spatial correlation in 3D MIMO channels, and the rates that follow from it. x is the array's boresight and z is "
    "up; azimuth runs from +x towards +y; zenith is 0° up and 90° at the horizon. Angles are in degrees, lengths in "
    "wavelengths unless a name says otherwise, and rates in bit/s/Hz."
)
_REFUSALS = {
    "400": "The body cannot be read.",
    "401": "The key is missing or wrong.",
    "408": "The body stopped arriving.",
    "413": "The body is too large.",
    "422": "The request is invalid, past a limit, or beyond double precision.",
    "503": "The service is busy. Send the request again after `Retry-After` seconds.",
}
_SCHEMAS = "#/components/schemas/"
_BOUNDS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")


def _plain(schema: dict[str, Any]) -> dict[str, Any]:
    """Return the schema without nulls, titles and non-scalar defaults, and with a format on every number."""
    schema = {**schema.pop("anyOf", [{}])[0], **schema}  # the only unions are with null, which comes second
    schema.pop("title", None)
    if not isinstance(schema.get("default", 0), bool | int | float | str):
        del schema["default"]
    if "const" in schema:  # a choice of one
        schema["enum"] = [schema.pop("const")]
    if schema.get("type") == "number":
        schema["format"] = "double"
    elif schema.get("type") == "integer":
        bounds = {name: int(schema.pop(name)) for name in _BOUNDS if name in schema}
        # For a seed the format says it all, and generators mangle such bounds.
        schema |= {"format": "int64"} if bounds.get("maximum", 0) >= 2**31 else {**bounds, "format": "int32"}
    if "items" in schema:
        schema["items"] = _plain(schema["items"])
    if "properties" in schema:
        schema["properties"] = {name: _plain(field) for name, field in schema["properties"].items()}
        for field in schema["properties"].values() if "type" in schema["properties"] else ():
            field.pop("default", None)  # a block with a type states its defaults in words
    return schema


def _plain_schemas(schemas: dict[str, Any]) -> dict[str, Any]:
    problem = Problem.model_json_schema(ref_template=_SCHEMAS + "{model}")
    schemas |= {**problem.pop("$defs"), "Problem": problem}
    del schemas["HTTPValidationError"], schemas["ValidationError"]  # FastAPI's own refusals are never sent
    schemas = {name: _plain(schema) for name, schema in sorted(schemas.items())}
    limits = schemas["Limits"]
    limits["required"] = list(dict.fromkeys([*limits["required"], *limits["properties"]]))
    for field in limits["properties"].values():  # their defaults and bounds belong to the settings
        for name in ("default", *_BOUNDS):
            field.pop(name, None)
        if field["type"] == "integer":
            field["format"] = "int64"
    return schemas


def _plain_operation(path: str, operation: dict[str, Any]) -> None:
    route = OPERATIONS.get(path.removeprefix("/v1/"))
    answer = operation["responses"]["200"]
    is_file = route is not None and bool(route.file_name)
    operation["summary"] = operation.pop("description")
    answer["description"] = "The result, as a file." if is_file else "The result of the request."
    for parameter in operation.get("parameters", []):
        parameter["schema"] = _plain(parameter["schema"])
        del parameter["schema"]["description"], parameter["required"]
    if route is not None:
        codes = {"description": "The codes of any warnings, separated by commas.", "schema": {"type": "string"}}
        answer["headers"] = {"Mimocorr-Warnings": codes}
    if is_file:
        answer["content"]["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}
        messages = "A JSON object that gives the messages of each warning by its code, with a line for each kind."
        answer["headers"]["Mimocorr-Messages"] = {"description": messages, "schema": {"type": "string"}}
    if path.startswith("/v1"):
        operation["security"] = [{}, {"bearer": []}]
        # With a content type on a file route's errors, generated clients would ask for that type alone.
        content = (
            {} if is_file else {"content": {"application/problem+json": {"schema": {"$ref": _SCHEMAS + "Problem"}}}}
        )
        refusals = {
            status: {"description": _REFUSALS[status], **content} for status in (_REFUSALS if route else ["401"])
        }
        operation["responses"] = {"200": answer, **refusals}


@cache
def document() -> dict[str, Any]:
    """Return the OpenAPI document that the service publishes."""
    openapi = get_openapi(
        title="mimocorr",
        version=__version__,
        description=_DESCRIPTION,
        license_info={"name": "MIT", "identifier": "MIT"},
        routes=sorted(ROUTES, key=lambda route: route not in OPERATIONS.values()),
        separate_input_output_schemas=False,
    )
    for path, item in openapi["paths"].items():
        for operation in item.values():
            _plain_operation(path, operation)
    openapi["components"] = {
        "schemas": _plain_schemas(openapi["components"]["schemas"]),
        "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}},
    }
    return openapi
