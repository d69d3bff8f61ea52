"""This module finds the antenna file for each name in a site table."""

import os
from collections import Counter, defaultdict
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


def _folder_and_file(name: str) -> tuple[str, str]:
    """Return the last folder of an antenna's `name` in lower case, which may be empty, and the name of its file."""
    *folders, file = name.replace("\\", "/").split("/")
    return folders[-1].casefold() if folders else "", file


def _names_in_several_folders(names: Sequence[str]) -> set[str]:
    """Return the names whose file the table also has in another folder, as with one folder for each band."""
    places = {name: _folder_and_file(name.casefold()) for name in names}
    folder_counts = Counter(file for folder, file in set(places.values()) if folder)
    return {name for name, (folder, file) in places.items() if folder and folder_counts[file] > 1}


def _best_matches(name: str, files: dict[str, list[Path]], needs_folder: bool) -> list[Path]:
    """Return the files that fit a `name` equally well. Unless it `needs_folder`, its folder only chooses among them."""
    folder, file = _folder_and_file(name)
    matches = files.get(file.casefold(), [])
    in_folder = [path for path in matches if folder and path.parent.name.casefold() == folder]
    if in_folder or needs_folder:
        matches = in_folder
    for fits in (lambda path: file in (path.name, path.stem), lambda path: file.casefold() == path.name.casefold()):
        matches = list(filter(fits, matches)) or matches
    return matches


def antenna_files(names: Sequence[str], folder: str | os.PathLike[str]) -> list[Path]:
    """Return the file of each antenna. It lies below the `folder`, whatever path the table gives.

    Raises FileNotFoundError with every name that has no file, and ValueError if a name fits several.
    """
    if not (root := Path(folder)).is_dir():
        raise FileNotFoundError(f"the folder of antenna files {str(root)!r} does not exist")
    files = _files_by_name(root)
    need_folders = _names_in_several_folders(names)
    matches = {name: _best_matches(name, files, name in need_folders) for name in names}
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
