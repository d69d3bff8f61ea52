"""This module finds the antenna file for each name in a site table."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mimocorr.results import MapOrigin, Notice, ReadColumn, Sector
from mimocorr.values import Result

_PATTERN_ENDINGS = {
    ".msi",
    ".pln",
    ".prn",
    ".adf",
    ".ant",
    ".txt",
    ".csv",
    ".ffd",
    ".ffe",
    ".ffs",
    ".uan",
    ".cut",
    ".out",
}
"""A name with no ending stands for a file with one of these, and not for a data sheet or a picture beside it."""


class SiteNetwork(Result):
    """A network as its site table and its antenna files describe it."""

    sectors: list[Sector]
    """The sectors, to send as `sectors`."""
    arrays: list[dict[str, Any]]
    """The array for each of the `antennas`, to send as `arrays`."""
    antennas: list[str]
    """The distinct names in the table's antenna column."""
    read_columns: list[ReadColumn]
    """The table's columns that were read, each with what it was read as."""
    ignored_columns: list[str]
    """The labels of the table's columns that were not read."""
    origin: MapOrigin | Any = None
    """The latitude and the longitude at which x and y are 0, if the table has latitudes."""
    warnings: list[Notice]
    """The warnings of the table and of the antenna files. Each message begins with the name of its file."""


def _files_by_name(folder: Path) -> dict[str, list[Path]]:
    """Return the files below a `folder` by their names in lower case, with and without the ending of a pattern."""
    files = defaultdict(list)
    for path in sorted(folder.rglob("*")):
        if path.is_file():
            files[path.name.casefold()].append(path)
            if path.suffix.lower() in _PATTERN_ENDINGS:
                files[path.stem.casefold()].append(path)
    return files


def _best_matches(name: str, files: dict[str, list[Path]]) -> list[Path]:
    """Return the files that fit a `name` equally well. Any folders in the name only choose among such files."""
    *folders, last = name.replace("\\", "/").split("/")
    matches = files.get(last.casefold(), [])
    for fits in (
        lambda path: bool(folders) and path.parent.name.casefold() == folders[-1].casefold(),
        lambda path: last in (path.name, path.stem),
        lambda path: last.casefold() == path.name.casefold(),
    ):
        matches = list(filter(fits, matches)) or matches
    return matches


def antenna_files(names: Sequence[str], folder: str | os.PathLike[str]) -> list[Path]:
    """Return the file of each antenna. It lies below the `folder`, whatever path the table gives.

    Raises FileNotFoundError with every name that has no file, and ValueError if a name fits several.
    """
    if not (root := Path(folder)).is_dir():
        raise FileNotFoundError(f"the folder of antenna files {str(root)!r} does not exist")
    files = _files_by_name(root)
    matches = {name: _best_matches(name, files) for name in names}
    if missing := [name for name, paths in matches.items() if not paths]:
        raise FileNotFoundError(
            f"the folder {str(root)!r} has no file for {', '.join(map(repr, missing))}; "
            "add each file, or correct its name in the site table"
        )
    for name, paths in matches.items():
        if len(paths) > 1:
            listed = ", ".join(repr(str(path.relative_to(root))) for path in paths)
            raise ValueError(f"the antenna {name!r} could be any of {listed}; write its whole file name in the table")
    return [paths[0] for paths in matches.values()]
