"""Redraw the main comparisons of two standard books against a running service: book_figures.py FOLDER [--quick].

The books are Björnson, Hoydis and Sanguinetti, "Massive MIMO Networks", and Demir, Björnson and Sanguinetti,
"Foundations of User-Centric Cell-Free Massive MIMO". Each curve pools the users of several drops in the uplink.
"""

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mimocorr import Client, ResultWarning

Fields = dict[str, Any]

QUICK = "--quick" in sys.argv
UPLINK: Fields = {
    "direction": "uplink",
    "path_loss": "log_distance",
    "shadow_fading_db": 0,
    "ms_tx_power_dbm": 20,
    "noise_dbm": -94,
    "simulate": {"standard_error_bits": 0.5 if QUICK else 0.1},  # far below the spread between the users
}
CELLULAR: Fields = UPLINK | {
    "array": {"type": "ula", "elements": 8 if QUICK else 100},
    "spectrum": {"azimuth": {"type": "gaussian", "spread_deg": 10}},
    "square": {"side_m": 1000, "sites": 16, "placement": "grid"},
    "drop": {"users": 32 if QUICK else 160},
    "log_distance": {"loss_at_1m_db": 35.3, "exponent": 3.76},
    "shadowing_std_db": 10,
    "pilots": 20,
    "rate": "estimated",
}
CELL_FREE: Fields = UPLINK | {
    "array": {"type": "ula", "elements": 4},
    "spectrum": {"azimuth": {"type": "gaussian", "spread_deg": 15}, "zenith": {"type": "gaussian", "spread_deg": 15}},
    "square": {"side_m": 1000, "sites": 16 if QUICK else 100},
    "bs_height_m": 11.5,
    "drop": {"users": 12 if QUICK else 40, "min_distance_m": 0},
    "log_distance": {"loss_at_1m_db": 30.5, "exponent": 3.67},
    "shadowing_std_db": 4,
    "pilots": 10,
}
CENTRAL: Fields = {"cooperation": {"processing": "central"}, "rate": "estimated"}
LOCAL: Fields = {"cooperation": {"processing": "local"}, "rate": "hardening"}


def distributions(title: str, network: Fields, drops: int, schemes: dict[str, Fields]) -> Figure:
    """Return the distribution of the users' rates under each of the `schemes`, and print its mean and its edge."""
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for label, scheme in schemes.items():
        with Client() as client:
            (point,) = client.study(drops=1 if QUICK else drops, **network | scheme).sweep
        axes.ecdf(np.ravel(point.rates_bits), label=label)
        print(f"{title}, {label}: mean {point.mean_rate_bits:.2f}, edge {point.edge_rate_bits:.2f} bit/s/Hz")
    axes.set(title=title, xlabel="uplink rate of a user (bit/s/Hz)", ylabel="share of the users", xlim=(0, 16))
    axes.legend(loc="lower right")
    axes.grid(alpha=0.3)
    return figure


warnings.filterwarnings("ignore", "silent_sectors", ResultWarning)
cellular = {"MR": {"precoder": "mr"}, "RZF": {"precoder": "rzf"}, "multi-cell MMSE": {"precoder": "mmse"}}
distributions("Cellular massive MIMO", CELLULAR, 10, cellular).savefig(Path(sys.argv[1], "cellular.png"), dpi=90)
cell_free = {
    "local MR": LOCAL | {"precoder": "mr"},
    "local partial MMSE": LOCAL | {"precoder": "partial_mmse"},
    "central RZF": CENTRAL | {"precoder": "rzf"},
    "central partial MMSE": CENTRAL | {"precoder": "partial_mmse"},
}
distributions("Cell-free massive MIMO", CELL_FREE, 20, cell_free).savefig(Path(sys.argv[1], "cell_free.png"), dpi=90)
