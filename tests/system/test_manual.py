"""The manual's requests run, give the answers that it shows, and its links and tables are current.

A `sh` block that starts with curl and every `python` block is run. A `json` block right after one is its output, in
which a list may be cut short and a number rounded.
"""

import json
import re
import sys

import pytest

from harness.servers import ROOT
from service.settings import Settings
from tests.support.commands import run, strict_mypy

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh(?=\ncurl)|python)\n(.*?)^```\n(?:\s*```json\n(.*?)^```)?", re.M | re.S)
RUNNABLE = [(page.name, *block) for page in PAGES for block in BLOCK.findall(page.read_text())]
MANUAL = "".join(page.read_text() for page in PAGES)


def assert_shows(shown, actual):
    if isinstance(shown, dict):
        for name, value in shown.items():
            assert_shows(value, actual[name])
    elif isinstance(shown, list):
        assert bool(shown) == bool(actual)
        for pair in zip(shown, actual[: len(shown)], strict=True):
            assert_shows(*pair)
    else:
        assert actual == (pytest.approx(shown, rel=2e-4, abs=1e-11) if isinstance(shown, float) else shown)


@pytest.mark.parametrize(("page", "language", "code", "shown"), RUNNABLE, ids=[each[0] for each in RUNNABLE])
def test_a_block_runs(service, tmp_path, page, language, code, shown):
    run(sys.executable, ROOT / "examples/antenna_files.py", cwd=tmp_path)
    if page == "real-networks.md":
        run(sys.executable, ROOT / "examples/site_files.py", cwd=tmp_path)
    code = code.replace("127.0.0.1:8000", f"127.0.0.1:{service.port}")
    printed = run(*(("bash", "-e") if language == "sh" else (sys.executable,)), "-c", code, cwd=tmp_path)
    if shown:
        assert_shows(json.loads(shown), json.loads(printed))
    else:
        assert "urn:mimocorr:problem" not in printed


def test_the_python_blocks_pass_strict_mypy_and_a_wrong_field_does_not(tmp_path):
    for index, (_, language, code, _) in enumerate(RUNNABLE):
        (tmp_path / f"block{index}.py").write_text(code * (language == "python"))
    (tmp_path / "skrf.pyi").write_text("from typing import Any\nNetwork: Any\n")  # scikit-rf publishes no types
    (tmp_path / "typo.py").write_text(
        "import json\nfrom typing import Any\nfrom mimocorr import Client\n"
        "saved: dict[str, Any] = json.loads('{}')\n"
        "Client().correlation(bs=saved)\n"
        "Client().correlation(bs={'aray': {'type': 'ula'}, 'spectrum': saved})\n"
        "Client().correlation(bs={'array': {'type': 'line'}, 'spectrum': saved})\n"
        "Client().correlation(bs=saved).bs.matix\n"
        "Client().link(bs_matrix=[[1, 0], [0, 0.5]], ms_matrix={'real': [[1, 0], [0, 0.5]]})\n"
        "Client().batch(array={'type': 'custom', 'positions_m': [[0, 0, 0], [0, 0.5, 0]]}, spectrum=saved)\n"
        "import numpy; Client().batch(array={'type': 'custom', 'positions_m': numpy.eye(3)}, spectrum=saved)\n"
        "mixed = [[1, 0], [0, 0.5]]; Client().link(bs_matrix=mixed)\n"
        "Client().batch(array={'type': 'custom', 'positions_m': [{'x': 0}, {'y': 0.5}]}, spectrum=saved)\n"
        "places: list[list[float]] = [[0, 0, 0], [0, 0.5, 0]]\n"
        "Client().batch(array={'type': 'custom', 'positions_m': places}, spectrum=saved)\n"
        "from numpy.typing import ArrayLike\n"
        "def wrapper(rows: ArrayLike) -> None:\n"
        "    Client().link(bs_matrix=rows, ms_matrix={'real': rows})\n"
        "    Client().batch(array={'type': 'custom', 'positions_m': rows}, spectrum=saved)\n"
    )
    assert set(re.findall(r"^(\S+): error", printed := strict_mypy(tmp_path), re.M)) == {
        f"typo.py:{line}" for line in (6, 7, 8)
    }, printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text()


def test_every_setting_warning_and_metric_is_in_the_manual():
    source = "".join(path.read_text() for path in (*ROOT.glob("core/**/*.py"), *ROOT.glob("service/**/*.py")))
    names = [f"MIMOCORR_{name.upper()}" for name in Settings.model_fields]
    names += re.findall(r'(?:\.warn|ResultWarning)\(\s*"(\w+)"', source) + re.findall(r'"(mimocorr_\w+)"', source)
    assert [name for name in names if name not in MANUAL] == []
