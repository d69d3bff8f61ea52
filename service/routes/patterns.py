"""Antenna files as patterns."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from api_schemas.msi import MsiQuery, MsiResult
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Job
from service.http.problems import Refusal
from service.http.uploads import file_in
from service.pattern_files.msi.pattern import described
from service.pattern_files.msi.reader import MsiError, read_msi
from service.routes import examples
from service.routes.route import JobRoute, RequestContext, UploadedFile

router = APIRouter(prefix="/v1/patterns", route_class=JobRoute)

_MOST_MSI_BYTES = 2**21


@router.post("/msi", operation_id="readMsi", response_model=MsiResult, openapi_extra=examples.of_file(examples.MSI))
def msi(query: Annotated[MsiQuery, Query()], upload: UploadedFile, context: RequestContext) -> Job:
    """Read a Planet/MSI pattern file"""
    if (size := len(upload.body)) > _MOST_MSI_BYTES:
        raise Refusal(
            "file", f"has over {_MOST_MSI_BYTES} bytes, more than any pattern; send one Planet/MSI file", "limit"
        )

    def run(_: TableCache) -> dict[str, Any]:
        try:
            return described(read_msi(file_in(upload)), query, context)
        except MsiError as error:
            raise Refusal("file", str(error)) from None

    return Job(Work(steps=400 + size / 7, json_numbers=size / 6, held=12 * size), run, "file", "send a smaller file")
