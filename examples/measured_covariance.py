"""This script fits an angular power spectrum to a measured covariance, and predicts R where nothing was measured.

R is linear in the spectrum. So the measured matrix is fitted by Σ pₖ Rₖ + σ² I with every power pₖ ≥ 0, where Rₖ is
the correlation matrix of one plane wave. The same waves then give R at another carrier or on another array.
The measurement is simulated here, so that the prediction can be compared with the true R.
"""

import numpy as np
from scipy.optimize import nnls

from mimocorr import Client, blocks

UPLINK_GHZ, DOWNLINK_GHZ = 1.95, 2.14
SPACING_M = 0.07  # half a wavelength on the downlink
SNAPSHOTS, NOISE_POWER = 1000, 0.1

# A line cannot tell the front from the back, so these cover only the front. The step is well below the beamwidth.
DIRECTIONS: list[blocks.Ray] = [{"azimuth_deg": azimuth} for azimuth in np.arange(-90, 90.1, 0.5)]

TRUE_SPECTRUM: blocks.Spectrum = {
    "clusters": [
        {"power": 0.7, "azimuth": {"type": "laplacian", "mean_deg": 35, "spread_deg": 6}},
        {"power": 0.3, "azimuth": {"type": "laplacian", "mean_deg": -20, "spread_deg": 10}},
    ]
}


def line(ports: int, carrier_ghz: float, spacing_m: float = SPACING_M) -> blocks.AntennaArray:
    """Return a line of elements whose positions in metres are the same at every carrier."""
    return {"type": "custom", "positions_m": [{"y": spacing_m * n} for n in range(ports)], "carrier_ghz": carrier_ghz}


def fitted_spectrum(
    client: Client, array: blocks.AntennaArray, covariance: np.ndarray, directions: list[blocks.Ray]
) -> tuple[blocks.Spectrum, float]:
    """Return the rays from these `directions` that best explain a `covariance` E[y yᴴ], without its noise.

    The second result is the misfit: the norm of what the rays and the noise leave over, relative to that of the whole.
    """
    basis = client.matrices(array, [{"rays": [ray]} for ray in directions])  # (directions, ports, ports)
    if covariance.shape != basis.shape[1:]:
        raise ValueError(f"the covariance must have the shape {basis.shape[1:]}, with a row for each port of the array")
    columns = np.array([matrix.ravel() for matrix in (*basis, np.eye(len(covariance)))]).T  # the last is the noise
    target = covariance.ravel()
    powers, left_over = nnls(np.vstack([columns.real, columns.imag]), np.hstack([target.real, target.imag]))
    rays = [ray | {"power": power} for ray, power in zip(directions, powers[:-1], strict=True) if power > 0]
    return {"rays": rays, "absolute_power": True}, float(left_over / np.linalg.norm(target))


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
    spectrum, misfit = fitted_spectrum(client, measured_on, measured, DIRECTIONS)
    print(f"{misfit:4.0%} misfit to the measurement")

    downlink = line(16, DOWNLINK_GHZ)
    print(f"{relative_error(measured, correlation(client, downlink, TRUE_SPECTRUM)):4.0%} downlink, not converted")
    for name, array in {
        "downlink, predicted": downlink,
        "uplink, 31 ports on the same length": line(31, UPLINK_GHZ, SPACING_M / 2),
        "uplink, 31 ports on twice the length": line(31, UPLINK_GHZ),
    }.items():
        error = relative_error(correlation(client, array, spectrum), correlation(client, array, TRUE_SPECTRUM))
        print(f"{error:4.0%} {name}")


if __name__ == "__main__":
    main()
