"""The mean rate of 40 users under RZF against the downtilt."""

from matplotlib.figure import Figure
from paper import BEAM, Service, panels, spectrum

ARRAY = {"type": "ula", "elements": 60, "pattern": {**BEAM, "gain_dbi": 17}}
DROP = {"users": 40, "min_radius_m": 100, "max_radius_m": 250}
DOWNTILTS_DEG, REALIZATIONS = list(range(16)), 200


def draw(service: Service) -> Figure:
    study = {"array": ARRAY, "spectrum": spectrum(), "drop": DROP, "downtilts_deg": DOWNTILTS_DEG}
    cell = service.client.cell(**study, monte_carlo={"realizations": REALIZATIONS})
    best = cell.best_downtilt_deg
    figure, (axes,) = panels(["downtilt (°)"], ["mean rate (bit/s/Hz)"], ["60 ports, 40 users at 100-250 m"])
    axes.plot(DOWNTILTS_DEG, [point.mean_rate_bits for point in cell.sweep], label="deterministic equivalent")
    axes.plot(DOWNTILTS_DEG, [point.monte_carlo.rate_bits for point in cell.sweep], "o", label="simulated")
    axes.axvline(best, color="grey", linestyle=":", label=f"best: {best:g}°, a zenith of {90 + best:g}°")
    return figure
