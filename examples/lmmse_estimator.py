"""An LMMSE channel estimator for CDL-C at 300 ns and 30 km/h, beside least squares.

The estimator is built from the service's correlation alone. The channels are drawn here, as sums of rays, so the
measured error also checks that correlation. Each end has one isotropic antenna.
"""

import numpy as np

from mimocorr import Client

SUBCARRIERS, SPACING_HZ, SYMBOLS, PERIOD_S = 48, 30e3, 14, 35.68e-6
SPREAD_S, SPEED_KMH, CARRIER_HZ = 300e-9, 30, 3.5e9
PILOT_SYMBOLS, PILOT_SUBCARRIERS = np.array([2, 11]), np.arange(0, SUBCARRIERS, 2)
DRAWS = 2000

# CDL-C at the MS, from 3GPP TR 38.901. A cluster has 20 rays, at OFFSETS times its spread in each angle.
# fmt: off
DELAYS = np.array([
    0, 0.2099, 0.2219, 0.2329, 0.2176, 0.6366, 0.6448, 0.656, 0.6584, 0.7935, 0.8213, 0.9336, 1.2285, 1.3083,
    2.1704, 2.7105, 4.2589, 4.6003, 5.4902, 5.6077, 6.3065, 6.6374, 7.0427, 8.6523])
POWERS_DB = np.array([
    -4.4, -1.2, -3.5, -5.2, -2.5, 0, -2.2, -3.9, -7.4, -7.1, -10.7, -11.1, -5.1, -6.8, -8.7, -13.2, -13.9, -13.9,
    -15.8, -17.1, -16, -15.7, -21.6, -22.8])
AZIMUTHS_DEG = np.array([
    -101, 120, 120, 120, -127.5, 170.4, 170.4, 170.4, 55.4, 66.5, -48.1, 46.9, 68.1, -68.7, 81.5, 30.7, -16.4, 3.8,
    -13.7, 9.7, 5.6, 0.7, -21.9, 33.6])
ZENITHS_DEG = np.array([
    87.6, 72.1, 72.1, 72.1, 70.1, 75.3, 75.3, 75.3, 67.4, 63.8, 71.4, 60.5, 90.6, 60.1, 61, 100.7, 62.3, 66.7, 52.9,
    61.8, 51.9, 61.7, 58, 57])
# fmt: on
AZIMUTH_SPREAD_DEG, ZENITH_SPREAD_DEG = 15, 7
OFFSETS = np.outer([1, -1], [0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551]).ravel()

rng = np.random.default_rng(0)


def draw_channel() -> np.ndarray:
    """Of shape (symbols, subcarriers). The MS moves along +x."""
    offsets = np.tile(OFFSETS, (len(DELAYS), 1))  # (clusters, rays)
    azimuth = np.radians(AZIMUTHS_DEG[:, None] + AZIMUTH_SPREAD_DEG * offsets)
    zenith = np.radians(ZENITHS_DEG[:, None] + ZENITH_SPREAD_DEG * rng.permuted(offsets, axis=1))
    doppler_hz = SPEED_KMH / 3.6 * CARRIER_HZ / 299_792_458 * np.sin(zenith) * np.cos(azimuth)
    turns = rng.random(offsets.shape) + PERIOD_S * np.arange(SYMBOLS)[:, None, None] * doppler_hz
    powers = 10 ** (POWERS_DB / 10)
    taps = np.exp(2j * np.pi * turns).sum(axis=2) * np.sqrt(powers / powers.sum() / len(OFFSETS))
    return taps @ np.exp(-2j * np.pi * np.outer(SPREAD_S * DELAYS, SPACING_HZ * np.arange(SUBCARRIERS)))


def covariance() -> np.ndarray:
    """Of the whole grid, with the index symbol · subcarriers + subcarrier."""
    antenna = {"type": "ula", "elements": 1}
    joint = (
        Client()
        .time_frequency(
            bs_array=antenna,
            ms_array=antenna,
            link={"cdl": {"model": "C", "delay_spread_ns": SPREAD_S * 1e9}},
            motion={"speed_kmh": SPEED_KMH, "carrier_ghz": CARRIER_HZ / 1e9},
            subcarriers=SUBCARRIERS,
            subcarrier_spacing_khz=SPACING_HZ / 1e3,
            symbols=SYMBOLS,
            symbol_period_us=PERIOD_S * 1e6,
            include=["joint"],
        )
        .joint
    )
    all_lags = np.hstack([joint[::-1, :0:-1].conj(), joint])  # c(-Δf, -Δt) is the conjugate of c(Δf, Δt)
    n, k = np.divmod(np.arange(SYMBOLS * SUBCARRIERS), SUBCARRIERS)
    return all_lags[n[:, None] - n + SYMBOLS - 1, k[:, None] - k + SUBCARRIERS - 1]


def straight_lines(pilots: np.ndarray, count: int) -> np.ndarray:
    """The matrix that interpolates between the pilots of one axis, and holds the outermost ones."""
    return np.array([np.interp(np.arange(count), pilots, unit) for unit in np.eye(len(pilots))]).T


R = covariance()
pilots = np.add.outer(PILOT_SYMBOLS * SUBCARRIERS, PILOT_SUBCARRIERS).ravel()
least_squares = np.kron(straight_lines(PILOT_SYMBOLS, SYMBOLS), straight_lines(PILOT_SUBCARRIERS, SUBCARRIERS))
channels = np.array([draw_channel().ravel() for _ in range(DRAWS)]).T

print("SNR, dB   least squares   LMMSE   predicted")
for snr_db in (0, 10, 20, 30):
    noise = 10 ** (-snr_db / 10)
    received = channels[pilots] + np.sqrt(noise / 2) * rng.normal(size=(len(pilots), DRAWS, 2)) @ [1, 1j]
    lmmse = R[:, pilots] @ np.linalg.inv(R[np.ix_(pilots, pilots)] + noise * np.eye(len(pilots)))
    errors = [np.mean(abs(estimator @ received - channels) ** 2) for estimator in (least_squares, lmmse)]
    predicted = (R - lmmse @ R[pilots]).diagonal().real.mean()
    print("{:7} {:15.1f} {:7.1f} {:11.1f}".format(snr_db, *10 * np.log10([*errors, predicted])))
