"""A Planet/MSI file as a tabulated pattern."""

from typing import Any

import numpy as np

from api_schemas.msi import MsiQuery
from core.numerics.arrays import Floats
from service.admission.jobs import Context
from service.pattern_files.msi import cuts, header
from service.pattern_files.msi.reader import MsiError, MsiFile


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


def _from_horizon(angles: Floats, attenuation: Floats, query: MsiQuery, context: Context) -> Floats:
    """The vertical angles, counted downwards from the front horizon."""
    if guessed := query.vertical_origin is None and cuts.counts_from_axis(angles, attenuation):
        context.warn(
            "vertical_from_axis",
            "the vertical cut has nulls at 0° and 180° and peaks near 90° and 270°, so its angle is counted from "
            "straight up; send vertical_origin=horizon if the antenna does point up and down",
        )
    return angles - 90 if guessed or query.vertical_origin == "zenith" else angles


def described(file: MsiFile, query: MsiQuery, context: Context) -> dict[str, Any]:
    horizontal, vertical = cuts.attenuations(file)
    clockwise = query.horizontal_direction == "clockwise"
    azimuths = cuts.signed(-file.horizontal.angles if clockwise else file.horizontal.angles)
    order = np.argsort(azimuths)
    downwards = _from_horizon(file.vertical.angles, vertical, query, context)
    below, front = cuts.front_half(downwards, vertical)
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
        "vertical_beamwidth_deg": cuts.beamwidth(downwards, vertical, peak),
        "downtilt_deg": tilt,
    }
    if abs(least) > 9:
        raise MsiError(file.horizontal.lines[0], f"no sample comes nearer GAIN than {least:g} dB; write dB below GAIN")
    _compare_with_header(file, result, least, context)
    return {name: value for name, value in result.items() if value is not None}
