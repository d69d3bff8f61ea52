"""This section checks that `error_estimate` covers the error. Seeded random requests at each tolerance are compared
with quadrature at a tolerance of 1e-8."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from api_schemas.correlation import BatchRequest
from api_schemas.status import LimitValues
from benchmarks.local import TABLES
from benchmarks.measure import Report
from benchmarks.near_field import near_trial
from benchmarks.trials import on_every_core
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
"""This many spectra of each request are checked."""

_CHECKED_ON_A_PANEL = 100
"""More spectra are checked on a panel, because an estimate that is too low shows for only a few directions."""

_NEAR_SEEDS = 100
_PANEL_SEEDS = 20

Json = dict[str, Any]


def _spectrum(rng: np.random.Generator) -> Json:
    """Return a random spectrum from any side of the antenna. Most have spreads from 0.2° to 40°."""
    if rng.random() < 0.3:
        return random_inputs.spectrum(rng)
    means = {"azimuth": rng.uniform(-180, 180), "zenith": rng.uniform(*((0, 180) if rng.random() < 0.3 else (70, 130)))}
    kinds = rng.choice(["gaussian", "laplacian"], 2)
    spreads = np.exp(rng.uniform(np.log(0.2), np.log(40), 2))
    return {
        name: {"type": kind, "mean_deg": mean, "spread_deg": spread}
        for (name, mean), kind, spread in zip(means.items(), kinds, spreads, strict=True)
    }


def independent_spectra(rng: np.random.Generator) -> list[Json]:
    return [_spectrum(rng) for _ in range(_CHECKED)]


def one_cluster(rng: np.random.Generator) -> list[Json]:
    """Return 2,000 users as a base station sees them. They differ only in direction, and so are interpolated."""
    kinds = rng.choice(["gaussian", "laplacian"], 2)
    spreads = np.exp(rng.uniform(np.log([1, 0.3]), np.log([40, 10])))
    spreads *= rng.choice([[1, 1], [1, 1], [1, 0], [0, 1]])
    return [
        {
            name: {"type": kind, "mean_deg": mean, "spread_deg": spread}
            for name, mean, kind, spread in zip(("azimuth", "zenith"), means, kinds, spreads, strict=True)
        }
        for means in rng.uniform([-180, 90], [180, 112], (2000, 2))
    ]


def varied_users(rng: np.random.Generator) -> list[Json]:
    """Return 300 users of one cell with spreads of their own. They are summed together, from one table."""
    kinds = rng.choice(["gaussian", "laplacian"], 2)
    means = rng.uniform([-180, 90], [180, 105], (300, 2))
    spreads = np.exp(rng.uniform(np.log([2, 1]), np.log([30, 8]), (300, 2)))
    return [
        {
            name: {"type": kind, "mean_deg": mean, "spread_deg": spread}
            for name, kind, mean, spread in zip(("azimuth", "zenith"), kinds, *user, strict=True)
        }
        for user in zip(means, spreads, strict=True)
    ]


def trial(array: Json, spectra: list[Json], count: int = _CHECKED, together: bool = False) -> np.ndarray:
    """Return each error divided by its estimate, and divided by the tolerance times the mean power.

    The shape is (tolerances, spectra checked, 2). The plan is that of all the spectra, and the first `count` are
    checked. With `together`, all the spectra are also summed.
    """
    context = Context(LimitValues())
    request = BatchRequest.model_validate(json.loads(json.dumps({"array": array, "spectra": spectra})))
    batch = batch_of(request, context)
    first = slice(0, count)
    checked = Spectra.of([spectrum_of(block, "", context) for block in (request.spectra or [])[first]])
    exact = CorrelationBatch(batch.array, checked, accuracy=Accuracy(1e-8)).stack(TABLES)
    ratios = []
    for tolerance in TOLERANCES:
        at_tolerance = CorrelationBatch(batch.array, batch.spectra, accuracy=Accuracy(tolerance, tolerance))
        ours = at_tolerance.stack(TABLES, None if together else first)[first]
        error = np.maximum(0, np.abs(ours.lags - exact.lags).max(axis=(1, 2, 3)) - exact.errors)
        ratios.append(np.column_stack([error / (ours.errors + TINY), error / (tolerance * ours.powers + TINY)]))
    return np.array(ratios)


def _random_trial(vendor: bool, spectra: Callable[[np.random.Generator], list[Json]], seed: int) -> np.ndarray:
    rng = np.random.default_rng([2, seed])
    array = random_inputs.array(rng, separable=False, size=random_inputs.log_uniform(rng, 0.3, 3 if vendor else 6))
    array |= {"pattern": random_inputs.vendor_pattern(rng)} if vendor else {}
    return trial(array, spectra(rng), together=spectra is varied_users)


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


def _panel_trial(seed: int) -> np.ndarray:
    return trial(*panel_request(seed), _CHECKED_ON_A_PANEL)


def _row(report: Report, name: str, ratios: np.ndarray) -> tuple[Any, ...]:
    of_estimate, of_tolerance = ratios.max(axis=1).T
    cells = [
        report.within(f"{name} at {tolerance:g}: error over estimate", ratio, 1, "{:.2g}".format)
        for tolerance, ratio in zip(TOLERANCES, of_estimate, strict=True)
    ]
    worst = report.within(f"{name}: error over tolerance", of_tolerance.max(), 1, "{:.2g}".format)
    return name, ratios.shape[1], *cells, worst


def run(report: Report) -> None:
    rows = [
        _row(report, name, np.concatenate(on_every_core(seeded_trial, range(seeds)), axis=1))
        for name, seeded_trial, seeds in (
            ("random patterns", partial(_random_trial, False, independent_spectra), 200),
            ("vendors' kinds of table", partial(_random_trial, True, independent_spectra), 10),
            ("random patterns, interpolated", partial(_random_trial, False, one_cluster), 40),
            ("vendors' kinds of table, interpolated", partial(_random_trial, True, one_cluster), 10),
            ("random patterns, summed together", partial(_random_trial, False, varied_users), 15),
            ("vendors' kinds of table, summed together", partial(_random_trial, True, varied_users), 6),
            ("panels under a wide azimuth spread, interpolated", _panel_trial, _PANEL_SEEDS),
            ("random patterns, near field", partial(near_trial, tolerances=TOLERANCES), _NEAR_SEEDS),
        )
    ]
    heads = [f"error over estimate at {tolerance:g}" for tolerance in TOLERANCES]
    report.table(["antennas", "spectra", *heads, "error over tolerance"], rows)
