"""Real antennas summed from a table of their pattern, against quadrature and against direct integration."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from api_schemas.correlation import BatchRequest
from api_schemas.status import LimitValues
from core.correlation.plan import Accuracy
from harness.calls import BEAM, NoCache, answered, call, cluster, matrix, to_block, to_complex, ula, upa
from service.admission.jobs import Context
from service.translate.correlations import batch_of
from tests.support import direct

LOBES = {
    "type": "tabulated",
    "azimuth_deg": list(range(-180, 180, 10)),
    "horizontal_db": [round(-abs(angle) / 6 + np.sin(angle), 2) for angle in range(-180, 180, 10)],
    "zenith_deg": list(range(0, 181, 6)),
    "vertical_db": [round(10 * np.log10(np.sinc((angle - 95) / 20) ** 2 + 0.01), 2) for angle in range(0, 181, 6)],
    "max_attenuation_db": 32,
}
TURNED = {"bearing_deg": 25, "downtilt_deg": 7, "roll_deg": -4}
STACKED = {"type": "tr38901", "subarray_elements": 3, "downtilt_deg": 4}
ARRAYS = {
    "sector": upa(2, 3, pattern=STACKED, orientation=TURNED, polarization={"slants_deg": [45, -30], "xpr_db": 8}),
    "capped line": ula(24, pattern={"type": "itu_m2135", "downtilt_deg": 8}),
    "vendor": upa(2, 2, pattern=LOBES, orientation=TURNED),
    "small circle": {"type": "uca", "elements": 5, "radius_wavelengths": 0.13, "pattern": {"type": "itu_m2135"}},
}


class Tables(dict, NoCache):
    """Keeps what it builds."""

    def table(self, name, key, work, build):
        if (name, key) not in self:
            self[name, key] = build()
        return self[name, key]

    def of_patterns(self):
        return {key for name, key in self if name == "gain"}


def spread(kind, azimuth, zenith, width):
    return {
        name: {"type": kind, "mean_deg": mean, "spread_deg": width}
        for name, mean in (("azimuth", azimuth), ("zenith", zenith))
    }


@pytest.mark.parametrize("name", ARRAYS)
def test_the_estimate_covers_the_error_on_the_cap_behind_and_in_nulls(name):
    places = [(10, 96, 12), (90, 97, 0.2), (88, 100, 2), (179, 95, 5), (20, 137.5, 0.2), (-40, 115, 0.5), (0, 3, 4)]
    spectra = [spread(kind, *place) for kind in ("laplacian", "gaussian") for place in places]
    batch = batch_of(BatchRequest.model_validate({"array": ARRAYS[name], "spectra": spectra}), Context(LimitValues()))
    tables = Tables()
    ours, exact = batch.stack(tables), replace(batch, accuracy=Accuracy(1e-8)).stack(tables)
    assert tables.of_patterns()
    assert (abs(ours.matrices() - exact.matrices()).max(axis=(1, 2)) <= ours.errors + exact.errors).all()
    assert (ours.errors <= 1e-6 * ours.powers).all()


def test_a_turned_polarised_sector_against_direct_integration():
    array, spectrum = ARRAYS["sector"], spread("gaussian", 40, 99, 6)
    expected = direct.correlation(array, spectrum)
    assert_allclose(matrix(array, spectrum), expected, atol=1e-6 * expected[0, 0].real)


def test_far_down_an_uncapped_beam_rounding_is_counted():
    pattern = {"type": "parabolic", "vertical_beamwidth_deg": 25, "horizontal_beamwidth_deg": 148, "downtilt_deg": 6}
    array = upa(2, 2, pattern=pattern, orientation={"downtilt_deg": 18.7, "roll_deg": -12})
    spectrum = {**spread("gaussian", -93, 6, 2.5), "zenith": {"type": "uniform", "mean_deg": 6.4, "width_deg": 0.06}}
    found = call("correlation/batch", {"array": array, "spectra": [spectrum] * 6})["results"][0]
    assert abs(to_complex(found["matrix"]) - direct.correlation(array, spectrum, 0.02)).max() <= found["error_estimate"]


def test_every_bearing_shares_one_table_and_a_warm_one_gives_the_same_bytes():
    tables, answers = Tables(), []
    for bearing in (0, 120, 240, 0):
        array = {**ARRAYS["sector"], "orientation": {**TURNED, "bearing_deg": bearing}}
        answers.append(answered("correlation", {"bs": {"array": array, "spectrum": cluster(bearing)}}, tables=tables))
    assert len(tables.of_patterns()) == 1
    assert answers[0] == answers[-1]


@pytest.mark.parametrize("elements", [1, 2, 7, 8])
def test_a_circle_against_direct_integration(elements):
    array = {"type": "uca", "elements": elements, "radius_wavelengths": 1.3, "pattern": BEAM}
    array["orientation"], spectrum = {"bearing_deg": 20}, {"clusters": [cluster(), cluster(-70, 9, 60, 20)]}
    assert_allclose(matrix(array, spectrum), direct.correlation(array, spectrum), atol=1e-12)


@pytest.mark.parametrize("snr_db", [10, 60])
def test_rzf_in_the_subspace_of_a_dense_circle_equals_rzf_on_its_matrices(snr_db):
    array = {"type": "uca", "elements": 100, "radius_wavelengths": 0.8}
    spectra = [cluster(37 * user, 3 + user) for user in range(9)]
    ours, theirs = (
        [user["sinr"] for user in call("rzf-sinr", body)["users"]]
        for body in (
            {"array": array, "users": [{"spectrum": each, "snr_db": snr_db} for each in spectra]},
            {"users": [{"matrix": to_block(matrix(array, each)), "snr_db": snr_db} for each in spectra]},
        )
    )
    assert_allclose(ours, theirs, rtol=2e-6)
