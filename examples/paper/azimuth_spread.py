"""The effect of κ at the base station on correlation and on mutual information."""

import numpy as np
from matplotlib.figure import Figure
from paper import BEAM, PORTS, Service, link, panels, spectrum

KAPPAS, DISTANCES = [2, 5, 10, 30], np.linspace(0, 3, 151)


def draw(service: Service) -> Figure:
    figure, (left, right) = panels(
        ["spacing (wavelengths)", "ports at each end"], ["|ρ|", "MI (bit/s/Hz)"], ["Correlation", "MI at 0 dB"]
    )
    for kappa in KAPPAS:
        left.plot(DISTANCES, abs(service.rho(BEAM, spectrum(kappa=kappa), DISTANCES)), label=f"κ = {kappa}")
        right.plot(PORTS, service.bits([link(ports, kappa=kappa) for ports in PORTS]), ".-", label=f"κ = {kappa}")
    return figure
