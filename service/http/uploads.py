"""A request as it arrived, and the file in it."""

from typing import NamedTuple

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from service.http.problems import Refusal


class Upload(NamedTuple):
    body: bytes
    content_type: bytes = b""
    query: bytes = b""


def file_in(upload: Upload) -> bytes:
    """The field `file` of a multipart form, or else the body itself."""
    body, content_type, _ = upload
    kind, options = parse_options_header(content_type)
    if kind.lower() != b"multipart/form-data":
        return body
    parts: list[tuple[bytearray, bytearray]] = []
    try:
        parser = MultipartParser(
            options[b"boundary"],
            {
                "on_part_begin": lambda: parts.append((bytearray(), bytearray())),
                "on_header_value": lambda data, start, end: parts[-1][0].extend(data[start:end]),
                "on_header_end": lambda: parts[-1][0].extend(b"\n"),
                "on_part_data": lambda data, start, end: parts[-1][1].extend(data[start:end]),
            },
        )
        parser.write(body)
    except (FormParserError, KeyError):
        raise Refusal("file", "the multipart form cannot be read; send the file as the raw body instead") from None
    files = [
        bytes(data)
        for values, data in parts
        if any(parse_options_header(bytes(value))[1].get(b"name") == b"file" for value in values.split(b"\n"))
    ]
    if len(files) != 1 or len(parts) != 1:
        raise Refusal("file", "the form must have one field, named file; horizontal_direction goes in the query")
    return files[0]
