"""This section compares the forecast by which a request is admitted with the time that it takes with cold tables."""

import json
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import workloads
from benchmarks.measure import Report, seconds, shown
from harness.calls import BEAM, answered, custom, dipole_fields, planned, ula, upa
from service.cache.tiers import Cache, CacheView
from service.http.metrics import Metrics
from service.settings import Settings

MAX_OVERRUN = 3
"""Work may take this many times its forecast. A high forecast only refuses early, but a low one admits work that is
stopped later."""


def _rows(report: Report) -> Iterator[tuple[str, ...]]:
    cube = custom(np.random.default_rng(0).uniform(0, 8, (128, 3)), pattern=BEAM)
    tilted_fields = {"type": "custom", "fields": dipole_fields(), "orientation": {"downtilt_deg": 9}}
    for name, (route, body) in {
        "1,000 users of the 3GPP sector": workloads.sector(1000),
        "100 users of a vendor's table": workloads.sector(100, workloads.VENDOR),
        "10,000 users × 64 ports": workloads.batch(10_000),
        "32 × 32 panel, whole matrix": workloads.one(upa(32, 32, pattern=BEAM), output="matrix"),
        "128 `custom` elements, 10 users": workloads.sector(10, cube),
        "RZF, 256 ports × 128 users": workloads.rzf(ula(256, pattern=BEAM), 128),
        "RZF, 128 `custom` elements × 20 users": workloads.rzf(cube, 20),
        "20,000 draws of RZF": workloads.rzf(ula(64), 16, monte_carlo={"realizations": 20_000}),
        "the paper's cell with `itu_m2135`": workloads.cell({"type": "itu_m2135"}),
        "20,000 draws of a link": workloads.link(monte_carlo={"realizations": 20_000}),
        "CDL-C, water-filled, 2,000 draws": workloads.joint(power_allocation="waterfilling", monte_carlo={}),
        "CDL-C over 14,000 symbols": workloads.slot(symbols=14_000),
        "256 ports, near field over a range": workloads.near(from_wavelengths=100, to_wavelengths=1000),
        "512 coupled dipoles": workloads.one(
            ula(512, pattern={"type": "dipole"}, coupling={"model": "half_wave_dipoles"})
        ),
        "network of 57 sectors": workloads.network(),
        "the same with a vendor's table": workloads.network(array=workloads.VENDOR),
        "the same with five downtilts": workloads.network(downtilts_deg=[4, 6, 8, 10, 12]),
        "64 ports with a field each, 100 users": workloads.sector(100, upa(8, 8, fields=dipole_fields(64))),
        "network of 57 sectors, with `simulate`": workloads.network(simulate={}),
        "network of 57 sectors in `uma`": workloads.scenario_network(),
        "the same with the `ergodic` rate": workloads.scenario_network(rate="ergodic"),
        "uplink of 57 sectors, with `max_product`": workloads.network(
            direction="uplink", power_control={"type": "max_product"}
        ),
        "cell-free: 100 sites, 40 users": workloads.cell_free(),
        "16 cells of 100 ports, with `mmse`": workloads.multicell_mmse(),
        "a map of 57 sectors at 37,000 points": workloads.coverage_map(),
        "the search of 57 sectors × 9 downtilts": workloads.tilt_search(),
        "150 sectors with 30 vendors' tables, in `uma`": workloads.real_network(),
        "the same with one spectrum": workloads.real_network(in_scenario=False),
        "a drop of 500 users, with clusters": workloads.scenario(500, include=["clusters"]),
        "a drop of 500 users × 7 matrices": workloads.scenario(500, "/npz", strongest=7),
        "1,000 factors of rank 8": workloads.factors(1000),
        "the taps of a drop of 1,710 links": workloads.drop_channels(),
        "60 links over 14 symbols × 273 subcarriers": workloads.drop_channels(20, symbols=14, subcarriers=273),
        "a draw of CDL-C over a 100 MHz slot": workloads.grid_channels(),
        "network of 21 sectors, 500 draws": workloads.network(1, 105, monte_carlo={"realizations": 500}),
        "four fields, tilted, 20 users": workloads.sector(20, tilted_fields),
        "a csv in steps of 0.5°": workloads.pattern_file(0.5),
        "a matrix of 1,024 ports": workloads.given_matrix(1024),
    }.items():
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        tables = CacheView(Cache(Settings(redis_url=None), Metrics()))
        forecast = planned(route, data)[1].forecast.seconds
        time = seconds(partial(answered, route, data, b"", tables))
        yield name, shown(forecast), report.within(name, time / forecast, MAX_OVERRUN, "{:.2g}".format)


def run(report: Report) -> None:
    report.table(["request", "forecast", "measured over forecast"], _rows(report))
