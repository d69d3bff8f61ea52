"""This route reads the sectors of a network from its site table."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from api_schemas.site_tables import SiteTableQuery, SiteTableResult
from core.work import Work
from service.admission.jobs import Job
from service.pattern_files.text import Text
from service.routes import examples
from service.routes.reading import line_count, reading_job
from service.routes.route import JobRoute, RequestContext, UploadedFile
from service.site_tables.reader import read_site_table

router = APIRouter(prefix="/v1/sites", route_class=JobRoute)

_EXAMPLE = examples.of_file(examples.SITE_TABLE, "The site table to read.")


@router.post("/file", operation_id="readSites", response_model=SiteTableResult, openapi_extra=_EXAMPLE)
def site_table(query: Annotated[SiteTableQuery, Query()], upload: UploadedFile, context: RequestContext) -> Job:
    """Read the sectors of a network from a csv with one row for each."""

    def read(data: bytes) -> dict[str, Any]:
        return read_site_table(Text.of(data, verbatim=True), query, context)

    size, lines = len(upload.body), line_count(upload)
    work = Work(steps=1000 + 8 * lines + size / 20, json_objects=lines + 1, peak_memory=6 * size + 200 * lines)
    return reading_job(upload, read, work, "send one region at a time, or fewer columns")
