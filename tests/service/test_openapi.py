"""The OpenAPI document: fit for client generators, current, compatible, and true."""

import copy
import json
import re
import subprocess
import sys

import jsonschema
import pytest

from harness.servers import ROOT
from service.openapi import document
from tests.support.compatibility import breaks

DOCUMENT = document()
SCHEMAS = DOCUMENT["components"]["schemas"]
OPERATIONS = [
    (path, method, operation) for path, item in DOCUMENT["paths"].items() for method, operation in item.items()
]


def objects(node):
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from objects(child)


def check_against(schema, value):
    """Validate with every object closed, so that a result holds nothing that the document leaves out."""
    closed = {name: {**each, "additionalProperties": False} for name, each in SCHEMAS.items()}
    jsonschema.validate(value, {**schema, "components": {"schemas": closed}})


def test_nothing_that_breaks_a_generator():
    for node in objects(SCHEMAS):
        assert not {"oneOf", "anyOf", "allOf", "prefixItems", "const", "nullable"} & node.keys()
        assert isinstance(node.get("default", 0), bool | int | float | str)
        assert node.get("type") != "number" or node["format"] == "double"
        assert "enum" not in node or node["type"] == "string"
    assert all(schema["type"] == "object" for schema in SCHEMAS.values())


def test_fields_are_described_and_typed_blocks_publish_no_defaults():
    for schema in SCHEMAS.values():
        for name, field in schema["properties"].items():
            assert field["description"]
            assert name != "seed" or field["format"] == "int64"
            assert "type" not in schema["properties"] or "default" not in field


def test_requests_are_closed_and_results_open():
    sent, pending = set(), [operation.get("requestBody") for _, _, operation in OPERATIONS]
    while pending:
        names = {node["$ref"].split("/")[-1] for node in objects(pending.pop()) if "$ref" in node} - sent
        sent, pending = sent | names, pending + [SCHEMAS[name] for name in names]
    assert {name for name, schema in SCHEMAS.items() if schema.get("additionalProperties") is False} == sent


def test_operations_have_short_distinct_names_and_file_errors_no_content_type():
    names = [operation["operationId"] for _, _, operation in OPERATIONS]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= 20
    for path, _, operation in OPERATIONS:
        if path.endswith(("npy", "npz", "mat")):
            assert [status for status, response in operation["responses"].items() if "content" in response] == ["200"]


@pytest.mark.parametrize(("path", "method", "operation"), OPERATIONS, ids=[path for path, _, _ in OPERATIONS])
def test_every_example_runs_and_its_answer_fits_the_schema(service, path, method, operation):
    ((answer_type, answer),) = operation["responses"]["200"]["content"].items()
    for media, content in operation.get("requestBody", {"content": {"": answer}})["content"].items():
        check_against(content["schema"], example := content["example"])
        body = {
            "application/json": {"json": example},
            "application/octet-stream": {"content": example},
            "multipart/form-data": {"files": example},
        }.get(media, {})
        reply = service.http.request(method, path, **body)
        assert (reply.status_code, reply.headers["content-type"].split(";")[0]) == (200, answer_type)
        if answer_type == "application/json":
            check_against(answer["schema"], reply.json())


@pytest.mark.parametrize(
    ("path", "more"),
    [
        ("/v1/correlation", {"include": ["matrix", "first_column", "eigenvalues", "positions"]}),
        ("/v1/mutual-information", {"monte_carlo": {"realizations": 5}}),
        ("/v1/rzf-sinr", {"monte_carlo": {"realizations": 5}}),
        ("/v1/cell", {"monte_carlo": {"realizations": 5}, "carrier_ghz": 28}),
        ("/v1/scf", {"typo": 1}),
    ],
)
def test_optional_parts_and_refusals_fit_the_schema(service, path, more):
    operation = DOCUMENT["paths"][path]["post"]
    reply = service.http.post(path, json={**operation["requestBody"]["content"]["application/json"]["example"], **more})
    assert reply.status_code == (422 if "typo" in more else 200)
    check_against(
        operation["responses"][str(reply.status_code)]["content"][reply.headers["content-type"]]["schema"], reply.json()
    )


def test_the_committed_copy_the_command_and_the_service_agree(service):
    printed = subprocess.run(
        [sys.executable, "-m", "service", "openapi"], cwd=ROOT, capture_output=True, check=True
    ).stdout
    assert json.loads(printed) == service.http.get("/openapi.json").json()
    assert json.loads(printed) == json.loads((ROOT / "docs/openapi.json").read_text()), "stale: run make openapi"


def test_clients_of_the_released_document_keep_working():
    released = json.loads((ROOT / "tests/service/released_openapi.json").read_text())
    assert not list(breaks(released, DOCUMENT))


@pytest.mark.parametrize(
    ("edit", "breaking"),
    [
        (lambda paths, schemas: paths.pop("/v1/scf"), True),
        (lambda paths, schemas: paths["/v1/cell"]["post"].update(operationId="sweep"), True),
        (lambda paths, schemas: schemas["RzfUser"]["properties"].pop("power"), True),
        (lambda paths, schemas: schemas["RzfUser"]["required"].append("power"), True),
        (lambda paths, schemas: schemas["RzfUser"]["properties"]["snr_db"].update(maximum=90), True),
        (lambda paths, schemas: schemas["UserRate"]["required"].remove("sinr"), True),
        (lambda paths, schemas: schemas["AntennaArray"]["properties"]["type"]["enum"].remove("uca"), True),
        (lambda paths, schemas: schemas["Correlation"]["properties"]["structure"]["enum"].append("circulant"), True),
        (lambda paths, schemas: schemas["AzimuthDistribution"]["properties"]["type"]["enum"].append("cauchy"), False),
        (lambda paths, schemas: schemas["UserRate"]["properties"].update(more={"type": "string"}), False),
    ],
)
def test_the_compatibility_check_tells_breaks_from_additions(edit, breaking):
    edited = copy.deepcopy(DOCUMENT)
    edit(edited["paths"], edited["components"]["schemas"])
    assert bool(list(breaks(DOCUMENT, edited))) == breaking


def test_the_reference_page_needs_no_internet(service):
    links = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert len(links) >= 2
    assert all(not link.startswith(("/", "http")) and service.http.get(link).status_code == 200 for link in links)
