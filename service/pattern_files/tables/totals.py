"""This module chooses the levels that give a table's pattern: the best total, or else the sum of two components."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from api_schemas.base import quoted
from core.chunks import checkpoint
from core.warnings import listed
from service.pattern_files.samples import PatternSamples
from service.pattern_files.tables.levels import Level
from service.pattern_files.tables.words import ORTHOGONAL
from service.pattern_files.text import FileError

_KINDS = ("gain", "guessed gain", "gain without unit", "field", "level", "loss", "without unit")
_QUANTITIES = ("realized_gain", "gain", "directivity", "volts", "relative")
_UNITS = ("dbi", "dbd", "db")
"""These three list the best first. A gain without a unit is refused with a hint, even if a worse level is readable."""

_PARTNERS = dict(ORTHOGONAL)

Choice = tuple[int, ...]
"""A choice is the index of one total, or the indices of two orthogonal components."""


class LevelSamples(NamedTuple):
    """The samples of one level of one table, at one frequency."""

    level: Level
    line: int
    frequency_mhz: float | None
    samples: PatternSamples | None
    """The samples are None if the level is not understood, or has no unit."""


def _rank(level: Level) -> tuple[int, ...]:
    kind = level.kind if level.unit else "gain without unit" if level.kind == "gain" and level.named else "without unit"
    unit = _UNITS.index(level.unit) if level.unit in _UNITS else len(_UNITS)
    is_relative = level.quantity == "relative"
    return (
        _KINDS.index("guessed gain" if level.guessed else kind),
        is_relative,
        bool(level.component),
        not level.named,
        _QUANTITIES.index(level.quantity),
        unit,
    )


def _is_unlikely(best: Level, levels: Sequence[Level]) -> bool:
    """Return whether the `best` level is a poor one, so that the pattern is more likely under an unreadable label."""
    unread = [level for level in levels if level.kind == "other" or level.component]
    if best.kind == "loss":
        return any(level.named or level.in_decibels for level in unread)
    return best.kind == "level" and any(level.named for level in unread)


def _trusted_guess(levels: Sequence[Level]) -> Level | None:
    """Return the one guessed total that may be read, if there is one.

    Among several it must be the only one in dBi or dBd, or the only one with the word gain, and not one of each.
    A lone component such as `Horizontal` counts among the several, since a guess such as `Vertikal` may be its partner.
    Theta and phi have those names in every language, so they do not count.
    """
    gains = {level for level in levels if level.kind == "gain"}
    components = {level.component for level in gains} - {"theta", "phi"}
    lone = {name for pair in ORTHOGONAL if not components.issuperset(pair) for name in pair} & components
    candidates = {level for level in gains if level.component in lone or (level.guessed and not level.component)}
    in_dbi_or_dbd = {level for level in candidates if level.is_in_dbi_or_dbd}
    called_gain = {level for level in candidates if "gain" in level.label.lower()}
    sole = [*{level for some in (candidates, in_dbi_or_dbd, called_gain) if len(some) == 1 for level in some}]
    return sole[0] if len(sole) == 1 and not sole[0].component else None


def best_choices(levels: Sequence[Level]) -> list[Choice]:
    """Return the choices of levels that give the pattern, in the order of the file.

    There are several if the best label appears more than once, as it does for several ports.
    """
    trusted = _trusted_guess(levels)
    levels = [level.not_understood() if level.guessed and level != trusted else level for level in levels]
    indices_by_kind: dict[tuple[tuple[int, ...], str, str], list[int]] = defaultdict(list)
    for index, level in enumerate(levels):
        if level.kind != "other":
            indices_by_kind[_rank(level), level.unit, level.component].append(index)
    for (rank, unit, component), indices in sorted(indices_by_kind.items()):
        if _is_unlikely(levels[indices[0]], levels):
            break
        if not component:
            return [(index,) for index in indices]
        if component in _PARTNERS and len(
            partners := indices_by_kind.get((rank, unit, _PARTNERS[component]), [])
        ) == len(indices):
            return list(zip(indices, partners, strict=True))
    return []


def _refusal(entries: Sequence[LevelSamples]) -> FileError:
    names = listed([quoted(label) for label in dict.fromkeys(entry.level.label for entry in entries) if label])
    if not names:
        return FileError(
            entries[0].line, "no label says what the values are; name them, such as gain_dbi or gain_linear"
        )
    if any(entry.level.guessed for entry in entries):
        cause = "the unknown words leave it open which one is the total"
        hint = "rename the total gain_dbi, or rename two components such as gain_theta_dbi and gain_phi_dbi"
    elif any(entry.level.component for entry in entries):
        cause = "one component is not the whole pattern"
        hint = "add the total, or the other component in the same unit"
    else:
        cause = "no label is known as one"
        hint = "add the total gain, or rename it gain_dbi or gain_linear"
    return FileError(entries[0].line, f"there is no total gain in {names}: {cause}; {hint}")


def _samples(entry: LevelSamples) -> PatternSamples:
    if entry.samples is None:
        hint = "name the unit in the header, such as gain_dbi or gain_linear"
        raise FileError(entry.line, f"{quoted(entry.level.label)} could be in dB or linear; {hint}")
    return entry.samples


def total_of(entries: Sequence[LevelSamples]) -> PatternSamples:
    """Return the samples of one total, or the sum of two orthogonal components."""
    if len(entries) == 1:
        return _samples(entries[0])
    weak, strong = sorted(map(_samples, entries), key=lambda samples: samples.gain.max())
    if not (np.array_equal(weak.theta, strong.theta) and np.array_equal(weak.phi, strong.phi)):
        raise FileError(
            entries[1].line,
            f"this component has other directions than that of line {entries[0].line}, so the file is cut off or rows "
            "are lost; send both on one grid, in one order",
        )
    return replace(strong, gain=strong.gain + weak.gain)


def totals(entries: Iterable[LevelSamples]) -> list[PatternSamples]:
    """Return a block for each of the best choices at each frequency."""
    by_frequency: dict[float | None, list[LevelSamples]] = defaultdict(list)
    for entry in entries:
        by_frequency[entry.frequency_mhz].append(entry)
    blocks = []
    for at_frequency in by_frequency.values():
        checkpoint()
        if not (choices := best_choices([entry.level for entry in at_frequency])):
            raise _refusal(at_frequency)
        blocks += [total_of([at_frequency[index] for index in choice]) for choice in choices]
    return blocks
