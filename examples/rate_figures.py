"""Redraw the manual's two figures of rates against a running service: rate_figures.py FOLDER [--quick]."""

import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mimocorr import Client, ResultWarning

client, quick = Client(), "--quick" in sys.argv
warnings.simplefilter("ignore", ResultWarning)


def trust() -> Figure:
    """The worst user's bias under RZF against the spread, and whether it was warned of."""
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes, spreads = figure.subplots(), [1, 1.5, 2, 3, 5, 8, 12, 20, 30, 50]
    for ports, count in ((32, 4), (32, 12), (128, 12)):
        gaps, warned = [], []
        for spread in spreads:
            azimuths = [{"type": "gaussian", "mean_deg": 40 - 4 * k, "spread_deg": spread} for k in range(count)]
            users = [{"spectrum": {"azimuth": each}, "snr_db": 30, "csi_error": 0.3} for each in azimuths]
            found = client.rzf_sinr(
                array={"type": "ula", "elements": ports},
                users=users,
                monte_carlo={"realizations": 50 if quick else 8000},
            )
            gaps.append(max(abs(user.rate_bits - user.monte_carlo.rate_bits) for user in found.users))
            warned.append(any(each.code == "equivalent_biased" for each in found.warnings))
        axes.loglog(spreads, gaps, ".-", label=f"{ports} ports, {count} users")
        axes.loglog(np.compress(warned, spreads), np.compress(warned, gaps), "ko", fillstyle="none", markersize=9)
    axes.axhline(0.2, color="grey", linestyle=":", label="0.2 bit")
    axes.plot([], "ko", fillstyle="none", label="equivalent_biased")
    axes.set(
        xlabel="azimuth spread (°)", ylabel="worst user's error (bit)", title="Users 4° apart, 30 dB, csi_error 0.3"
    )
    axes.legend()
    return figure


def best_downtilt() -> Figure:
    """The same density of users at one site and at seven."""
    figure = Figure(figsize=(8.5, 3.6), layout="constrained")
    panels, downtilts = figure.subplots(1, 2), np.arange(0, 21, 15 if quick else 2)
    spread = {"azimuth": {"type": "laplacian", "spread_deg": 15}, "zenith": {"type": "laplacian", "spread_deg": 3}}
    study = {"array": {"type": "ula", "elements": 32, "pattern": {"type": "itu_m2135"}}, "spectrum": spread}
    for rings, drops, label in ((0, 21, "one site alone"), (1, 3, "seven sites, wrapped")):
        study["hexagonal"] = {"rings": rings, "site_distance_m": 500, "wrap_around": rings > 0}

        def rates(downtilt: float, seed: int, users: int = 15 * (1 + 6 * rings)) -> np.ndarray:
            drop = {"users": users, "seed": seed}
            return client.network(**study, drop=drop, downtilts_deg=[downtilt], pilot_gain_db=-10).sweep[0].rates_bits

        pooled = np.array(
            [np.concatenate([rates(each, seed) for seed in range(1 if quick else drops)]) for each in downtilts]
        )
        for axes, curve in zip(panels, (pooled.mean(axis=1), np.percentile(pooled, 5, axis=1)), strict=True):
            axes.plot(downtilts, curve, ".-", label=f"{label}: best at {downtilts[curve.argmax()]}°")
    for axes, name in zip(panels, ("mean", "edge (5%)"), strict=True):
        axes.set(xlabel="electrical downtilt (°)", ylabel=f"{name} rate (bit/s/Hz)", ylim=0)
        axes.legend()
    return figure


for draw in (trust, best_downtilt):
    draw().savefig(Path(sys.argv[1], f"{draw.__name__}.png"), dpi=90)
