"""Whole links: their covariance against rays with random phases, and their rates against independent methods."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from harness.calls import answered, call, cluster, codes, end, refusal, to_block, to_complex, ula, upa
from service.http.problems import Refusal
from tests.support import direct

SITE = upa(
    1,
    2,
    pattern={"type": "tr38901"},
    orientation={"bearing_deg": 10, "downtilt_deg": 12, "roll_deg": 5},
    polarization={"slants_deg": [45, -30]},
)
HANDSET = ula(1, orientation={"roll_deg": 20}, polarization={"slants_deg": [0, 90]})
PAIRS = [
    {"power": 3, "departure": cluster(20, 9), "arrival": cluster(170, 2, 80, 20)},
    {"power": 1, "departure": cluster(-35, 30, 101, 3), "arrival": cluster(60, 5)},
]


def los(k_factor_db):
    ends = {"departure": {"azimuth_deg": 15, "zenith_deg": 96}, "arrival": {"azimuth_deg": 200, "zenith_deg": 84}}
    return {"k_factor_db": k_factor_db, **ends}


def joint(bs=SITE, ms=HANDSET, **link):
    return {"bs_array": bs, "ms_array": ms, "link": link if "cdl" in link else {"clusters": PAIRS, **link}}


def statistics(link):
    found = call("link", {**link, "include": ["terms"]})
    return to_complex(found["mean"]), [(to_complex(each["ms"]), to_complex(each["bs"])) for each in found["terms"]]


def point(link, snr_db, **more):
    return call("mutual-information", {**link, "snr_db": [snr_db], **more})["points"][0]


def plain_equivalent(mean, terms, snr_db, precoder=None):
    """The mean in bits, by the printed equations and plain iteration."""
    (rows, columns), inv = mean.shape, np.linalg.inv
    t, f = 10 ** (snr_db / 10) / columns, np.eye(columns) if precoder is None else precoder
    a, c, d = mean @ f, np.array([m for m, _ in terms]), np.array([f.conj().T @ b.T @ f for _, b in terms])
    delta = tilde = np.ones(len(terms))
    for _ in range(20_000):
        p, q = np.eye(rows) + t * np.tensordot(tilde, c, 1), np.eye(columns) + t * np.tensordot(delta, d, 1)
        left, right = inv(p + t * a @ inv(q) @ a.conj().T), inv(q + t * a.conj().T @ inv(p) @ a)
        old, delta, tilde = delta, *(np.einsum("lij,ji->l", *pair).real for pair in ((c, left), (d, right)))
        if abs(old / delta - 1).max() < 1e-8 and abs(np.eye(rows) + t * np.tensordot(tilde, c, 1) - p).max() < 1e-7:
            return (
                np.linalg.slogdet(q)[1] - np.linalg.slogdet(left)[1] - t * old @ np.einsum("lij,ji->l", d, right).real
            ) / np.log(2)
    raise AssertionError("the reference did not converge")


def test_the_covariance_is_that_of_rays_with_random_phases():
    rng, draws, cross_polar, rice = np.random.default_rng(3), 40_000, 10**-0.6, 2.0
    angles = rng.uniform([60, -70, 40, -180], [120, 70, 140, 180], (2, 5, 4))
    clusters, channels = [], 0
    for power, rays in zip((0.7, 0.3), angles, strict=True):
        spectra = ({"rays": [{"zenith_deg": z, "azimuth_deg": a} for z, a in rays[:, i : i + 2]]} for i in (0, 2))
        clusters.append({"power": power, **dict(zip(("departure", "arrival"), spectra, strict=True))})
        bs = np.array(direct.port_fields(SITE, *np.radians(rays[:, :2].T)))
        ms = np.array(direct.port_fields(HANDSET, *np.radians(rays[:, 2:].T)))
        for ray in range(5):  # each draw pairs the departures with the arrivals anew
            coupling = np.sqrt([[1, cross_polar], [cross_polar, 1]]) * np.exp(2j * np.pi * rng.random((draws, 2, 2)))
            arrival = ms[:, :, rng.integers(5, size=draws)]
            channels += np.sqrt(power / 5 / (1 + rice)) * np.einsum("pud,dpq,qs->dsu", arrival, coupling, bs[..., ray])
    stacked = channels.reshape(draws, -1)
    found = call("link", joint(clusters=clusters, xpr_db=6, line_of_sight=los(10 * np.log10(rice))))
    covariance = to_complex(found["covariance"])
    assert_allclose(covariance, stacked.T @ stacked.conj() / draws, atol=0.02 * abs(covariance).max())
    bs, ms = (
        direct.port_fields(SITE, *np.radians([[96], [15]])),
        direct.port_fields(HANDSET, *np.radians([[84], [200]])),
    )
    assert_allclose(to_complex(found["mean"]), (rice / (1 + rice)) ** 0.5 * (ms[0] @ bs[0].T - ms[1] @ bs[1].T))


def test_the_xpr_is_applied_once():
    ends = end(ula(1, polarization={"slants_deg": [0, 90], "xpr_db": 8}), {"azimuth": {"type": "uniform"}})
    link = {"bs": ends, "ms": ends}
    assert_allclose(to_complex(call("link", link)["covariance"]), np.diag([1, 10**-0.8, 10**-0.8, 1]), atol=1e-12)
    found = call("mutual-information", {**link, "snr_db": [20], "monte_carlo": {"realizations": 20_000}})
    assert found["points"][0]["mean_bits"] == pytest.approx(9.56, abs=0.01)
    assert found["points"][0]["monte_carlo"]["mean_bits"] == pytest.approx(10.05, abs=0.06)
    assert codes(found) == {"equivalent_biased"}


@pytest.mark.parametrize("link", [joint(line_of_sight=los(2)), joint(ula(9), ula(8)), joint(cdl={"model": "D"})])
def test_draws_have_the_mean_and_the_covariance(link):
    channels, found = (
        np.load(io.BytesIO(answered("channels/npy", {**link, "realizations": 20_000}))),
        call("link", link),
    )
    fading = (channels - to_complex(found["mean"])).transpose(0, 2, 1).reshape(20_000, -1)
    covariance = to_complex(found["covariance"])
    assert_allclose(fading.T @ fading.conj() / 20_000, covariance, atol=0.04 * abs(covariance).max())


@pytest.mark.parametrize("snr_db", [-20, 5, 25])
@pytest.mark.parametrize("link", [joint(), joint(line_of_sight=los(4), xpr_db=9), joint(cdl={"model": "E"})])
def test_the_mean_against_plain_iteration(link, snr_db):
    assert point(link, snr_db)["mean_bits"] == pytest.approx(plain_equivalent(*statistics(link), snr_db), rel=1e-5)


@pytest.mark.parametrize("allocation", ["equal", "waterfilling"])
def test_mean_spread_and_outage_of_a_larger_link_against_simulation(allocation):
    link = joint(ula(12, polarization=SITE["polarization"]), {**HANDSET, "elements": 4}, line_of_sight=los(0))
    found = point(link, 10, outage_probabilities=[0.1], monte_carlo={"realizations": 6000}, power_allocation=allocation)
    for name, share in (("mean_bits", 0.005), ("std_bits", 0.04), ("outage_bits", 0.01)):
        assert found[name] == pytest.approx(found["monte_carlo"][name], rel=share)


@pytest.mark.parametrize("snr_db", [-5, 12])
def test_water_filling_against_a_general_optimiser(snr_db):
    link = joint(ula(3), ula(2), line_of_sight=los(-3))
    mean, terms = statistics(link)

    def loss(values):
        factor = values.view(complex).reshape(3, 3)
        return -plain_equivalent(mean, terms, snr_db, factor * 3**0.5 / np.linalg.norm(factor))

    start = np.eye(3, dtype=complex).view(float).ravel()
    best = -minimize(loss, start, method="SLSQP", options={"eps": 1e-4, "ftol": 1e-8}).fun
    assert point(link, snr_db, power_allocation="waterfilling")["mean_bits"] == pytest.approx(best, rel=2e-5)
    assert best > 1.02 * point(link, snr_db)["mean_bits"]


@pytest.mark.parametrize("snr_db", [-60, 0, 50, 90])
@pytest.mark.parametrize("allocation", ["equal", "waterfilling"])
@pytest.mark.parametrize("ports", [(4, 4), (6, 2), (1, 3)])
def test_a_cluster_sent_twice_is_one_product(ports, allocation, snr_db):
    arrays = [ula(count) for count in ports]
    once, twice = (point(joint(*arrays, clusters=PAIRS[:1] * n), snr_db, power_allocation=allocation) for n in (1, 2))
    for name in ("mean_bits", "kappa"):
        assert twice[name] == pytest.approx(once[name], rel=1e-5 if name == "mean_bits" else 1e-3)
    assert twice["std_bits"] == pytest.approx(once["std_bits"], rel=1e-3)


@pytest.mark.parametrize("snr_db", [-60, 0, 40, 90])
@pytest.mark.parametrize("k_factor_db", [-60, 0, 60])
@pytest.mark.parametrize("allocation", ["equal", "waterfilling"])
def test_singular_terms_and_extremes_agree_with_simulation_or_say_why_not(snr_db, k_factor_db, allocation):
    rays = [
        {name: {"rays": [{"azimuth_deg": a * k}]} for k, name in enumerate(("departure", "arrival"), 1)}
        for a in (9, -31)
    ]
    link = joint(ula(5), ula(4), clusters=rays, line_of_sight=los(k_factor_db))
    body = {**link, "snr_db": [snr_db], "monte_carlo": {}, "power_allocation": allocation}
    try:
        found = call("mutual-information", body)
    except Refusal as refused:
        assert (snr_db, refused.errors[0][0]) == (90, "snr_db.0")  # noqa: PT017
        return
    ours, simulated = found["points"][0]["mean_bits"], found["points"][0]["monte_carlo"]
    allowed = 0.25 * ours if "equivalent_biased" in codes(found) else min(0.2, 0.05 * ours)
    assert ours == pytest.approx(simulated["mean_bits"], abs=allowed + 3 * simulated["standard_error_bits"])


def test_a_line_of_sight_does_not_fade():
    single, more = ula(1), {"outage_probabilities": [0.01], "snr_db": [10], "monte_carlo": {}}
    steady = call("mutual-information", {**joint(single, single, cdl={"model": "D"}), **more})
    ends = {
        name: end(single, {"cdl": {"model": "D", "side": side}})
        for name, side in (("bs", "departure"), ("ms", "arrival"))
    }
    fading = call("mutual-information", {**ends, **more})
    assert (
        steady["points"][0]["monte_carlo"]["outage_bits"][0]
        > 1.3
        > 0.3
        > fading["points"][0]["monte_carlo"]["outage_bits"][0]
    )
    assert codes(fading) >= {"kronecker_model", "line_of_sight_fades"}
    users = [{"spectrum": ends["bs"]["spectrum"], "snr_db": 0}]
    assert "line_of_sight_fades" in codes(call("rzf-sinr", {"array": single, "users": users}))


def test_a_mean_alone_and_no_power_at_all():
    blocked = [{"departure": {"rays": []}, "arrival": cluster()}]
    found = point(joint(ula(3), ula(2), clusters=blocked, line_of_sight=los(0)), 10, power_allocation="waterfilling")
    assert (found["mean_bits"], found["std_bits"]) == (pytest.approx(np.log2(1 + 10 * 6 / 2)), 0)
    nothing = call("mutual-information", {**joint(clusters=blocked), "snr_db": [10], "monte_carlo": {}})
    assert (nothing["points"][0]["mean_bits"], codes(nothing)) == (0, {"no_power"})
    assert refusal("link", joint(clusters=blocked, normalize=True))[0] == "link"


@pytest.mark.parametrize(
    ("crossed", "printed"),
    [(False, [1, 0.8999, 0.9883, 0.8894, 0.9542, 0.8587]), (True, [1, 0, 0.9, 0, -0.3, 0, -0.27, 0])],
)
def test_the_printed_3gpp_matrices(crossed, printed):
    preset = {"level": "high", "bs_ports": 4, "ms_ports": 2, "cross_polarized": crossed}
    assert_allclose(call("link", {"preset": preset})["covariance"]["real"][0][: len(printed)], printed, atol=2e-4)


def test_matrices_normalising_and_two_xprs():
    bs, ms = np.array([[2, 1j], [-1j, 1]]), np.array([[1, 0.3 + 0.4j], [0.3 - 0.4j, 1]])
    with np.load(io.BytesIO(answered("link/npz", {"bs_matrix": to_block(bs), "ms_matrix": to_block(ms)}))) as file:
        assert_allclose(file["R"], np.kron(bs, ms))
        assert not file["H_mean"].any()
    mean, terms = statistics(joint(line_of_sight=los(3), normalize=True))
    assert (abs(mean) ** 2).sum() + sum(m.trace() * b.trace() for m, b in terms).real == pytest.approx(mean.size)
    site, handset = ({**a, "polarization": {**a["polarization"], "xpr_db": x}} for a, x in ((SITE, 4), (HANDSET, 10)))
    two, one = call("link", joint(site, handset)), call("link", joint(xpr_db=7))
    assert codes(two) == {"xpr_differs"}
    assert_allclose(to_complex(two["covariance"]), to_complex(one["covariance"]), atol=1e-12)


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("link", {**joint(), "bs": end(ula(2))}, "bs_array"),
        ("link", {"bs_array": SITE, "link": {"clusters": PAIRS}}, "ms_array"),
        ("link", joint(cdl={"model": "A"}, line_of_sight=los(0)), "link.line_of_sight"),
        ("link", {"preset": {"level": "low", "bs_ports": 3, "ms_ports": 2}}, "preset.bs_ports"),
        ("link", {"preset": {"level": "low", "bs_ports": 2, "ms_ports": 2, "cross_polarized": True}}, "preset.level"),
        ("link", joint(ula(512), ula(64)), "include"),
        ("channels", {**joint(ula(2), ula(2)), "realizations": 1, "paths": 5}, "paths"),
    ],
)
def test_refusals_name_the_field(route, body, field):
    assert refusal(route, body)[0] == field
