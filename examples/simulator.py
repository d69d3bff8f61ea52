"""A small system-level simulator of the downlink in an urban macro network: simulator.py FOLDER [--quick].

In each slot and subband, every sector serves one handset of four antennas. A proportional-fair scheduler chooses it.
The precoder and the rank come from the channel of the slot before. The receiver is LMMSE, and no block is ever lost.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mimocorr import Client

USERS, SLOTS = (42, 20) if "--quick" in sys.argv else (210, 200)
SECTORS, SUBBANDS, BANDWIDTH_MHZ, SLOT_US = 21, 8, 20, 500
TX_POWER_DBM, NOISE_DBM = 46, -92  # over the whole band, with a noise figure of 9 dB
MAX_BITS = 7.4  # of one layer: 256-QAM at the highest code rate
STRONGEST = 6  # sectors whose channels each user gets; the others count as noise
SLOTS_PER_CALL = 20  # keeps the channels in memory at about 100 MB

ELEMENT = {"type": "tr38901", "subarray_elements": 4, "downtilt_deg": 12}
PANEL = {"type": "upa", "rows": 2, "columns": 4, "vertical_spacing_wavelengths": 2, "pattern": ELEMENT}
DROP = {
    "scenario": {"type": "uma"},
    "carrier_ghz": 3.5,
    "hexagonal": {"rings": 1, "site_distance_m": 500},
    "drop": {"users": USERS},
    "array": {**PANEL, "polarization": {"slants_deg": [45, -45]}},
}
HANDSET = {"type": "ula", "elements": 2, "polarization": {"slants_deg": [0, 90]}}


def hermitian(matrices: np.ndarray) -> np.ndarray:
    return matrices.conj().swapaxes(-1, -2)


def slots(client: Client) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield each slot's sectors (users × strongest) and channels (users × strongest × subbands × MS × BS).

    The channels are scaled so that the transmit power is 1, and so is the power of the noise with the far sectors.
    """
    users = client.scenario(**DROP, strongest=SECTORS).users
    gains_db = np.array([[link.gain_db for link in user.links] for user in users])
    noise_mw = 10 ** (NOISE_DBM / 10) + (10 ** ((TX_POWER_DBM + gains_db[:, STRONGEST:]) / 10)).sum(axis=1)
    grid = {"subcarriers": SUBBANDS, "subcarrier_spacing_khz": 1000 * BANDWIDTH_MHZ / SUBBANDS}
    grid |= {"symbols": SLOTS_PER_CALL, "symbol_period_us": SLOT_US, "speed_kmh": 3, "precision": "single"}
    for first in range(0, SLOTS, SLOTS_PER_CALL):
        drop = client.drop_channels(**DROP, **grid, ms_array=HANDSET, strongest=STRONGEST, start_us=first * SLOT_US)
        amplitude = np.sqrt(10 ** ((TX_POWER_DBM - drop["loss_db"]) / 10) / noise_mw[:, None])
        for slot in range(SLOTS_PER_CALL):
            yield drop["sector"], drop["H"][:, :, slot] * amplitude[:, :, None, None, None]


def feedback(H: np.ndarray, max_rank: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each user's expected rate (users × subbands) and precoder (users × subbands × BS × max_rank).

    The user whitens its mean interference. Its rank is the number of eigenbeams that gives the highest rate.
    """
    ms_ports, bs_ports = H.shape[-2:]
    interference = np.eye(ms_ports) + (H[:, 1:] @ hermitian(H[:, 1:])).sum(axis=1) / bs_ports
    _, gains, beams = np.linalg.svd(np.linalg.solve(np.linalg.cholesky(interference), H[:, 0]), full_matrices=False)
    powers = np.tri(max_rank) / np.arange(1, max_rank + 1)[:, None]  # ranks × layers: each rank shares the power evenly
    rates = np.minimum(np.log2(1 + powers * gains[..., None, :max_rank] ** 2), MAX_BITS).sum(axis=-1)
    return rates.max(axis=-1), hermitian(beams)[..., :max_rank] * np.sqrt(powers[rates.argmax(axis=-1)])[..., None, :]


def transmit(sector: np.ndarray, H: np.ndarray, priority: np.ndarray, precoders: np.ndarray) -> np.ndarray:
    """Serve each sector's user of the highest `priority` in every subband, and return each user's Mbit/s."""
    served = np.zeros(priority.shape, bool)
    sent = np.zeros((SECTORS, *precoders.shape[1:]), complex)
    for each in np.unique(sector[:, 0]):
        members = np.flatnonzero(sector[:, 0] == each)
        chosen = members[priority[members].argmax(axis=0)], np.arange(SUBBANDS)
        served[chosen], sent[each] = True, precoders[chosen]
    G = H @ sent[sector]  # users × strongest × subbands × MS × layers
    interference = np.eye(H.shape[-2]) + (G[:, 1:] @ hermitian(G[:, 1:])).sum(axis=1)
    errors = np.linalg.inv(np.eye(G.shape[-1]) + hermitian(G[:, 0]) @ np.linalg.solve(interference, G[:, 0]))
    bits = np.minimum(-np.log2(np.einsum("...ii->...i", errors).real), MAX_BITS)  # 1 + SINR = 1 / MSE
    return (served * bits.sum(axis=-1)).mean(axis=-1) * BANDWIDTH_MHZ


SCHEMES = {"one layer": 1, "rank adaptation": 4}
delivered = {name: np.full(USERS, 1e-6) for name in SCHEMES}  # not quite zero, since the scheduler divides by it
channels = slots(Client())
_, reported = next(channels)
for sector, H in channels:
    for name, max_rank in SCHEMES.items():
        rates, precoders = feedback(reported, max_rank)
        delivered[name] += transmit(sector, H, rates / delivered[name][:, None], precoders)
    reported = H

axes = Figure(figsize=(6, 3.8), layout="constrained").subplots()
print("Mbit/s of a user at 5%, 50% and 95%")
for name, total in delivered.items():
    throughput = total / (SLOTS - 1)
    print(f"{name:16}", *(f"{each:5.1f}" for each in np.percentile(throughput, [5, 50, 95])))
    axes.ecdf(throughput, label=name)
axes.set(xlabel="throughput of a user (Mbit/s)", ylabel="share of the users", xlim=(0, None))
axes.grid(alpha=0.3)
axes.legend(loc="lower right")
axes.figure.savefig(Path(sys.argv[1]) / "throughput.png", dpi=120)
