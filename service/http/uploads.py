"""This module holds a request as it arrived, and finds the file in it."""

import re
from typing import NamedTuple
from urllib.parse import parse_qsl

from python_multipart import MultipartParser
from python_multipart.multipart import parse_options_header

from service.http.problems import Refusal


class Upload(NamedTuple):
    body: bytes
    content_type: bytes = b""
    query: bytes = b""

    @property
    def options(self) -> dict[str, str]:
        """The parameters of the query. The + of an exponent, as in 4.6e+01, is a sign and not an escaped space."""
        query = re.sub(r"(?<=\d[eE])\+", "%2B", self.query.decode("latin-1"))
        return dict(parse_qsl(query, keep_blank_values=True))


def _form_fields(body: bytes, boundary: bytes) -> list[tuple[bool, bytearray]]:
    """Return a pair for each field of a form: whether it is named "file", and its content."""
    parts: list[tuple[bytearray, bytearray]] = []
    MultipartParser(
        boundary,
        {
            "on_part_begin": lambda: parts.append((bytearray(), bytearray())),
            "on_header_value": lambda data, start, end: parts[-1][0].extend(data[start:end]),
            "on_header_end": lambda: parts[-1][0].extend(b"\n"),
            "on_part_data": lambda data, start, end: parts[-1][1].extend(data[start:end]),
        },
    ).write(body)
    return [
        (any(parse_options_header(bytes(value))[1].get(b"name") == b"file" for value in headers.split(b"\n")), data)
        for headers, data in parts
    ]


def file_in(upload: Upload) -> bytes:
    """Return the field `file` of a multipart form, or the whole body if it is not a form."""
    if upload.content_type.partition(b";")[0].strip().lower() != b"multipart/form-data":
        return upload.body
    try:
        fields = _form_fields(upload.body, parse_options_header(upload.content_type)[1][b"boundary"])
    except (ValueError, LookupError, TypeError):  # the email package, which reads the headers, raises any of these
        raise Refusal("file", "the multipart form cannot be read; send the file as the raw body instead") from None
    if [is_file for is_file, _ in fields] != [True]:
        raise Refusal("file", "the form must have one field, named file; options go in the query")
    return bytes(fields[0][1])
