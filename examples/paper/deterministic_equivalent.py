"""The deterministic equivalent of the mutual information against simulation."""

from matplotlib.figure import Figure
from paper import REALIZATIONS, Service, link, panels

SNRS_DB, PATHS = [-10, -5, 0, 5, 10, 15, 20], 20


def draw(service: Service) -> Figure:
    kronecker = service.information(link(), SNRS_DB, monte_carlo={"realizations": REALIZATIONS})
    parametric = service.information(link(), SNRS_DB, monte_carlo={"realizations": REALIZATIONS, "paths": PATHS})
    figure, (axes,) = panels(["SNR (dB)"], ["MI (bit/s/Hz)"], ["20 × 20 ports"])
    axes.plot(SNRS_DB, [point.mean_bits for point in kronecker], label="deterministic equivalent")
    for points, style, name in ((kronecker, "o", "Kronecker"), (parametric, "s--", f"parametric, {PATHS} paths")):
        axes.plot(SNRS_DB, [point.monte_carlo.mean_bits for point in points], style, label=f"simulated: {name}")
    return figure
