"""A Planet/MSI file as a tabulated pattern."""

from typing import Any

import numpy as np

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


def described(file: MsiFile, clockwise: bool, context: Context) -> dict[str, Any]:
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
