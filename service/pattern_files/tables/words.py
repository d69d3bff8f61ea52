"""These are the words that the label of a level may have, and those which say that it is not a gain."""

import re
from collections.abc import Iterator, Sequence

from service.pattern_files.tables.labels import plain

UNKNOWN = "unknown"

UNITS = {"db", "db10", "db20", "dbi", "dbd", "dbm", "dbv", "dbmv", "dbuv", "linear", "watts", "v", "mv", "uv"}

ORTHOGONAL = (("theta", "phi"), ("horizontal", "vertical"), ("lhcp", "rhcp"), ("co", "cross"), ("l3x", "l3y"))
"""The pairs of components whose powers add up to the total."""

COMPONENTS = {name for pair in ORTHOGONAL for name in pair}

_SPELLINGS = {
    "gain": "gain",
    "realized": "realized realised rlzd grlz",
    "directivity": "directivity directive dir",
    "field": "field strength",
    "amplitude": "amplitude ampl amp magnitude mag",
    "power": "power pwr eirp erp intensity",
    "level": "level response value values pattern signal rssi received",
    "loss": "loss path attenuation atten att",
    "normalized": "normalized normalised normalize normalise norm relative rel",
    "total": "total tot",
    "polarization": "polarization polarisation polarized polarised polar pol component",
    "theta": "theta θ",
    "phi": "phi φ",
    "horizontal": "horizontal horiz hori hor h",
    "vertical": "vertical vert ver v",
    "lhcp": "lhcp lhc left",
    "rhcp": "rhcp rhc right",
    "co": "co",
    "cross": "cross xpol cx",
    "dbi": "dbi dbic dbil",
    "dbm": "dbm dbw dbr dbc dbfs",  # decibels whose reference is no antenna
    "linear": "linear lin",
    "watts": "watts watt mw w",
    "v": "volts volt",
    # These say nothing. Without "cover", that word would be read as co and ver.
    "": "abs absolute log antenna ant measured meas simulated sim ieee data unit units in of cover",
}
_MEANINGS = {word: word for word in UNITS | COMPONENTS}
_MEANINGS |= {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_INITIALS = {"e": "e", "g": "gain", "d": "directivity"}
"""These initials, as in Etheta or G_total, count only at the start of a word."""

_LONGEST_WORD = max(map(len, _MEANINGS))

_HFSS_FIELD = re.compile(r"\b(?:rE(?=Theta|Phi|[LR]HCP|L3)|(?i:re ?(?=total)))")
"""This matches HFSS's field rE. ReTheta, with other capitals, is a real part."""

_VOLTS = re.compile(r"(?<=[\[(])v(?=[\])])|(?<=total[ _])v$")
"""This matches a V that means volts. Any other V is the vertical component."""

_PORT = r"(?:port|element|antenna|ant).?\d+"
_FREQUENCY = r"\d[\d.,]*.?[kmgt]hz"
_IGNORED_PHRASES = re.compile(rf"far.?field|\bw/o?(?= )|{_PORT}|{_FREQUENCY}|freq(?:uency)?")

_NO_GAIN_WORDS = re.compile(
    "(error|err|uncert(ainty|ainties)?|deviation|variation|std|stdev|sigma|variance|difference|diff|ripple|tolerance"
    "|margin|limit|mask|reference|ref|efficiency|eff|phase|ratio|axial|ar|xpd|xpr|rcs|dbsm)s?"
    "|major|minor|slant|xp|rh|lh|[xyz]"
)
"""Each names another quantity than the antenna's gain, or a component that has no partner here."""

_CIRCUIT_WORDS = re.compile("correction|offset|delta|cable|amplifier|lna|agc|noise|temperature")
"""These name a gain or a loss of the test equipment, unless the unit is dBi or dBd, which only an antenna has."""

_NAMES = re.compile(r"(?<![a-z])(?:[a-z][-_ ]?(?:band|plane)|v\d+)(?![a-z])", re.I)
"""The single letter in a name such as X-band, H-plane or v2 is not a component."""

_NO_GAIN_SIGNS = re.compile(r"(?<![a-z])s\d\d|[-+]45|(?<![a-z])[pm]45|gain[xyz]\b|\(peak(realized)?(gain|dir)")
"""This matches an S-parameter, a slant, a Cartesian component, or HFSS's dB(PeakGain), which is one value for the whole
sphere."""

_COMPONENT_IN_A_WORD = re.compile(r"theta|phi|[lr]hcp|copol|xpol|cross|phase|axial")
"""These rule out a total gain even inside a word that cannot be split."""

_PIECE = re.compile(r"dB[a-z]*|\d+x\d+|\d+|[A-Z]+(?![a-z])|[A-Z]?(?:(?!dB)[^\W\d_A-Z])+")
"""This matches one piece of a word such as PatchGain2. The size of a panel, such as 2x2, is one piece."""


def name_several_patterns(labels: Sequence[str]) -> bool:
    """Return whether the labels name more than one port, or more than one frequency."""
    texts = [plain(label).lower() for label in labels]
    return any(
        len({re.sub(r"[\s_]", "", name) for text in texts for name in re.findall(pattern, text)}) > 1
        for pattern in (_PORT, _FREQUENCY)
    )


def _meanings(letters: str) -> list[str]:
    """Return the meanings of words that may be written without spaces, as in dbrealizedgaintotal."""
    by_length: dict[int, list[str]] = {0: []}  # the meanings of each prefix that can be split into words
    for start in range(len(letters)):
        for stop in range(start + 1, min(len(letters), start + _LONGEST_WORD) + 1) if start in by_length else ():
            word = letters[start:stop]
            if (meaning := _MEANINGS.get(word, None if start else _INITIALS.get(word))) is not None:
                by_length.setdefault(stop, [*by_length[start], meaning])
    return by_length.get(len(letters), [UNKNOWN])


def words_in(label: str) -> set[str]:
    """Return the meaning of each word of a label. HFSS's rE is a field in volts."""
    text, is_hfss_field = _HFSS_FIELD.subn(" field ", plain(label))
    text = text.lower().replace("μ", "u").strip()
    text = re.sub(r"v ?/ ?m\b", "v", re.sub(r"(?<![a-z])v ?/ ?m\b", "volts", text))  # per metre, taken at 1 m
    if is_hfss_field or "db" not in text:
        text = _VOLTS.sub("volts", text)
    words = {
        meaning for letters in re.findall(r"[^\W_]+", _IGNORED_PHRASES.sub(" ", text)) for meaning in _meanings(letters)
    }
    return (words | {"v"} if is_hfss_field and not words & UNITS else words) - {""}


def _unknown_pieces(label: str) -> Iterator[str]:
    """Yield the pieces of each word that we do not know as a whole, such as patch, gain and 2 for PatchGain2."""
    for word in re.findall(r"[^\W_]+", label):
        if words_in(word) == {UNKNOWN}:
            yield from map(str.lower, _PIECE.findall(word))


def known_words_in(label: str) -> set[str] | None:
    """Return the meanings of the known words in a label that also has others, or None if one rules out a gain."""
    label = _NAMES.sub(" ", plain(label))
    if _NO_GAIN_SIGNS.search(_IGNORED_PHRASES.sub(" ", label.lower())):
        return None
    words = words_in(label) - {UNKNOWN}
    pieces = list(_unknown_pieces(label))
    for piece in pieces:
        if piece in _MEANINGS and piece != "w":  # a lone w is more often "with" than watts
            words.add(_MEANINGS[piece])
        elif _NO_GAIN_WORDS.fullmatch(piece) or _COMPONENT_IN_A_WORD.search(piece):
            return None
        elif piece.endswith("gain") or piece.startswith("directiv"):
            words.add("gain" if piece.endswith("gain") else "directivity")
    if words & {"dbi", "dbd"} and "gain" in words:
        return words - {"", "loss"}
    return None if any(map(_CIRCUIT_WORDS.fullmatch, pieces)) else words - {""}
