"""This module reads Remcom user antennas (.uan): parameters, and then rows of theta, phi, two gains and two phases."""

import numpy as np

from service.admission.jobs import Context
from service.pattern_files.samples import PatternSamples, from_decibels, power_of, with_phase
from service.pattern_files.text import FileError, Line, Text, megahertz, number_in

_SUPPORTED_VALUES = {
    "pattern": "gain",
    "magnitude": "db",
    "direction": "degrees",
    "phase": "degrees",
    "polarization": "theta_phi",
}
_UNSUPPORTED_FLAGS = ("real_imag", "real", "real_imaginary")


def _line_index(lines: list[Line], word: str) -> int | None:
    return next((index for index, line in enumerate(lines) if line.text.strip('"').lower() == word), None)


def is_uan(text: Text) -> bool:
    return _line_index(text.head, "begin_<parameters>") is not None


def read_uan(text: Text, context: Context) -> list[PatternSamples]:
    if (end := _line_index(text.head, "end_<parameters>")) is None:
        raise FileError(text.end, "there is no end_<parameters>, so the file is cut off; send the whole file")
    keys = {}
    for line in text.lines[:end]:
        name, value, *_ = [*line.text.lower().replace(";", " ").replace('"', " ").split(), "", ""]
        if value != _SUPPORTED_VALUES.get(name, value) or name in _UNSUPPORTED_FLAGS:
            raise FileError(
                line.number,
                f"{line.quoted()} is not read; export gain in dB and phase in degrees, for theta and phi",
            )
        keys[name] = number_in(value)
    if "magnitude" not in keys:
        raise FileError(text.lines[end].number, "the parameters do not give the unit; add the line magnitude dB")
    count: float | None = 1
    for angle in ("theta", "phi"):
        low, high, step = (keys.get(f"{angle}_{suffix}") for suffix in ("min", "max", "inc"))
        count = (
            count * (min(abs((high - low) / step), 1e9) + 1)
            if count and step and low is not None and high is not None
            else None
        )
    rows = text.lines[end + 1 :]
    table = text.table(rows, 6, None if count is None else round(count), text.lines[end].number)
    field = with_phase(np.sqrt(from_decibels(table[:, 2:4])), table[:, 4:])
    peaks = (float(10 * np.log10(power_of(field).max())), float(table[:, 2:4].max()))
    if (stated := keys.get("maximum_gain")) and min(abs(stated - peak) for peak in peaks) > 0.1:
        context.warn(
            "header_mismatch",
            f"maximum_gain is {stated:g} but the samples peak at {peaks[0]:.2f} dBi; the samples are used, "
            "so send gain_dbi if they are relative",
        )
    frequency = megahertz(keys.get("frequencyhz") or 0, "hz")
    return [PatternSamples(rows, table[:, 0], table[:, 1], "gain", power_of(field), field, frequency)]
