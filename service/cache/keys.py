"""Every cache key includes the version of the code, so replicas of different versions can share one Redis."""

import hashlib
from functools import cache
from pathlib import Path

from pydantic import BaseModel

import api_schemas
import core
import service
from api_schemas.status import LimitValues
from service.settings import Settings

_SETTINGS_OF_AN_ANSWER = {*LimitValues.model_fields, "blas_threads"}
"""The settings that can change an answer. A route sees all the limits, and the work limit sets the most draws of
`simulate`. The number of BLAS threads sets the order of sums, and so the last digits."""


@cache
def code_version() -> str:
    """Return the release with a digest of its source, so that an edited checkout never reads what other code wrote."""
    digest = hashlib.sha256()
    for package in (api_schemas, core, service):
        for path in sorted(file for kind in ("*.py", "*.json") for file in Path(package.__path__[0]).rglob(kind)):
            digest.update(path.read_bytes())
    return f"{service.__version__}-{digest.hexdigest()[:12]}"


def table_key(name: str, key: bytes) -> str:
    return f"mimocorr:{code_version()}:{name}:{hashlib.sha256(key).hexdigest()}"


def result_key(path: str, request: BaseModel, settings: Settings) -> str:
    """Return the key of a route's answer to a request, under the settings of this process.

    A validated request has its fields in a fixed order and its defaults filled in, so equal requests get equal keys.
    """
    in_force = settings.model_dump_json(include=_SETTINGS_OF_AN_ANSWER)
    return table_key("result", f"{path} {in_force} {request.model_dump_json()}".encode())
