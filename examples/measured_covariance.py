"""This script fits an angular power spectrum to a measured covariance, and predicts R where nothing was measured.

R is linear in the spectrum. So the measured matrix is fitted by Σ pₖ Rₖ + σ² I with every power pₖ ≥ 0, where Rₖ is
the correlation matrix of one narrow cluster. The same clusters then give R at another carrier or on another array.
The measurement is simulated here, so that the prediction can be compared with the true R.
"""

import numpy as np
from scipy.optimize import nnls

from mimocorr import Client, blocks

UPLINK_GHZ, DOWNLINK_GHZ = 1.95, 2.14
SPACING_M = 0.07  # half a wavelength on the downlink
SNAPSHOTS, NOISE_POWER = 1000, 0.1

# A line cannot tell the front from the back, so the clusters cover only the front. Neighbours overlap.
CLUSTERS: list[blocks.Cluster] = [
    {"azimuth": {"type": "gaussian", "mean_deg": mean, "spread_deg": 2}} for mean in range(-90, 91, 2)
]

TRUE_SPECTRUM: blocks.Spectrum = {
    "clusters": [
        {"power": 0.7, "azimuth": {"type": "laplacian", "mean_deg": 35, "spread_deg": 6}},
        {"power": 0.3, "azimuth": {"type": "laplacian", "mean_deg": -20, "spread_deg": 10}},
    ]
}


def line(ports: int, carrier_ghz: float) -> blocks.AntennaArray:
    """Return a line of elements whose positions in metres are the same at every carrier."""
    return {"type": "custom", "positions_m": [{"y": SPACING_M * n} for n in range(ports)], "carrier_ghz": carrier_ghz}


def fitted_spectrum(client: Client, array: blocks.AntennaArray, covariance: np.ndarray) -> blocks.Spectrum:
    """Return the spectrum that best explains a `covariance` E[y yᴴ] of the shape (ports, ports), without its noise."""
    basis = client.matrices(
        array, [{"azimuth": cluster["azimuth"]} for cluster in CLUSTERS]
    )  # (clusters, ports, ports)
    columns = np.array([matrix.ravel() for matrix in (*basis, np.eye(len(covariance)))]).T
    target = covariance.ravel()
    powers, _ = nnls(np.vstack([columns.real, columns.imag]), np.hstack([target.real, target.imag]))
    clusters = [cluster | {"power": power} for cluster, power in zip(CLUSTERS, powers[:-1], strict=True) if power > 0]
    return {"clusters": clusters, "absolute_power": True}


def correlation(client: Client, array: blocks.AntennaArray, spectrum: blocks.Spectrum) -> np.ndarray:
    return client.correlation(bs={"array": array, "spectrum": spectrum}).bs.matrix


def sample_covariance(r: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return the mean of y yᴴ over the snapshots y = h + n, where h has the correlation matrix `r`."""
    root = np.linalg.cholesky(r + NOISE_POWER * np.eye(len(r)))
    snapshots = root @ (rng.normal(size=(len(r), SNAPSHOTS, 2)) @ [1, 1j]) / np.sqrt(2)  # (ports, snapshots)
    return snapshots @ snapshots.conj().T / SNAPSHOTS


def relative_error(estimate: np.ndarray, r: np.ndarray) -> float:
    """Return ‖estimate − R‖ / ‖R‖, in the Frobenius norm."""
    return float(np.linalg.norm(estimate - r) / np.linalg.norm(r))


def main() -> None:
    client = Client.local()
    measured_on = line(16, UPLINK_GHZ)
    measured = sample_covariance(correlation(client, measured_on, TRUE_SPECTRUM), np.random.default_rng(0))
    spectrum = fitted_spectrum(client, measured_on, measured)

    downlink = line(16, DOWNLINK_GHZ)
    print(f"{relative_error(measured, correlation(client, downlink, TRUE_SPECTRUM)):4.0%} downlink, not converted")
    for name, array in {"downlink": downlink, "a line of 32 ports": line(32, UPLINK_GHZ)}.items():
        error = relative_error(correlation(client, array, spectrum), correlation(client, array, TRUE_SPECTRUM))
        print(f"{error:4.0%} {name}, predicted")


if __name__ == "__main__":
    main()
