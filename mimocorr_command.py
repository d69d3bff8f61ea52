"""This module starts the `mimocorr` command with mimocorr's own packages, whatever else is on PYTHONPATH."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

_PACKAGES = ("api_schemas", "core", "service")
"""These names are common enough for a user to have a module of the same name."""


def _hides_a_package(folder: str) -> bool:
    """Return whether a `folder` of the import path has another module with the name of one of our packages."""
    is_ours = Path(folder).resolve() == Path(__file__).resolve().parent
    return not is_ours and any(PathFinder.find_spec(name, [folder]) for name in _PACKAGES)


def main() -> None:
    """Run the command. A folder that would hide a package moves to the end of the path, in the workers too."""
    sys.path.sort(key=_hides_a_package)
    from service.cli import app

    app()
