"""The OpenAPI document, in the plain subset that client generators handle: docs/clients.md gives the rules."""

from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from api_schemas.status import Health, Limits, Problem, Readiness
from service import __version__
from service.operations import OPERATIONS, FileOperation, Operation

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
_BINARY = {"type": "string", "format": "binary"}
_SECURITY: list[dict[str, list[str]]] = [{}, {"bearer": []}]


class _PlainSchema(GenerateJsonSchema):
    """No null, no titles, no default but a scalar, and a format on every number."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        if isinstance(schema.get("default"), bool | int | float | str):
            return super().default_schema(schema)
        return self.generate_inner(schema["schema"])

    def float_schema(self, schema: core_schema.FloatSchema) -> JsonSchemaValue:
        return {**super().float_schema(schema), "format": "double"}

    def int_schema(self, schema: core_schema.IntSchema) -> JsonSchemaValue:
        if schema.get("le", 0) >= 2**31:  # a seed: the format says it all, and generators mangle such bounds
            return {"type": "integer", "format": "int64"}
        return {**super().int_schema(schema), "format": "int32"}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value


def _reference(model: type[BaseModel]) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def _schemas() -> dict[str, Any]:
    models: list[type[BaseModel]] = [Problem, Health, Readiness, Limits]
    for operation in OPERATIONS:
        models += [operation.result] if isinstance(operation, FileOperation) else [operation.request, operation.result]
    schemas: dict[str, Any] = models_json_schema(
        [(model, "validation") for model in dict.fromkeys(models)],
        ref_template="#/components/schemas/{model}",
        schema_generator=_PlainSchema,
    )[1]["$defs"]
    for schema in schemas.values():
        del schema["title"]
    for name, field in schemas["Limits"]["properties"].items():  # their defaults and bounds belong to the settings
        for key in ("default", "minimum", "maximum", "exclusiveMinimum"):
            field.pop(key, None)
        if field["type"] == "integer":
            field["format"] = "int64"
        schemas["Limits"]["required"] = list(dict.fromkeys([*schemas["Limits"]["required"], name]))
    return dict(sorted(schemas.items()))


def _refusal(status: str, typed: bool = True) -> dict[str, Any]:
    content = {"content": {"application/problem+json": {"schema": _reference(Problem)}}} if typed else {}
    return {"description": _REFUSALS[status], **content}


def _input(operation: Operation) -> dict[str, Any]:
    if not isinstance(operation, FileOperation):
        content = {"application/json": {"schema": _reference(operation.request), "example": operation.example}}
        return {"requestBody": {"required": True, "content": content}}
    form = {
        "type": "object",
        "properties": {"file": {**_BINARY, "description": "The file."}},
        "required": ["file"],
        "additionalProperties": False,
    }
    query = operation.request.model_json_schema(schema_generator=_PlainSchema)["properties"]
    return {
        "parameters": [
            {"name": name, "in": "query", "description": schema.pop("description"), "schema": schema}
            for name, schema in query.items()
        ],
        "requestBody": {
            "required": True,
            "content": {
                "multipart/form-data": {"schema": form, "example": {"file": operation.example}},
                "application/octet-stream": {"schema": _BINARY, "example": operation.example},
            },
        },
    }


def _post(operation: Operation) -> dict[str, Any]:
    warnings = {"description": "The codes of any warnings, comma-separated.", "schema": {"type": "string"}}
    answer = {
        "description": "The file." if operation.file_name else "The result.",
        "headers": {"Mimocorr-Warnings": warnings},
        "content": {operation.media_type: {"schema": _BINARY if operation.file_name else _reference(operation.result)}},
    }
    # With a content type on a file route's errors, generated clients would ask for that type alone.
    refusals = {status: _refusal(status, typed=not operation.file_name) for status in _REFUSALS}
    return {
        "operationId": operation.name,
        "summary": operation.summary,
        "security": _SECURITY,
        **_input(operation),
        "responses": {"200": answer, **refusals},
    }


def _get(
    name: str, summary: str, schema: dict[str, str], example: Any, media: str = "application/json"
) -> dict[str, Any]:
    answer = {"description": "The result.", "content": {media: {"schema": schema, "example": example}}}
    return {"operationId": name, "summary": summary, "responses": {"200": answer}}


@cache
def document() -> dict[str, Any]:
    alive = {"status": "ok", "warnings": []}
    limits = _get("limits", "The limits of one request", _reference(Limits), Limits(warnings=[]).model_dump())
    limits["responses"]["401"], limits["security"] = _refusal("401"), _SECURITY
    metrics = 'mimocorr_requests_total{route="/healthz",status="200"} 1.0\n'
    gets = {
        "/v1/limits": limits,
        "/healthz": _get("health", "Whether the process is alive", _reference(Health), alive),
        "/readyz": _get("ready", "Whether Redis is reachable", _reference(Readiness), {**alive, "redis": "reachable"}),
        "/metrics": _get("metrics", "Prometheus metrics", {"type": "string"}, metrics, "text/plain"),
    }
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "mimocorr",
            "version": __version__,
            "description": _DESCRIPTION,
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "paths": {
            **{operation.path: {"post": _post(operation)} for operation in OPERATIONS},
            **{path: {"get": operation} for path, operation in gets.items()},
        },
        "components": {"schemas": _schemas(), "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}}},
    }
