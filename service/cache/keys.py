"""Cache keys. Each carries the code's version, so replicas of different versions can share one Redis."""

import hashlib
from functools import cache
from pathlib import Path

from pydantic import BaseModel

import api_schemas
import core
import service


@cache
def code_version() -> str:
    """The release, and a digest of its source: an edited checkout never reads what other code wrote."""
    digest = hashlib.sha256()
    for package in (api_schemas, core, service):
        for path in sorted(each for kind in ("*.py", "*.json") for each in Path(package.__path__[0]).rglob(kind)):
            digest.update(path.read_bytes())
    return f"{service.__version__}-{digest.hexdigest()[:12]}"


def table_key(name: str, key: bytes) -> str:
    return f"mimocorr:{code_version()}:{name}:{hashlib.sha256(key).hexdigest()}"


def result_key(path: str, request: BaseModel) -> str:
    """From the validated request, whose fields are in a fixed order with defaults filled in and habits undone."""
    return table_key("result", f"{path} {request.model_dump_json()}".encode())
