"""This script times Sionna for the section `peers`. It runs in Sionna's own environment, and writes a .npz file."""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import sionna
import torch
from sionna.phy import config, ofdm
from sionna.phy.channel.tr38901 import CDL, PanelArray

CARRIER_HZ = 3.5e9
DRAWS = 2000


def tdl_covariance() -> np.ndarray:
    """Return the covariance of TDL-C over 1,024 subcarriers at 30 kHz, for a delay spread of 300 ns."""
    return np.asarray(ofdm.tdl_freq_cov_mat("C", 30e3, 1024, 300e-9, precision="double"))


def cdl_covariance() -> np.ndarray:
    """Return R_BS of CDL-C on a 4 × 8 panel, as the mean over random channels. Sionna has no formula for it."""
    panel = PanelArray(4, 8, "single", "V", "38.901", CARRIER_HZ)
    handset = PanelArray(1, 1, "single", "V", "omni", CARRIER_HZ)
    paths, _ = CDL("C", 300e-9, CARRIER_HZ, handset, panel, "downlink")(DRAWS, 1, 1.0)
    by_port = np.asarray(paths)[:, 0, 0, 0, :, :, 0].swapaxes(0, 1).reshape(32, -1)
    return by_port @ by_port.conj().T / DRAWS


def median_seconds(work: Callable[[], np.ndarray]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


torch.set_num_threads(1)
config.seed = 0
results = {"version": sionna.__version__}
for name, work in {"tdl": tdl_covariance, "cdl": cdl_covariance}.items():
    results |= {name: work(), f"{name}_seconds": median_seconds(work)}
np.savez(sys.argv[1], **results)
