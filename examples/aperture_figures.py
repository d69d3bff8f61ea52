"""Redraw the manual's figures of beams, coupling and the near field: aperture_figures.py FOLDER."""

import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mimocorr import Client, ResultWarning, blocks

client = Client()
warnings.simplefilter("ignore", ResultWarning)


def beams(axes: Axes) -> None:
    """The power in each beam of a DFT grid."""
    sines = np.arange(-16, 16) / 16
    weights = np.exp(-1j * np.pi * np.outer(sines, np.arange(32))) / np.sqrt(32)
    for spread in (2, 8, 25):
        spectrum: blocks.Spectrum = {"azimuth": {"type": "laplacian", "mean_deg": 20, "spread_deg": spread}}
        found = client.correlation(
            bs={"array": {"type": "ula", "elements": 32, "weights": weights}, "spectrum": spectrum}
        )
        axes.plot(
            np.degrees(np.arcsin(sines)), 10 * np.log10(found.bs.matrix.diagonal().real), ".-", label=f"{spread}°"
        )
    axes.set(xlabel="azimuth of the beam (°)", ylabel="power (dB)", title="32 beams, and a user at 20°")
    axes.legend(title="spread")


def coupling(axes: Axes) -> None:
    """The rate against the spacing of four dipoles at the receiver."""
    spacings = np.linspace(0.04, 1, 49)
    all_round: blocks.Spectrum = {"azimuth": {"type": "uniform"}, "zenith": {"type": "uniform"}}
    loads: dict[str, blocks.Coupling | None] = {
        "no coupling": None,
        "coupled, with each load matched to a lone dipole": {
            "model": "half_wave_dipoles",
            "load_ohm": 73.079,
            "load_reactance_ohm": -42.515,
        },
        "coupled, with 50 Ω": {"model": "half_wave_dipoles"},
    }
    for label, coupled in loads.items():
        line: blocks.AntennaArray = {"type": "ula", "elements": 4, "pattern": {"type": "dipole"}, "coupling": coupled}
        rates = [
            client.mutual_information(
                bs_matrix=np.eye(4),
                ms={"array": {**line, "spacing_wavelengths": each}, "spectrum": all_round},
                snr_db=[20],
                monte_carlo={"realizations": 2000},
            )
            .points[0]
            .monte_carlo.mean_bits
            for each in spacings
        ]
        axes.plot(spacings, rates, label=label)
    axes.set(xlabel="spacing (wavelengths)", ylabel="bit/s/Hz", title="4 × 4 ports at 20 dB, in an isotropic field")
    axes.legend()


def near_field(axes: Axes) -> None:
    """The singular values of a line of sight against its length, squared: the eigenvalues of H Hᴴ."""
    distances, eigenvalues = np.geomspace(5, 2000, 80), []
    line: blocks.AntennaArray = {"type": "ula", "elements": 4, "spacing_wavelengths": 34}
    for metres in distances:
        sight: blocks.LineOfSight = {
            "departure": {"azimuth_deg": 0},
            "arrival": {"azimuth_deg": 180},
            "distance": {"from_m": metres, "carrier_ghz": 28},
        }
        mean = client.link(bs_array=line, ms_array=line, link={"line_of_sight": sight}).mean
        eigenvalues.append(np.linalg.svd(mean, compute_uv=False) ** 2)
    axes.loglog(distances, eigenvalues)
    axes.axvline(4 * 34**2 * 0.299792458 / 28, color="grey", linestyle=":", label="N × spacing² / λ")
    axes.set(xlabel="distance (m)", ylabel="eigenvalues of H Hᴴ", ylim=(1e-3, 30))
    axes.set_title("Two lines of 4 elements, 34 λ apart, at 28 GHz")
    axes.legend()


for draw in (beams, coupling, near_field):
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    draw(figure.subplots())
    figure.savefig(Path(sys.argv[1], f"{draw.__name__}.png"), dpi=100)
