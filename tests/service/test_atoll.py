"""Atoll's tables of antennas."""

import re

import numpy as np
import pytest

from harness.calls import codes
from tests.support.pattern_reading import read, refused
from tests.support.pattern_writers import ATOLL


def test_each_row_is_a_block():
    first, third = read(ATOLL), read(ATOLL, "block=3")
    assert (first["format"], first["blocks"], first["frequencies_mhz"]) == ("atoll", 3, [1800, 900])
    assert (first["name"], codes(first), codes(third)) == ("Süd 2°", {"block_chosen"}, set())
    assert third["peak"] == {"gain_dbi": 17.1, "azimuth_deg": -20, "zenith_deg": 96}
    cut = third["pattern"]
    expected = -np.minimum(12 * ((np.array(cut["zenith_deg"]) - 96) / 10) ** 2, 30)
    np.testing.assert_allclose(cut["vertical_db"], expected, atol=0.005)
    assert "at most 3" in refused(ATOLL, "block=4")
    assert "/v1/patterns/file" in refused(ATOLL, route="patterns/msi")


def test_a_frequency_narrows_the_rows():
    low, high = read(ATOLL, "frequency_mhz=900"), read(ATOLL, "frequency_mhz=1800&block=2")
    assert [(each["name"], each["blocks"]) for each in (low, high)] == [("low band", 1), ("Süd 6°", 2)]


@pytest.mark.parametrize(
    "text",
    [
        ATOLL.replace("\t", ";").replace(".", ","),
        ATOLL.replace("\t", ",").replace("port 1", '"port 1,\nmeasured ""twice"""'),
        "Antennas\r\n" + ATOLL.replace("\n", "\r\n").replace("Gain (dBi)", "GAIN"),
        re.sub(r"[^\t\n]+", r'"\g<0>"', ATOLL),
        ATOLL.replace("(dBi)", "(dBd)").replace("17.1", "14.95"),
        ATOLL.replace("\t2 0 0 180", "\t2 0 0 999", 1),
        ATOLL.replace("Süd 6°", "").replace("(dBi)", "(dB)"),
        ATOLL.replace("Süd 2°", '"Süd\n2°"') + "Total\t3\n",
    ],
    ids=[
        "decimal commas",
        "a long comment",
        "a title",
        "quotes",
        "dBd",
        "another row is damaged",
        "no name",
        "a total",
    ],
)
def test_a_table_as_people_save_it(text):
    found, expected = read(text, "block=3"), read(ATOLL, "block=3")
    assert (found["pattern"], found["blocks"]) == (expected["pattern"], 3)


def test_a_frequency_whose_mark_may_be_for_thousands_is_left_out():
    assert read(ATOLL.replace("\t1800\n", "\t1,800\n"))["frequencies_mhz"] == [900]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ATOLL[:2000], "does not hold the cuts"),
        (ATOLL.replace("\t2 0 0", "\t1 0 0"), "lacks a horizontal or a vertical"),
        (ATOLL.replace(" 30.00 ", " n/a ", 1), '"n/a" is no number'),
        (ATOLL.replace("17.5", "high"), '"high" is no number'),
        (ATOLL.replace("\t\t\t", '\t\t"tall\t', 1).replace("port 1", 'port "1'), "quotation mark"),
    ],
    ids=range(5),
)
def test_a_damaged_row_is_refused_by_its_line(text, words):
    message = refused(text)
    assert (message.startswith("line 2:"), words in message) == (True, True), message
