"""Files with damaged headers and rows, sent to a running service. FUZZ_ROUNDS=20000 makes this a long search."""

import os
import re

import numpy as np
import pytest

from service.routes.examples import MSI
from tests.support.pattern_reading import FIELD
from tests.support.pattern_writers import ADF, ANT, ATOLL, WRITERS, written

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "60"))
SHARE_ROUNDS = 20
MIN_ANSWERED_SHARE = 0.07
"""The share is pooled over all files, since that of one file is too small to be stable. It measures 17%."""

FILES = [*(written(writer, FIELD, range(0, 181, 45), range(0, 360, 45)) for writer in WRITERS), ADF, ANT, ATOLL, MSI]
WORDED_LINES = [[line for line in text.splitlines() if re.search("[A-Za-z]{3}", line)] or ["0"] for text in FILES]
CELLS = ["", '"', "#", "0", "-1e999", "nan", "\t", ";", ",", "a=1", "Phi='0deg'", "Freq [GHz]", "port", "Total", "gain"]
CELLS += ["theta", "Phi (rad)", "El", "az", "theta/phi", "Gain_H (dBi)", "gain_v_dbi", "Loss (dB)", "dB(rETotal)"]
QUERIES = ["", "vertical_origin=horizon", "block=2", "frequency_mhz=1800", "boresight=z&input_power_w=1"]


def one_of(items, rng):
    return items[rng.integers(len(items))]


def damage(lines, rng):
    """Change one line, which is more often than not a header."""
    worded = [index for index, line in enumerate(lines) if re.search("[A-Za-z]{3}", line)]
    place = one_of(worded if worded and rng.random() < 0.7 else range(len(lines)), rng)
    cells = re.split(r"([,\s]+)", lines[place])
    cell = 2 * int(rng.integers((len(cells) + 1) // 2))
    lines[place : place + 1] = one_of(
        [
            [],
            [lines[place]] * 2,
            [one_of(lines, rng)],
            [one_of(one_of(WORDED_LINES, rng), rng), lines[place]],
            [one_of(one_of(WORDED_LINES, rng), rng)],
            ["".join(cells[:cell])],
            ["".join(cells[cell:])],
            ["".join(cells[::-1])],
            ["".join([*cells[:cell], one_of(CELLS, rng), *cells[cell + 1 :]])],
            [f"{one_of(CELLS, rng)},{lines[place]}"],
        ],
        rng,
    )
    if rng.random() < 0.1:
        del lines[place + 1 :]


def statuses_of_damaged_copies(service, seed, rounds):
    """Send so many damaged copies of one file, and return their statuses. Each must be answered or refused."""
    rng = np.random.default_rng(seed)
    statuses = []
    for _ in range(rounds):
        lines = FILES[seed].splitlines()
        for _ in range(rng.integers(1, 4)):
            damage(lines := lines or [""], rng)
        path = "msi" if rng.random() < 0.1 else f"file?{one_of(QUERIES, rng)}"
        text = "\n".join(lines) + "\n" * 3000  # so many lines are never read on the event loop
        statuses.append(status := service.http.post(f"/v1/patterns/{path}", content=text).status_code)
        assert status in (200, 422), f"{path}\n{text.rstrip()}\n{service.log()[-2]}"
    return statuses


@pytest.mark.parametrize("seed", range(len(FILES)))
def test_a_damaged_file_is_answered_or_refused_and_gives_its_slot_back(service, seed):
    assert service.http.post("/v1/patterns/file", content=FILES[seed]).status_code == 200
    assert 422 in statuses_of_damaged_copies(service, seed, ROUNDS)
    assert service.metric("jobs") == 0


def test_a_share_of_the_damaged_files_is_still_answered(service):
    statuses = [statuses_of_damaged_copies(service, seed, SHARE_ROUNDS) for seed in range(len(FILES))]
    assert np.mean(np.array(statuses) == 200) >= MIN_ANSWERED_SHARE
