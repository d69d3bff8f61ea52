"""Whether `error_estimate` covers the error: seeded random requests at each tolerance, against quadrature at 1e-9."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from api_schemas.correlation import BatchRequest
from api_schemas.status import LimitValues
from benchmarks.local import TABLES
from benchmarks.measure import Report
from benchmarks.near_field import near_trial
from core.correlation.batch import CorrelationBatch
from core.correlation.plan import Accuracy
from core.numerics.arrays import TINY
from core.power.columns import Spectra
from harness import random_inputs
from harness.calls import upa
from service.admission.jobs import Context
from service.translate.correlations import batch_of
from service.translate.spectra import spectrum_of

TOLERANCES = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)

_CHECKED = 6
"""Spectra of each request."""

_CHECKED_ON_A_PANEL = 100
"""More than elsewhere, because an estimate that is too low shows for only a few directions."""

_NEAR_SEEDS, _PANEL_SEEDS = 100, 20

Json = dict[str, Any]


def _spectrum(rng: np.random.Generator) -> Json:
    """From 0.2° to 40° wide, all round the antenna."""
    if rng.random() < 0.3:
        return random_inputs.spectrum(rng)
    means = {"azimuth": rng.uniform(-180, 180), "zenith": rng.uniform(*((0, 180) if rng.random() < 0.3 else (70, 130)))}
    kinds, spreads = rng.choice(["gaussian", "laplacian"], 2), np.exp(rng.uniform(np.log(0.2), np.log(40), 2))
    return {
        name: {"type": kind, "mean_deg": mean, "spread_deg": spread}
        for (name, mean), kind, spread in zip(means.items(), kinds, spreads, strict=True)
    }


def own_spectra(rng: np.random.Generator) -> list[Json]:
    return [_spectrum(rng) for _ in range(_CHECKED)]


def one_cluster(rng: np.random.Generator) -> list[Json]:
    """As a mast sees 2,000 users: they differ only in direction, and so are interpolated."""
    kinds, spreads = rng.choice(["gaussian", "laplacian"], 2), np.exp(rng.uniform(np.log([1, 0.3]), np.log([40, 10])))
    spreads *= rng.choice([[1, 1], [1, 1], [1, 0], [0, 1]])
    return [
        {
            name: {"type": kind, "mean_deg": mean, "spread_deg": spread}
            for name, mean, kind, spread in zip(("azimuth", "zenith"), means, kinds, spreads, strict=True)
        }
        for means in rng.uniform([-180, 90], [180, 112], (2000, 2))
    ]


def trial(array: Json, spectra: list[Json], count: int = _CHECKED) -> np.ndarray:
    """Of shape (tolerances, spectra checked, 2): the error over its estimate, and over the tolerance of the power.

    The plan is that of all the spectra, and the first `count` are checked.
    """
    context = Context(LimitValues())
    request = BatchRequest.model_validate(json.loads(json.dumps({"array": array, "spectra": spectra})))
    batch, first = batch_of(request, context), slice(0, count)
    checked = Spectra.of([spectrum_of(each, "", context) for each in (request.spectra or [])[first]])
    exact, found = CorrelationBatch(batch.array, checked, accuracy=Accuracy(1e-8)).stack(TABLES), []
    for tolerance in TOLERANCES:
        ours = CorrelationBatch(batch.array, batch.spectra, accuracy=Accuracy(tolerance, tolerance)).stack(
            TABLES, first
        )
        error = np.maximum(0, np.abs(ours.lags - exact.lags).max(axis=(1, 2, 3)) - exact.errors)
        found.append(np.column_stack([error / (ours.errors + TINY), error / (tolerance * ours.powers + TINY)]))
    return np.array(found)


def _request(seed: int, vendor: bool, spectra: Callable[[np.random.Generator], list[Json]]) -> tuple[Json, list[Json]]:
    rng = np.random.default_rng([2, seed])
    array = random_inputs.array(rng, separable=False, size=random_inputs.log_uniform(rng, 0.3, 3 if vendor else 6))
    return array | ({"pattern": random_inputs.vendor_pattern(rng)} if vendor else {}), spectra(rng)


def panel_request(seed: int) -> tuple[Json, list[Json]]:
    """Return a tilted panel whose rows are far apart, and 1,000 users of one cluster that is wide only in azimuth.

    The spread damps the panel's longest lag, so that a shorter, vertical lag has the largest error.
    """
    rng = np.random.default_rng([3, seed])
    pattern = {"type": "tr38901", "subarray_elements": int(rng.integers(1, 7)), "downtilt_deg": rng.uniform(0, 15)}
    array = upa(
        *rng.integers(2, 5, 2).tolist(),
        vertical_spacing_wavelengths=rng.uniform(0.7, 2.5),
        pattern=pattern,
        orientation={"bearing_deg": rng.uniform(-180, 180), "downtilt_deg": rng.uniform(0, 12)},
    )
    azimuth = {"type": rng.choice(["gaussian", "laplacian"]), "spread_deg": rng.uniform(15, 45)}
    zenith = {"type": rng.choice(["gaussian", "laplacian"]), "spread_deg": rng.uniform(0.5, 4)}
    return array, [
        {"azimuth": {**azimuth, "mean_deg": means[0]}, "zenith": {**zenith, "mean_deg": means[1]}}
        for means in rng.uniform([-180, 90], [180, 112], (1000, 2))
    ]


def _row(report: Report, name: str, found: np.ndarray) -> tuple[Any, ...]:
    of_estimate, of_tolerance = found.max(axis=1).T
    cells = [
        report.within(f"{name} at {tolerance:g}: error over estimate", each, 1, "{:.2g}".format)
        for tolerance, each in zip(TOLERANCES, of_estimate, strict=True)
    ]
    worst = report.within(f"{name}: error over tolerance", of_tolerance.max(), 1, "{:.2g}".format)
    return name, found.shape[1], *cells, worst


def run(report: Report) -> None:
    rows = []
    for name, vendor, spectra, seeds in (
        ("random patterns", False, own_spectra, 200),
        ("vendors' kinds of table", True, own_spectra, 10),
        ("random patterns, interpolated", False, one_cluster, 40),
        ("vendors' kinds of table, interpolated", True, one_cluster, 10),
    ):
        found = np.concatenate([trial(*_request(seed, vendor, spectra)) for seed in range(seeds)], axis=1)
        rows.append(_row(report, name, found))
    found = np.concatenate([trial(*panel_request(seed), _CHECKED_ON_A_PANEL) for seed in range(_PANEL_SEEDS)], axis=1)
    rows.append(_row(report, "panels under a wide azimuth spread, interpolated", found))
    found = np.concatenate([near_trial(seed, TOLERANCES) for seed in range(_NEAR_SEEDS)], axis=1)
    rows.append(_row(report, "random patterns, near field", found))
    heads = [f"error over estimate at {tolerance:g}" for tolerance in TOLERANCES]
    report.table(["antennas", "spectra", *heads, "error over tolerance"], rows)
