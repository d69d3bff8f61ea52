"""This module answers for any pattern file. It detects the format, reads the file, and chooses one block of it."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from api_schemas.pattern_files import PatternFileQuery
from core.chunks import checkpoint
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.pattern_files.answer import from_cuts, from_samples
from service.pattern_files.formats import atoll, cst, feko, grasp, hfss, nec, nsma, radio_mobile, remcom
from service.pattern_files.grid import InsufficientCoverage
from service.pattern_files.msi.pattern import two_cuts
from service.pattern_files.msi.reader import is_msi, read_msi
from service.pattern_files.samples import PatternSamples, TwoCuts
from service.pattern_files.tables.chamber import is_chamber, read_chamber
from service.pattern_files.tables.reader import has_rows, is_report, is_table, read_tables
from service.pattern_files.text import FileError, Text

PatternBlock = PatternSamples | TwoCuts | atoll.AtollAntenna
"""A block is one pattern in a file: that of one port or antenna at one frequency."""

PatternBlocks = Sequence[PatternBlock]

_FREQUENCY_TOLERANCE = 0.02
"""A block whose frequency differs from the wanted one by more than this share gets a warning."""


class Format(NamedTuple):
    """A file format: its `name` in the answer, its `title` in messages, and the functions that detect and read it."""

    name: str
    title: str
    matches: Callable[[Text], bool]
    read: Callable[[Text, PatternFileQuery, Context], PatternBlocks]
    lists_antennas: bool = False
    """Whether its blocks are different antennas. `block` then counts them all, unless a frequency is asked for."""


def _reader(
    read: Callable[[Text, Context], PatternBlocks],
) -> Callable[[Text, PatternFileQuery, Context], PatternBlocks]:
    return lambda text, _, context: read(text, context)


def _table_reader(
    read: Callable[[Text, str | None], PatternBlocks],
) -> Callable[[Text, PatternFileQuery, Context], PatternBlocks]:
    return lambda text, query, _: read(text, query.vertical_origin)


def is_only_msi(text: Text) -> bool:
    """Return whether the text is Planet/MSI and not a table, which may also have the titles Horizontal and Vertical."""
    return is_msi(text) and not has_rows(text)


FORMATS = (
    Format(
        "nsma_adf", "NSMA .adf", nsma.is_adf, lambda text, query, context: nsma.read_adf(text, query.block, context)
    ),
    Format("atoll", "an Atoll table", atoll.is_atoll, lambda text, *_: atoll.read_atoll(text), lists_antennas=True),
    Format("nec", "NEC-2 output", nec.is_nec, _reader(nec.read_nec)),
    Format("cst_text", "CST text", cst.is_export, _reader(cst.read_export)),
    Format("cst_ffs", "CST .ffs", cst.is_source, _reader(cst.read_source)),
    Format("feko_ffe", "FEKO .ffe", feko.is_ffe, _reader(feko.read_ffe)),
    Format("remcom_uan", "Remcom .uan", remcom.is_uan, _reader(remcom.read_uan)),
    Format("csv", "a chamber's matrices", is_chamber, _table_reader(read_chamber)),
    Format(
        "msi", "Planet/MSI", is_only_msi, lambda text, query, context: [two_cuts(read_msi(text), query, context)[0]]
    ),
    Format("hfss_ffd", "HFSS .ffd", hfss.is_ffd, _reader(hfss.read_ffd)),
    Format("grasp_cut", "GRASP .cut", grasp.is_cut, _reader(grasp.read_cut)),
    Format("hfss_csv", "HFSS report csv", is_report, _table_reader(read_tables)),
    Format("csv", "a csv whose header names theta, phi and gain", is_table, _table_reader(read_tables)),
    Format(
        "radio_mobile_ant",
        "Radio Mobile .ant",
        radio_mobile.is_ant,
        lambda text, query, context: [radio_mobile.read_ant(text, query.vertical_origin, context)],
    ),
)


def format_of(text: Text) -> Format | None:
    """Return the first of the `FORMATS` that matches the text, or None."""
    return next((candidate for candidate in FORMATS if candidate.matches(text)), None)


def _unknown_format_error(text: Text) -> FileError:
    for line in text.head:
        if re.search(r"\belevation|\bel\b", line.text, re.I) and len(line.cells()) > 2:
            hint = "name them theta and phi, or name them elevation and azimuth and send vertical_origin"
            return FileError(line.number, f"the two angles of this header are not understood; {hint}")
    return FileError(
        1, f"the format is unknown, or the file is cut off; send one of: {', '.join(known.title for known in FORMATS)}"
    )


def _at_frequency(blocks: PatternBlocks, query: PatternFileQuery, context: Context) -> PatternBlocks:
    wanted = query.frequency_mhz
    known = [block.frequency_mhz for block in blocks if block.frequency_mhz is not None]
    chosen = min(known, key=lambda mhz: abs(mhz - wanted)) if wanted and known else blocks[0].frequency_mhz
    if chosen is None:
        if len(blocks) > 1 and (query.block is None or known):
            context.warn("frequency_chosen", f"the file has {len(blocks)} sets, and names no frequency for the first")
    elif wanted is None and len(set(known)) > 1:
        context.warn(
            "frequency_chosen", f"the first frequency, {chosen:g} MHz, is read; send frequency_mhz for another"
        )
    elif wanted is not None and abs(chosen - wanted) > _FREQUENCY_TOLERANCE * wanted:
        context.warn("frequency_chosen", f"the nearest frequency to {wanted:g} MHz is {chosen:g} MHz, which is read")
    return [block for block in blocks if block.frequency_mhz == chosen]


def _block_json(block: PatternBlock, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    if isinstance(block, atoll.AtollAntenna):
        block = block.cuts(query, context)
    result = (
        from_samples(block, query, context) if isinstance(block, PatternSamples) else from_cuts(block, query, context)
    )
    if query.input_power_w is not None and not (isinstance(block, PatternSamples) and block.quantity == "volts"):
        context.warn("input_power_ignored", "the file gives its own level, so input_power_w is not used")
    return result if block.frequency_mhz is None else {"frequency_mhz": block.frequency_mhz, **result}


def _chosen_block_json(blocks: PatternBlocks, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    """Return the JSON of the block that the query names, or else of the first one that covers enough of the sphere.

    A solver's plots of single cuts may come before its sphere.
    """
    if query.block is not None:
        if query.block > len(blocks):
            raise Refusal("block", f"the file has only {len(blocks)} to choose from; send at most {len(blocks)}")
        return _block_json(blocks[query.block - 1], query, context)
    skipped = []
    for number, block in enumerate(blocks, start=1):
        checkpoint()
        try:
            result = _block_json(block, query, context)
        except InsufficientCoverage as error:
            skipped.append(error)
            continue
        if len(blocks) > 1:
            why = ", since those before it cover too little of the sphere" if skipped else ""
            context.warn("block_chosen", f"block {number} of {len(blocks)} is read{why}; send block for another")
        return result
    raise skipped[0]


def read_pattern(text: Text, query: PatternFileQuery, context: Context) -> dict[str, Any]:
    """Return the answer of /v1/patterns/file for the `text` of a file. Raises FileError if it cannot be read."""
    if (file_format := format_of(text)) is None:
        raise _unknown_format_error(text)
    blocks = file_format.read(text, query, context)
    frequencies = list(dict.fromkeys(block.frequency_mhz for block in blocks if block.frequency_mhz is not None))
    counts_every_row = file_format.lists_antennas and not (query.frequency_mhz and frequencies)
    candidates = blocks if counts_every_row else _at_frequency(blocks, query, context)
    return {
        "format": file_format.name,
        "frequencies_mhz": frequencies,
        "blocks": len(candidates),
        **_chosen_block_json(candidates, query, context),
    }
