"""What a file may hold beside its numbers: a summary, nulls, and cells that are no number."""

import re

import pytest

from harness.calls import codes
from service.routes.examples import MSI
from tests.support import pattern_writers as writers
from tests.support.pattern_reading import FIELD, read, refused
from tests.support.pattern_writers import written

SUMMARIES = [
    ",,,\nSummary,Frequency (MHz),900\n,Efficiency (%),55.1\n,Gain (dBi),-1\n",
    "Total,Frequency (MHz),900,1800,2700\n,Point Values\n,EIRP (dBm),1,2,3\n,Phi (deg),30,0,15\n,Theta (deg),9,9,9\n",
    "Frequency (MHz),Efficiency (%),Gain (dBi)\n900,55.1,-1\n1800,60.2,2\n",
    "Frequency (MHz)" + ",900" * 24 + "\nEfficiency (%)" + ",55" * 24 + "\n",
    "Frequency (GHz)" + ",Gain" * 24 + "\n2.4" + ",1" * 24 + "\n",
    "Average" + ",-3" * 24 + "\n",
    "Peak direction\nTheta (deg),90\nPhi (deg),0\n",
    "Summary\nFrequency (MHz),2400\nResult,PASS\n",
    "2400 MHz summary\n3 dB beamwidth (deg),65\n",
    "2024-03-01 12:00,operator A\n",
    "3 dB beamwidth (deg),65\n",
    "End of data\n",
]


@pytest.mark.parametrize("summary", SUMMARIES, ids=range(len(SUMMARIES)))
@pytest.mark.parametrize("writer", [writers.chamber_blocks, writers.chamber_matrix])
def test_a_summary_below_the_matrices_is_passed_over(writer, summary):
    text = written(writer, FIELD)
    assert read(text + summary) == read(text)


def test_a_summary_may_follow_each_polarisation():
    text = written(writers.chamber_blocks, FIELD, titles=["Horizontal", "Vertical"])
    assert read(text.replace("Vertical,", SUMMARIES[1] + "Vertical,") + SUMMARIES[1]) == read(text)


@pytest.mark.parametrize("writer", [writers.chamber_blocks, writers.chamber_matrix])
def test_rows_of_a_matrix_are_never_taken_for_a_summary(writer):
    *above, before_last, last = written(writer, FIELD).splitlines(keepends=True)
    assert "no number" in refused("".join([*above, "x" + before_last.lstrip(","), last, SUMMARIES[0]]))
    assert "no number" in refused("".join([*above, before_last, "x" + last.lstrip(","), SUMMARIES[0]]))
    assert "does not fit" in refused("".join([*above, SUMMARIES[0], before_last, last]))


@pytest.mark.parametrize("writer", [writers.chamber_blocks, writers.chamber_matrix])
def test_the_start_of_another_matrix_is_no_summary(writer):
    text = written(writer, FIELD)
    start = text[re.search("(?m)^.*Frequency", text).start() :]
    for length in (25, 35, 60):
        assert "cut off" in refused(text + start[:length])


@pytest.mark.parametrize("null", ["-inf", "-Infinity", "-∞", "-999"])
def test_nulls_at_the_poles_are_no_partial_sphere_but_an_empty_hemisphere_is(null):
    def dipole(is_null):
        dbi = {0: None, 45: "-1.249", 90: "1.761", 135: "-1.249", 180: None}
        levels = {theta: null if is_null(theta) else level for theta, level in dbi.items()}
        rows = [f"{theta},{phi},{level}" for phi in range(0, 360, 45) for theta, level in levels.items()]
        return read("\n".join(["theta,phi,gain_dbi", *rows]))

    assert not codes(whole := dipole(lambda theta: theta in (0, 180)))
    assert whole["pattern"]["samples_dbi"][0] == [-300] * 8
    assert codes(dipole(lambda theta: not 0 < theta <= 90)) == {"partial_sphere"}


@pytest.mark.parametrize("cell", ["NaN", "n/a", "#DIV/0!"])
@pytest.mark.parametrize(
    "text",
    [
        *(
            written(each, FIELD)
            for each in (writers.csv, writers.chamber_matrix, writers.chamber_blocks, writers.hfss_ffd)
        ),
        writers.ADF,
        writers.ANT,
        MSI,
    ],
    ids=range(7),
)
def test_a_cell_that_is_no_number_is_called_so(text, cell):
    lines = text.splitlines()
    index = next(index for index in range(len(lines) * 3 // 8, len(lines)) if lines[index].lstrip(",- ")[0].isdigit())
    lines[index] = re.sub(r"[-+.\de]+(?=,?$)", cell, lines[index])
    message = refused("\n".join([*lines, ""]))
    assert message.startswith(f"line {index + 1}:")
    assert f"{cell} is no number" in message.replace('"', "")
