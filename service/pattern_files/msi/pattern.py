"""This module turns a Planet/MSI file into a tabulated pattern."""

from typing import Any

from api_schemas.msi import MsiQuery
from core.numerics.arrays import Floats
from service.admission.jobs import Context
from service.pattern_files import cuts
from service.pattern_files.msi import header
from service.pattern_files.msi.reader import MsiFile
from service.pattern_files.samples import TwoCuts
from service.pattern_files.text import FileError


def _compare_with_header(file: MsiFile, measured: dict[str, Any], min_attenuation: float, context: Context) -> None:
    vertical = measured["vertical_beamwidth_deg"] or 360.0
    horizontal = measured["horizontal_beamwidth_deg"] or 360.0
    for keys, value, tolerance in (
        (("H_WIDTH",), horizontal, max(2.0, 0.12 * horizontal)),
        (("V_WIDTH",), vertical, max(1.0, 0.12 * vertical)),
        (("ELECTRICAL_TILT", "TILT"), measured["downtilt_deg"], max(1.5, 0.1 * vertical)),
    ):
        stated = header.degrees(file, *keys)
        unset = not stated and keys[0].endswith("WIDTH")
        if stated is not None and not unset and abs(stated - value) > tolerance:
            message = f"the header's {keys[-1]} is {stated:g}° but the samples give {value:.1f}°; the samples are used"
            context.warn("header_mismatch", message)
    if abs(min_attenuation) > 0.5:
        context.warn(
            "header_mismatch", f"the samples peak {min_attenuation:g} dB below the header's GAIN; gain_dbi follows them"
        )


def _attenuations(file: MsiFile) -> tuple[Floats, Floats]:
    """Return the two cuts in dB below GAIN. A file without any positive value holds relative gain instead."""
    cuts = (file.horizontal, file.vertical)
    if max(cut.values.max() for cut in cuts) <= 0:
        return -file.horizontal.values, -file.vertical.values
    for cut in cuts:
        if cut.values.min() < -1:
            raise FileError(
                cut.lines[int(cut.values.argmin())],
                f"{cut.values.min():g} is negative while other values are positive, so they could be gain or "
                "attenuation; write all of them as dB below GAIN",
            )
    return file.horizontal.values, file.vertical.values


def two_cuts(file: MsiFile, query: MsiQuery, context: Context) -> tuple[TwoCuts, dict[str, Any]]:
    """Return the two cuts, and their measured beamwidths and tilt. A warning is given if the header disagrees."""
    horizontal, vertical = _attenuations(file)
    azimuths = file.horizontal.angles
    downwards = cuts.from_horizon(file.vertical.angles, vertical, query.vertical_origin, context)
    stated = header.gain_dbi(file), header.frequency_mhz(file), header.name_of(file)
    pair = TwoCuts(azimuths, horizontal, downwards, vertical, *stated)
    if abs(pair.min_attenuation) > 9:
        line = file.horizontal.lines[0]
        raise FileError(line, f"no sample comes nearer GAIN than {pair.min_attenuation:g} dB; write dB below GAIN")
    tilt, peak = cuts.peak_angles(*cuts.front_half(downwards, vertical))
    measured = {
        "horizontal_beamwidth_deg": cuts.beamwidth(azimuths, horizontal, float(azimuths[horizontal.argmin()])),
        "vertical_beamwidth_deg": cuts.beamwidth(downwards, vertical, peak),
        "downtilt_deg": tilt,
    }
    _compare_with_header(file, measured, pair.min_attenuation, context)
    return pair, measured


def msi_json(file: MsiFile, query: MsiQuery, context: Context) -> dict[str, Any]:
    """Return the answer of /v1/patterns/msi."""
    pair, measured = two_cuts(file, query, context)
    if pair.gain_dbi is None:
        context.warn("gain_missing", "the file has no GAIN, so 0 dBi is taken; set gain_dbi if it matters")
    pattern = cuts.tabulated(pair, query.horizontal_direction, context)
    result = {"pattern": pattern, "name": pair.name, "frequency_mhz": pair.frequency_mhz, **measured}
    return {name: value for name, value in result.items() if value is not None}
