"""This module makes the job of a route that reads a file."""

from collections.abc import Callable
from typing import Any

from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Job
from service.http.problems import Refusal
from service.http.uploads import Upload, file_in
from service.pattern_files.text import FileError


def reading_job(upload: Upload, read: Callable[[bytes], dict[str, Any]], work: Work, hint: str) -> Job:
    """Return the job that calls `read` on the file of an `upload`. The `hint` says how to make the file smaller."""

    def run(_: TableCache) -> dict[str, Any]:
        try:
            return read(file_in(upload))
        except FileError as error:
            raise Refusal("file", str(error)) from None

    return Job(work, run, "file", hint)


def line_count(upload: Upload) -> int:
    return max(upload.body.count(b"\n"), upload.body.count(b"\r"))
