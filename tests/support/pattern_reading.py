"""Pattern files sent to their route, and their answers compared with the known field."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from harness.calls import call, to_complex
from service.http.problems import Refusal
from tests.support.known_field import KnownField

FIELD = KnownField(4)


def read(text, query=""):
    return call("patterns/file", text if isinstance(text, bytes) else text.encode(), query.encode())


def refused(text, query="", route="patterns/file"):
    with pytest.raises(Refusal) as caught:
        call(route, text.encode(), query.encode())
    return caught.value.errors[0][1]


def check(found, field=FIELD, rotation=None, tolerance=1e-4):
    pattern = found["pattern"]
    expected = field(np.radians(pattern["zenith_deg"])[:, None], np.radians(pattern["azimuth_deg"]), rotation)
    assert_allclose(10 ** (np.array(pattern["samples_dbi"]) / 10), (abs(expected) ** 2).sum(axis=0), atol=3 * tolerance)
    if "field" in found:
        assert_allclose([to_complex(found["field"][name]) for name in ("theta", "phi")], expected, atol=tolerance)
