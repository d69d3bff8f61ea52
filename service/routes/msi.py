"""A Planet/MSI file as a tabulated pattern."""

from typing import Any

import numpy as np
import orjson
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from api_schemas.msi import MsiQuery
from core.tables import TableCache
from service.jobs import Body, Context, Cost, Job
from service.msi import cuts, header
from service.msi.reader import MsiError, MsiFile, read_msi
from service.problems import Refusal

_MOST_FILE_BYTES = 2**21


def _file_in(body: bytes, content_type: bytes) -> bytes:
    """The field `file` of a multipart form, or else the body itself."""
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


def _compare_with_header(file: MsiFile, measured: dict[str, Any], least: float, context: Context) -> None:
    vertical = measured["vertical_beamwidth_deg"] or 360.0
    horizontal = measured["horizontal_beamwidth_deg"] or 360.0
    for keys, value, slack in (
        (("H_WIDTH",), horizontal, max(2.0, 0.12 * horizontal)),
        (("V_WIDTH",), vertical, max(1.0, 0.12 * vertical)),
        (("ELECTRICAL_TILT", "TILT"), measured["downtilt_deg"], max(1.5, 0.1 * vertical)),
    ):
        stated = header.degrees(file, *keys)
        unset = not stated and keys[0].endswith("WIDTH")
        if stated is not None and not unset and abs(stated - value) > slack:
            message = f"the header's {keys[-1]} is {stated:g}° but the samples give {value:.1f}°; the samples are used"
            context.warn("header_mismatch", message)
    if abs(least) > 0.5:
        context.warn("header_mismatch", f"the samples peak {least:g} dB below the header's GAIN; gain_dbi follows them")


def _described(file: MsiFile, clockwise: bool, context: Context) -> dict[str, Any]:
    horizontal, vertical = cuts.attenuations(file)
    azimuths = cuts.signed(-file.horizontal.angles if clockwise else file.horizontal.angles)
    order = np.argsort(azimuths)
    below, front = cuts.front_half(file.vertical, vertical)
    tilt, peak = cuts.downtilt(below, front)
    least = float(min(horizontal.min(), vertical.min()))
    if (gain := header.gain_dbi(file)) is None:
        context.warn("gain_missing", "the file has no GAIN, so 0 dBi is taken; set gain_dbi if it matters")
    result = {
        "pattern": {
            "type": "tabulated",
            "azimuth_deg": azimuths[order] + 0.0,
            "horizontal_db": np.round(horizontal.min() - horizontal[order], 10) + 0.0,
            "zenith_deg": np.round(90 + below, 5),
            "vertical_db": np.round(front.min() - front, 10) + 0.0,
            "gain_dbi": round((gain or 0.0) - least, 10),
        },
        "name": header.name_of(file),
        "frequency_mhz": header.frequency_mhz(file),
        "horizontal_beamwidth_deg": cuts.beamwidth(azimuths, horizontal, float(azimuths[horizontal.argmin()])),
        "vertical_beamwidth_deg": cuts.beamwidth(file.vertical.angles, vertical, peak),
        "downtilt_deg": tilt,
    }
    if abs(least) > 9:
        raise MsiError(file.horizontal.lines[0], f"no sample comes nearer GAIN than {least:g} dB; write dB below GAIN")
    _compare_with_header(file, result, least, context)
    return {name: value for name, value in result.items() if value is not None}


def plan_msi(query: MsiQuery, body: bytes, content_type: bytes, context: Context) -> Job:
    if len(body) > _MOST_FILE_BYTES:
        raise Refusal(
            "file", f"has over {_MOST_FILE_BYTES} bytes, more than any pattern; send one Planet/MSI file", "limit"
        )

    def run(_: TableCache) -> Body:
        try:
            result = _described(
                read_msi(_file_in(body, content_type)), query.horizontal_direction == "clockwise", context
            )
        except MsiError as error:
            raise Refusal("file", str(error)) from None
        return [orjson.dumps({**result, "warnings": context.warnings}, option=orjson.OPT_SERIALIZE_NUMPY)]

    return Job(Cost(0.004 + 1.5e-6 * len(body), 100 * len(body), 4 * len(body)), run, "file", "send a smaller file")
