"""Correlation against spacing, with simulation on top: the BS, the MS, 2D against 3D, and uniform azimuth."""

import numpy as np
from matplotlib.figure import Figure
from paper import BEAM, ISOTROPIC, Service, panels, spectrum

BS, MS = spectrum(120, spread_deg=7), spectrum(120, spread_deg=10)
FLAT = spectrum(120, spread_deg=None)
UNIFORM = {**BS, "azimuth": {"type": "uniform"}}
SECTOR = {**BEAM, "horizontal_beamwidth_deg": 70}
PARTS = {"real": np.real, "imaginary": np.imag, "magnitude": np.abs}
CURVES = {
    "Base station": [(name, BEAM, BS, part) for name, part in PARTS.items()],
    "Mobile station": [(name, ISOTROPIC, MS, part) for name, part in PARTS.items()],
    "2D against 3D, magnitude": [("3D", BEAM, BS, np.abs), ("2D", ISOTROPIC, FLAT, np.abs)],
    "Uniform azimuth, both cuts": [(name, SECTOR, UNIFORM, PARTS[name]) for name in ("real", "imaginary")],
}
DISTANCES, SIMULATED_PORTS, SIMULATED_SPACING = np.linspace(0, 4, 201), 21, 0.2


def draw(service: Service) -> Figure:
    figure, axes = panels(["spacing (wavelengths)"] * 4, ["ρ (lines: exact; dots: simulated)"] * 4, list(CURVES))
    for each, curves in zip(axes, CURVES.values(), strict=True):
        for name, pattern, seen, part in curves:
            (line,) = each.plot(DISTANCES, part(service.rho(pattern, seen, DISTANCES)), label=name)
            simulated = service.simulated_rho(pattern, seen, SIMULATED_PORTS, SIMULATED_SPACING)
            each.plot(SIMULATED_SPACING * np.arange(SIMULATED_PORTS), part(simulated), ".", color=line.get_color())
    return figure
