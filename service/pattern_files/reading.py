"""From any pattern file to its answer: know the format, read it, and choose the frequency and the block."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from api_schemas.pattern_files import PatternFileQuery
from core.chunks import checkpoint
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.pattern_files.answer import from_cuts, from_samples
from service.pattern_files.formats import atoll, cst, feko, grasp, hfss, nec, nsma, radio_mobile, remcom
from service.pattern_files.grid import TooLittle
from service.pattern_files.msi.pattern import two_cuts
from service.pattern_files.msi.reader import is_msi, read_msi
from service.pattern_files.samples import Samples, TwoCuts
from service.pattern_files.tables.chamber import is_chamber, read_chamber
from service.pattern_files.tables.reader import has_rows, is_report, is_table, read_tables
from service.pattern_files.text import FileError, Text

Block = Samples | TwoCuts | atoll.AtollAntenna
Blocks = Sequence[Block]

_NEAR = 0.02
"""A block further than this share from the wanted frequency is worth a warning."""


class Format(NamedTuple):
    name: str
    title: str
    fits: Callable[[Text], bool]
    read: Callable[[Text, PatternFileQuery, Context], Blocks]
    lists_antennas: bool = False
    """Whether its blocks are different antennas. `block` then counts them all, unless a frequency is asked for."""


def _plain(read: Callable[[Text, Context], Blocks]) -> Callable[[Text, PatternFileQuery, Context], Blocks]:
    return lambda text, _, context: read(text, context)


def _table(read: Callable[[Text, str | None], Blocks]) -> Callable[[Text, PatternFileQuery, Context], Blocks]:
    return lambda text, query, _: read(text, query.vertical_origin)


def is_only_msi(text: Text) -> bool:
    """Tables, too, may have the titles Horizontal and Vertical."""
    return is_msi(text) and not has_rows(text)


FORMATS = (
    Format(
        "nsma_adf", "NSMA .adf", nsma.is_adf, lambda text, query, context: nsma.read_adf(text, query.block, context)
    ),
    Format("atoll", "an Atoll table", atoll.is_atoll, lambda text, *_: atoll.read_atoll(text), lists_antennas=True),
    Format("nec", "NEC-2 output", nec.is_nec, _plain(nec.read_nec)),
    Format("cst_text", "CST text", cst.is_export, _plain(cst.read_export)),
    Format("cst_ffs", "CST .ffs", cst.is_source, _plain(cst.read_source)),
    Format("feko_ffe", "FEKO .ffe", feko.is_ffe, _plain(feko.read_ffe)),
    Format("remcom_uan", "Remcom .uan", remcom.is_uan, _plain(remcom.read_uan)),
    Format("csv", "a chamber's matrices", is_chamber, _table(read_chamber)),
    Format("msi", "Planet/MSI", is_only_msi, lambda text, query, context: two_cuts(read_msi(text), query, context)[:1]),
    Format("hfss_ffd", "HFSS .ffd", hfss.is_ffd, _plain(hfss.read_ffd)),
    Format("grasp_cut", "GRASP .cut", grasp.is_cut, _plain(grasp.read_cut)),
    Format("hfss_csv", "HFSS report csv", is_report, _table(read_tables)),
    Format("csv", "a csv whose header names theta, phi and gain", is_table, _table(read_tables)),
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
            hint = "name them theta and phi, or name them elevation and azimuth and send vertical_origin"
            return FileError(line.number, f"the two angles of this header are not understood; {hint}")
    return FileError(
        1, f"the format is unknown, or the file is cut off; send one of: {', '.join(each.title for each in FORMATS)}"
    )


def _at_frequency(blocks: Blocks, query: PatternFileQuery, context: Context) -> Blocks:
    wanted, known = query.frequency_mhz, [block.frequency_mhz for block in blocks if block.frequency_mhz is not None]
    chosen = min(known, key=lambda each: abs(each - wanted)) if wanted and known else blocks[0].frequency_mhz
    if chosen is None:
        if len(blocks) > 1 and (query.block is None or known):
            context.warn("frequency_chosen", f"the file has {len(blocks)} sets, and names no frequency for the first")
    elif wanted is None and len(set(known)) > 1:
        context.warn(
            "frequency_chosen", f"the first frequency, {chosen:g} MHz, is read; send frequency_mhz for another"
        )
    elif wanted is not None and abs(chosen - wanted) > _NEAR * wanted:
        context.warn("frequency_chosen", f"the nearest frequency to {wanted:g} MHz is {chosen:g} MHz, which is read")
    return [block for block in blocks if block.frequency_mhz == chosen]


def _described(block: Block, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    if isinstance(block, atoll.AtollAntenna):
        block = block.cuts(query, context)
    found = from_samples(block, query, context) if isinstance(block, Samples) else from_cuts(block, query, context)
    if query.input_power_w is not None and not (isinstance(block, Samples) and block.quantity == "volts"):
        context.warn("input_power_ignored", "the file gives its own level, so input_power_w is not used")
    return found if block.frequency_mhz is None else {"frequency_mhz": block.frequency_mhz, **found}


def _chosen(blocks: Blocks, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    """The block that the query names, or else the first. A solver's plots of single cuts may precede its sphere."""
    if query.block is not None:
        if query.block > len(blocks):
            raise Refusal("block", f"the file has only {len(blocks)} to choose from; send at most {len(blocks)}")
        return _described(blocks[query.block - 1], query, context)
    passed_over = []
    for number, block in enumerate(blocks, start=1):
        checkpoint()
        try:
            found = _described(block, query, context)
        except TooLittle as error:
            passed_over.append(error)
            continue
        if len(blocks) > 1:
            why = ", since those before it cover too little of the sphere" if passed_over else ""
            context.warn("block_chosen", f"block {number} of {len(blocks)} is read{why}; send block for another")
        return found
    raise passed_over[0]


def read_pattern(text: Text, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    if (form := format_of(text)) is None:
        raise _unknown(text)
    blocks = form.read(text, query, context)
    frequencies = list(dict.fromkeys(each.frequency_mhz for each in blocks if each.frequency_mhz is not None))
    counts_every_row = form.lists_antennas and not (query.frequency_mhz and frequencies)
    there = blocks if counts_every_row else _at_frequency(blocks, query, context)
    return {"format": form.name, "frequencies_mhz": frequencies, "blocks": len(there), **_chosen(there, query, context)}
