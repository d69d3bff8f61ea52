"""What MATLAB, Octave and generated clients send gives the same answer as strict JSON, on every route."""

import json

import pytest

from api_schemas.base import Block
from harness.calls import JSON_ROUTES, call, example_of, planned


def sloppy(value, unset):
    """A validated request written with every habit at once."""
    if isinstance(value, Block):
        return {name: unset if field is None else sloppy(field, unset) for name, field in value}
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
