"""Few paths lower the mutual information, which the Kronecker model cannot show."""

from matplotlib.figure import Figure
from paper import REALIZATIONS, Service, link, panels

PATHS = [1, 2, 5, 10, 20, 40, 80, 160]


def draw(service: Service) -> Figure:
    def simulated(paths: int | None) -> float:
        point = service.information(link(), monte_carlo={"realizations": REALIZATIONS, "paths": paths})[0]
        return point.monte_carlo.mean_bits

    figure, (axes,) = panels(["paths"], ["MI (bit/s/Hz)"], ["20 × 20 ports at 0 dB, simulated"])
    axes.semilogx(PATHS, [simulated(paths) for paths in PATHS], "o-", label="parametric")
    axes.axhline(simulated(None), color="C1", linestyle="--", label="Kronecker")
    axes.set_xticks(PATHS, map(str, PATHS))
    return figure
