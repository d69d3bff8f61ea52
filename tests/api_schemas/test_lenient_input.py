"""What MATLAB, Octave and generated clients send gives the same answer as strict JSON, on every route."""

import json

import pytest

from api_schemas.base import Block
from harness.calls import JSON_ROUTES, call, end, example_of, planned, refusal, ula


def sloppy(value, unset):
    """A validated request written with every habit at once."""
    if isinstance(value, Block):
        return {
            name: unset if field is None else field if name == "name" else sloppy(field, unset) for name, field in value
        }
    if isinstance(value, list):
        return sloppy(value[0], unset) if len(value) == 1 else [sloppy(item, unset) for item in value]
    if isinstance(value, str):
        return value.swapcase()
    return float(value) if type(value) is int else value


@pytest.mark.parametrize("unset", [None, []])
@pytest.mark.parametrize("route", JSON_ROUTES)
def test_habits_validate_to_the_same_request(route, unset):
    request = planned(route, example_of(route))[0]
    assert planned(route, sloppy(request, unset))[0].model_dump() == request.model_dump()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(encoding):
    example = example_of("correlation")
    assert call("correlation", json.dumps(example).encode(encoding)) == call("correlation", example)


@pytest.mark.parametrize("one", [2, [2], [[2]]])
def test_a_matrix_of_one_entry(one):
    result = call(
        "mutual-information", {"bs_matrix": {"real": one, "imag": 0}, "ms_matrix": {"real": [[1]]}, "snr_db": -100}
    )
    assert result["points"][0]["kappa_bar"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("route", "body_with", "rows"),
    [
        ("link", lambda m: {"bs_matrix": m, "ms_matrix": m, "mean_matrix": m}, [[2, 0.5], [0.5, 1]]),
        ("link", lambda m: {"bs_matrix": m, "ms_matrix": m}, 3),
        ("rzf-sinr", lambda m: {"users": [{"matrix": m, "snr_db": 3}]}, [[2, 0.5], [0.5, 1]]),
        ("correlation", lambda m: {"bs": end(ula(3, weights=m))}, [0.5, -0.2, 0.1]),
        ("correlation", lambda m: {"bs": end(ula(2, coupling={"impedances_ohm": m}))}, [[70, 20], [10, 60]]),
        ("correlation", lambda m: {"bs": end(ula(2, coupling={"s_parameters": m}))}, [[0.1, 0.2], [0.3, 0]]),
    ],
)
def test_plain_rows_are_a_real_matrix(route, body_with, rows):
    assert call(route, body_with(rows)) == call(route, body_with({"real": rows}))


@pytest.mark.parametrize(
    ("rows", "words"),
    [([[1, 0], [1]], "has 1 entry, not 2"), (True, "not an object"), ([[1, "2j"], [0, 1]], '"imag": rows')],
)
def test_plain_rows_that_are_no_matrix_are_refused(rows, words):
    field, message = refusal("link", {"bs_matrix": rows, "ms_matrix": 1})
    assert (field.partition(".")[0], words in message) == ("bs_matrix", True)
