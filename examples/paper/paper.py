"""The paper's set-up as requests, and the calls that the figures share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mimocorr import Client, Result

Block = dict[str, Any]

BEAM = {"type": "parabolic", "vertical_beamwidth_deg": 15, "downtilt_deg": 5}
ISOTROPIC = {"type": "isotropic"}
REALIZATIONS = 2000
PORTS = [4, 8, 12, 16, 20, 24, 28, 32, 36, 40]


def spectrum(azimuth_deg: float = 0, kappa: float = 5, zenith_deg: float = 90, spread_deg: float | None = 3) -> Block:
    """Von Mises in azimuth and Laplacian in zenith; without a spread, the 2D model."""
    zenith = {"type": "laplacian", "mean_deg": zenith_deg, "spread_deg": spread_deg} if spread_deg else None
    return {"azimuth": {"type": "von_mises", "mean_deg": azimuth_deg, "kappa": kappa}, "zenith": zenith}


def end(ports: int, pattern: Block, seen: Block, spacing: float = 0.5) -> Block:
    array = {"type": "ula", "elements": ports, "spacing_wavelengths": spacing, "pattern": pattern}
    return {"array": array, "spectrum": seen}


def link(ports: int = 20, **changes: Any) -> Block:
    """The link of the paper's section V, with `changes` to the BS's spectrum."""
    return {"bs": end(ports, BEAM, spectrum(**changes)), "ms": end(ports, ISOTROPIC, spectrum(spread_deg=10))}


class Service:
    def __init__(self, client: Client) -> None:
        self.client = client

    def rho(self, pattern: Block, seen: Block, distances: np.ndarray) -> np.ndarray:
        return self.client.scf(pattern=pattern, spectrum=seen, distances_wavelengths=distances).correlation

    def simulated_rho(self, pattern: Block, seen: Block, count: int, spacing: float) -> np.ndarray:
        """From draws of the parametric channel between a line of ports and one isotropic port."""
        ends = {"bs": end(count, pattern, seen, spacing), "ms": end(1, ISOTROPIC, spectrum())}
        draws = self.client.channels_npy(**ends, realizations=20_000, paths=20)[:, 0]
        return (draws * draws[:, :1].conj()).mean(axis=0)

    def information(self, ends: Block, snr_db: list[float] | None = None, **more: Any) -> list[Result]:
        return self.client.mutual_information(**ends, snr_db=snr_db or [0], **more).points

    def bits(self, links: list[Block]) -> list[float]:
        """The deterministic equivalent of each link at 0 dB."""
        return [self.information(ends)[0].mean_bits for ends in links]


def panels(x_labels: list[str], y_labels: list[str], titles: list[str]) -> tuple[Figure, list[Axes]]:
    """A row of labelled axes, or two rows of two."""
    shape = (2, 2) if len(titles) == 4 else (1, len(titles))
    figure = Figure(figsize=(max(6, 4.4 * shape[1]), 3.5 * shape[0]), layout="constrained")
    axes = list(figure.subplots(*shape, squeeze=False).flat)
    for each, x_label, y_label, title in zip(axes, x_labels, y_labels, titles, strict=True):
        each.set(xlabel=x_label, ylabel=y_label, title=title)
        each.grid(alpha=0.3)
    return figure, axes
