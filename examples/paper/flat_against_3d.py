"""The mutual information of the 2D model against that of the 3D one."""

from matplotlib.figure import Figure
from paper import BEAM, ISOTROPIC, PORTS, Service, end, link, panels, spectrum

FLAT = spectrum(spread_deg=None)
PATTERNS = {"2D": ISOTROPIC, "2D with the vertical cut left in": BEAM}


def draw(service: Service) -> Figure:
    figure, (axes,) = panels(["ports at each end"], ["MI (bit/s/Hz)"], ["MI at 0 dB"])
    for (name, pattern), style in zip(PATTERNS.items(), ("o-", "x:"), strict=True):
        links = [{"bs": end(ports, pattern, FLAT), "ms": end(ports, ISOTROPIC, FLAT)} for ports in PORTS]
        axes.plot(PORTS, service.bits(links), style, label=name)
    axes.plot(PORTS, service.bits([link(ports) for ports in PORTS]), ".-", label="3D")
    return figure
