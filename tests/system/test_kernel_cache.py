"""The cache of compiled kernels, in new processes and in a copy of the source."""

import shutil
import sys

import pytest

from harness.servers import ROOT
from tests.support.commands import run

PROGRAM = """
import numpy as np
from core.kernels.rays import unit_vectors
assert np.allclose(unit_vectors(np.full((1, 1), np.pi / 2), np.zeros((1, 1))).ravel(), [1, 0, 0])
print("cached" if unit_vectors.load().stats.cache_hits else "compiled")
"""


@pytest.fixture
def install(tmp_path):
    shutil.copytree(ROOT / "core", tmp_path / "install/core", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "install"


def origin(install, read_only=False, home=None):
    """Where a new process gets the machine code. Root can write anywhere, so a read-only folder is imitated."""
    (scratch := install.parent / "scratch").mkdir(exist_ok=True)
    refusing = f"""
import errno, os, sys
def refuse(event, arguments):
    writes = event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR))
    if writes and str(arguments[0]).startswith({str(install)!r}):
        raise OSError(errno.EROFS, "read-only file system")
sys.addaudithook(refuse)
"""
    environment = {"XDG_CACHE_HOME": str(home or install / "no-home"), "TMPDIR": str(scratch), "NUMBA_CACHE_DIR": ""}
    return run(sys.executable, "-B", "-c", refusing * read_only + PROGRAM, cwd=install, **environment).strip()


def test_the_code_is_kept_until_a_subroutine_changes_and_damage_costs_no_answer(install):
    assert [origin(install), origin(install)] == ["compiled", "cached"]
    with (install / "core/kernels/elementary.py").open("a") as source:
        source.write("\n")
    assert origin(install) == "compiled"
    for path in install.rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert [origin(install), origin(install)] == ["compiled", "cached"]


def test_an_install_that_cannot_be_written_to_keeps_its_code_elsewhere(install, tmp_path):
    assert [origin(install, True, tmp_path / "home") for _ in range(2)] == ["compiled", "cached"]
    assert [origin(install, True) for _ in range(2)] == ["compiled", "cached"]
    assert not list(install.rglob("*.nbc"))


def test_a_read_only_image_uses_the_code_that_it_was_built_with(install):
    assert [origin(install), origin(install, read_only=True)] == ["compiled", "cached"]
