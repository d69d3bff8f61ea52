"""This script times Sionna for the section `peers`. It runs in Sionna's own environment, and writes a .npz file."""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import sionna
import torch
from sionna.phy import config, ofdm
from sionna.phy.channel import gen_single_sector_topology
from sionna.phy.channel.tr38901 import CDL, PanelArray, UMa

CARRIER_HZ = 3.5e9
DRAWS = 2000
USERS = 200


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


def drop_taps() -> np.ndarray:
    """Draw the users of one urban macro sector, and the taps between 64 and 4 ports. Return the shape of the taps."""
    panel = PanelArray(4, 8, "dual", "cross", "38.901", CARRIER_HZ)
    handset = PanelArray(1, 2, "dual", "VH", "omni", CARRIER_HZ)
    model = UMa(CARRIER_HZ, "low", handset, panel, "downlink")
    model.set_topology(*gen_single_sector_topology(1, USERS, "uma"))
    taps, _ = model(1, 1.0)
    return np.array(taps.shape)


def median_seconds(work: Callable[[], np.ndarray]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


torch.set_num_threads(1)
config.seed = 0
results = {"version": f"{sionna.__version__}, on PyTorch {torch.__version__}"}
for name, work in {"tdl": tdl_covariance, "cdl": cdl_covariance, "drop": drop_taps}.items():
    results |= {name: work(), f"{name}_seconds": median_seconds(work)}
np.savez(sys.argv[1], **results)
