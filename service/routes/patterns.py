"""These routes read an antenna's pattern from a file."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query

from api_schemas.msi import MsiQuery, MsiResult
from api_schemas.pattern_files import PatternFileQuery, PatternFileResult
from core.work import Work
from service.admission.jobs import Job
from service.http.problems import Refusal
from service.http.uploads import Upload
from service.pattern_files.msi.pattern import msi_json
from service.pattern_files.msi.reader import read_msi
from service.pattern_files.reading import format_of, is_only_msi, read_pattern
from service.pattern_files.text import Text
from service.routes import examples
from service.routes.reading import line_count, reading_job
from service.routes.route import JobRoute, RequestContext, UploadedFile

router = APIRouter(prefix="/v1/patterns", route_class=JobRoute)

_MAX_MSI_BYTES = 2**21
_FILE = examples.of_file(examples.PATTERN_FILE)


def _reading_job(upload: Upload, read: Callable[[Text], dict[str, Any]], work: Work) -> Job:
    return reading_job(upload, lambda data: read(Text.of(data)), work, "export fewer frequencies, or coarser steps")


@router.post("/msi", operation_id="readMsi", response_model=MsiResult, openapi_extra=examples.of_file(examples.MSI))
def msi(query: Annotated[MsiQuery, Query()], upload: UploadedFile, context: RequestContext) -> Job:
    """Read an antenna pattern from a Planet/MSI file."""
    if (size := len(upload.body)) > _MAX_MSI_BYTES:
        raise Refusal(
            "file", f"has over {_MAX_MSI_BYTES} bytes, more than any pattern; send one Planet/MSI file", "limit"
        )

    def read(text: Text) -> dict[str, Any]:
        if not is_only_msi(text) and (other := format_of(text)) is not None:
            raise Refusal("file", f"this is not Planet/MSI but {other.title}; send it to /v1/patterns/file")
        return msi_json(read_msi(text), query, context)

    return _reading_job(upload, read, Work(steps=400 + size / 7, json_numbers=size / 6, peak_memory=12 * size))


@router.post("/file", operation_id="readPattern", response_model=PatternFileResult, openapi_extra=_FILE)
def pattern_file(query: Annotated[PatternFileQuery, Query()], upload: UploadedFile, context: RequestContext) -> Job:
    """Read an antenna pattern from a file of any known format."""
    size = len(upload.body)
    lines = line_count(upload)
    samples = 0 if query.step_deg is None else 2 * (180 / query.step_deg) ** 2
    work = Work(steps=400 + lines + size / 80 + samples, json_numbers=size / 8 + 5 * samples)
    return _reading_job(
        upload,
        lambda text: read_pattern(text, query, context),
        work + Work(peak_memory=1.5 * size + 50 * (lines + samples)),
    )
