"""The effect of σ at the base station on correlation, and on mutual information on and off boresight."""

import numpy as np
from matplotlib.figure import Figure
from paper import BEAM, PORTS, Service, link, panels, spectrum

SPREADS_DEG, ZENITHS_DEG, DISTANCES = [3, 7, 15, 25], [90, 130], np.linspace(0, 3, 151)


def draw(service: Service) -> Figure:
    figure, (raw, scaled, *rates) = panels(
        ["spacing (wavelengths)"] * 2 + ["ports at each end"] * 2,
        ["|ρ|", "|ρ| / ρ(0)", "MI (bit/s/Hz)", "MI (bit/s/Hz)"],
        ["Correlation", "Correlation, normalised", *(f"MI at 0 dB, mean zenith {angle}°" for angle in ZENITHS_DEG)],
    )
    for spread in SPREADS_DEG:
        label, rho = f"σ = {spread}°", abs(service.rho(BEAM, spectrum(spread_deg=spread), DISTANCES))
        raw.plot(DISTANCES, rho, label=label)
        scaled.plot(DISTANCES, rho / rho[0], label=label)
        for axes, zenith in zip(rates, ZENITHS_DEG, strict=True):
            links = [link(ports, zenith_deg=zenith, spread_deg=spread) for ports in PORTS]
            axes.plot(PORTS, service.bits(links), ".-", label=label)
    return figure
