"""Which of a table's levels give its pattern: the best total, or else two orthogonal components that are added."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from core.warnings import listed
from service.pattern_files.samples import Samples
from service.pattern_files.tables.levels import Level
from service.pattern_files.tables.words import ORTHOGONAL
from service.pattern_files.text import FileError, quoted

_KINDS = ("gain", "guessed gain", "gain without unit", "field", "level", "loss", "without unit")
_QUANTITIES = ("realized_gain", "gain", "directivity", "volts", "relative")
_UNITS = ("dbi", "dbd", "db")
"""Each with the best first. A gain without its unit is worth asking about, even if something weaker could be read."""

_PARTNERS = dict(ORTHOGONAL)

Choice = tuple[int, ...]
"""The place of one total, or of two components."""


class Part(NamedTuple):
    """One level of one table, at one frequency."""

    level: Level
    line: int
    frequency_mhz: float | None
    samples: Samples | None
    """None if the level is not understood, or has no unit."""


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


def _is_doubtful(best: Level, levels: Sequence[Level]) -> bool:
    """Whether it is a weak label, and the pattern more likely stands under one that cannot be read."""
    unread = [each for each in levels if each.kind == "other" or each.component]
    if best.kind == "loss":
        return any(each.named or each.in_decibels for each in unread)
    return best.kind == "level" and any(each.named for each in unread)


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
    """Several if the best label stands more than once, as for several ports. They keep the order of the file."""
    trusted = _trusted_guess(levels)
    levels = [level.not_understood() if level.guessed and level != trusted else level for level in levels]
    places: dict[tuple[tuple[int, ...], str, str], list[int]] = defaultdict(list)
    for index, level in enumerate(levels):
        if level.kind != "other":
            places[_rank(level), level.unit, level.component].append(index)
    for (rank, unit, component), own in sorted(places.items()):
        if _is_doubtful(levels[own[0]], levels):
            break
        if not component:
            return [(index,) for index in own]
        if component in _PARTNERS and len(partners := places.get((rank, unit, _PARTNERS[component]), [])) == len(own):
            return list(zip(own, partners, strict=True))
    return []


def _refusal(parts: Sequence[Part]) -> FileError:
    names = listed([quoted(label) for label in dict.fromkeys(part.level.label for part in parts) if label])
    if not names:
        return FileError(parts[0].line, "no label says what the values are; name them, such as gain_dbi or gain_linear")
    if any(part.level.guessed for part in parts):
        cause = "the unknown words leave it open which one is the total"
        hint = "rename the total gain_dbi, or rename two components such as gain_theta_dbi and gain_phi_dbi"
    elif any(part.level.component for part in parts):
        cause, hint = "one component is not the whole pattern", "add the total, or the other component in the same unit"
    else:
        cause, hint = "no label is known as one", "add the total gain, or rename it gain_dbi or gain_linear"
    return FileError(parts[0].line, f"there is no total gain in {names}: {cause}; {hint}")


def _samples(part: Part) -> Samples:
    if part.samples is None:
        hint = "name the unit in the header, such as gain_dbi or gain_linear"
        raise FileError(part.line, f"{quoted(part.level.label)} could be in dB or linear; {hint}")
    return part.samples


def total_of(parts: Sequence[Part]) -> Samples:
    """Of one total, or of two components."""
    if len(parts) == 1:
        return _samples(parts[0])
    weak, strong = sorted(map(_samples, parts), key=lambda each: each.gain.max())
    if not (np.array_equal(weak.theta, strong.theta) and np.array_equal(weak.phi, strong.phi)):
        raise FileError(
            parts[1].line,
            f"this component has other directions than that of line {parts[0].line}, so the file is cut off or rows "
            "are lost; send both on one grid, in one order",
        )
    return replace(strong, gain=strong.gain + weak.gain)


def totals(parts: Iterable[Part]) -> list[Samples]:
    """For each frequency, a block for each of its best choices."""
    by_frequency: dict[float | None, list[Part]] = defaultdict(list)
    for part in parts:
        by_frequency[part.frequency_mhz].append(part)
    blocks = []
    for there in by_frequency.values():
        checkpoint()
        if not (choices := best_choices([part.level for part in there])):
            raise _refusal(there)
        blocks += [total_of([there[index] for index in choice]) for choice in choices]
    return blocks
