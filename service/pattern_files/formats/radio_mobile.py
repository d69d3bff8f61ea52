"""This module reads Radio Mobile files (.ant): 360 relative levels around the horizon, and usually 360 more from the
zenith."""

import numpy as np

from core.warnings import counted
from service.admission.jobs import Context
from service.pattern_files.samples import TwoCuts
from service.pattern_files.text import FileError, Text, no_number_among


def is_ant(text: Text) -> bool:
    return len(text.head) > 1 and all(line.value() is not None for line in text.head[:20])


def read_ant(text: Text, origin: str | None, context: Context) -> TwoCuts:
    for line in text.lines[:721]:
        if (level := line.value()) is None or not -999 <= level <= 0.5:
            why = no_number_among([line.text.strip('"')]) or f"{line.quoted()} is not a level in dB below the peak"
            raise FileError(line.number, f"{why}; write 0 or less")
    if (count := len(text.lines)) not in (360, 720):
        cause = "is of version 2, which is not read" if count in (540, 541) else "is cut off or is not Radio Mobile's"
        raise FileError(
            text.end, f"with {counted(count, 'value')} the file {cause}; send 720 values, or 360 for one cut"
        )
    text.check_ending(text.lines)
    angles = np.arange(360.0)
    loss = -np.array([line.value() or 0.0 for line in text.lines])
    horizontal = loss[:360]
    vertical = loss[360:] if count == 720 else np.zeros(360)
    horizon = 0 if origin == "horizon" else 90
    if count == 720 and (gap := np.abs(horizontal[[0, 180]] - vertical[[horizon, horizon + 180]]).max()) > 1:
        context.warn(
            "cuts_disagree",
            f"the two cuts differ by {gap:g} dB where they cross; both are used as they are. "
            "If the vertical cut starts at boresight, send vertical_origin=horizon",
        )
    return TwoCuts(angles, horizontal, angles - horizon, vertical, None, None)
