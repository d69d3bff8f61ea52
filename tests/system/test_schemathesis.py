"""Requests generated from the OpenAPI document: no 500, and no answer outside the schema."""

import re
import sys
from pathlib import Path

from harness.servers import Service
from tests.support.commands import run

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_generated_requests(tmp_path):
    with Service(max_work_seconds=0.5) as service:
        options = ["--checks", CHECKS, "--phases", "examples,fuzzing", "--max-examples", 40, "--seed", 1]
        options += ["--generation-database", "none", "--suppress-health-check", "all", "--no-color"]
        printed = run(
            Path(sys.executable).with_name("schemathesis"), "run", f"{service.url}/openapi.json", *options, cwd=tmp_path
        )
        assert int(re.search(r"(\d+) generated", printed)[1]) > 300
        assert service.metric("requests_total", status="500") == 0
