"""From any pattern file to its answer: know the format, read it, and choose the frequency."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from api_schemas.pattern_files import PatternFileQuery
from service.admission.jobs import Context
from service.pattern_files.answer import from_cuts, from_samples
from service.pattern_files.formats import cst, feko, grasp, hfss, nec, nsma, radio_mobile, remcom, tables
from service.pattern_files.msi.pattern import two_cuts
from service.pattern_files.msi.reader import is_msi, read_msi
from service.pattern_files.samples import Samples, TwoCuts
from service.pattern_files.text import FileError, Text

Blocks = Sequence[Samples | TwoCuts]

_NEAR = 0.02
"""A block further than this share from the wanted frequency is worth a warning."""


class Format(NamedTuple):
    name: str
    title: str
    fits: Callable[[Text], bool]
    read: Callable[[Text, PatternFileQuery, Context], Blocks]


def _plain(read: Callable[[Text, Context], Blocks]) -> Callable[[Text, PatternFileQuery, Context], Blocks]:
    return lambda text, _, context: read(text, context)


FORMATS = (
    Format("nsma_adf", "NSMA .adf", nsma.is_adf, _plain(nsma.read_adf)),
    Format("nec", "NEC-2 output", nec.is_nec, _plain(nec.read_nec)),
    Format("cst_text", "CST text", cst.is_export, _plain(cst.read_export)),
    Format("cst_ffs", "CST .ffs", cst.is_source, _plain(cst.read_source)),
    Format("feko_ffe", "FEKO .ffe", feko.is_ffe, _plain(feko.read_ffe)),
    Format("remcom_uan", "Remcom .uan", remcom.is_uan, _plain(remcom.read_uan)),
    Format("msi", "Planet/MSI", is_msi, lambda text, query, context: two_cuts(read_msi(text), query, context)[:1]),
    Format("hfss_csv", "HFSS report csv", tables.is_report, _plain(tables.read_table)),
    Format("csv", "a csv whose header names theta, phi and gain", tables.is_table, _plain(tables.read_table)),
    Format("hfss_ffd", "HFSS .ffd", hfss.is_ffd, _plain(hfss.read_ffd)),
    Format("grasp_cut", "GRASP .cut", grasp.is_cut, _plain(grasp.read_cut)),
    Format(
        "radio_mobile_ant",
        "Radio Mobile .ant",
        radio_mobile.is_ant,
        lambda text, query, context: [radio_mobile.read_ant(text, query.vertical_origin, context)],
    ),
)


def format_of(text: Text) -> Format | None:
    return next((each for each in FORMATS if each.fits(text)), None)


def _unknown(text: Text) -> FileError:
    for line in text.head:
        if re.search(r"\belevation|\bel\b", line.text, re.I) and len(line.cells()) > 2:
            cure = "name the angles theta (0 on +z) and phi (from +x towards +y)"
            return FileError(line.number, f"elevation is not read, since makers count it in different ways; {cure}")
    return FileError(
        1, f"the format is unknown, or the file is cut off; send one of: {', '.join(each.title for each in FORMATS)}"
    )


def _chosen(blocks: Blocks, wanted: float | None, context: Context) -> Samples | TwoCuts:
    """Of several blocks at one frequency, the one with most samples."""
    first = blocks[0].frequency_mhz
    known = [block.frequency_mhz for block in blocks if block.frequency_mhz is not None]
    chosen = min(known, key=lambda each: abs(each - wanted)) if wanted and known else first
    if chosen is None:
        if len(blocks) > 1:
            context.warn("frequency_chosen", f"the first of {len(blocks)} sets is read; the file names no frequencies")
        return blocks[0]
    if wanted is None and len(set(known)) > 1:
        context.warn(
            "frequency_chosen", f"the first frequency, {chosen:g} MHz, is read; send frequency_mhz for another"
        )
    elif wanted is not None and abs(chosen - wanted) > _NEAR * wanted:
        context.warn("frequency_chosen", f"the nearest frequency to {wanted:g} MHz is {chosen:g} MHz, which is read")
    there = [block for block in blocks if block.frequency_mhz == chosen]
    spheres = sorted((block for block in there if isinstance(block, Samples)), key=lambda block: -len(block.gain))
    if len(spheres) > 1 and len(spheres[0].gain) == len(spheres[1].gain):
        message = (
            f"a second block like the first at {chosen:g} MHz, perhaps of another port; send one port in each file"
        )
        raise FileError(spheres[1].rows[0].number, message)
    return spheres[0] if spheres else there[0]


def read_pattern(text: Text, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    if (form := format_of(text)) is None:
        raise _unknown(text)
    blocks = form.read(text, query, context)
    block = _chosen(blocks, query.frequency_mhz, context)
    if query.input_power_w is not None and not (isinstance(block, Samples) and block.quantity == "volts"):
        context.warn("input_power_ignored", "the file gives its own level, so input_power_w is not used")
    frequencies = list(dict.fromkeys(each.frequency_mhz for each in blocks if each.frequency_mhz is not None))
    found = from_samples(block, query, context) if isinstance(block, Samples) else from_cuts(block, query, context)
    chosen = {} if block.frequency_mhz is None else {"frequency_mhz": block.frequency_mhz}
    return {"format": form.name, "frequencies_mhz": frequencies, **chosen, **found}
