"""Go from a site table to a map, to each sector's downtilt, and to the rates: real_network.py FOLDER [--quick].

It writes a made-up table and its antenna files into FOLDER, and then the map coverage.png and the table tilts.csv.
"""

import csv
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from site_files import write_files

from mimocorr import Client, ResultWarning

if len(sys.argv) < 2:
    sys.exit(__doc__)
FOLDER = Path(sys.argv[1])
QUICK = "--quick" in sys.argv
DISC = {"radius_m": 1000}
DOWNTILTS_DEG = [2, 8] if QUICK else [0, 2, 4, 6, 8, 10, 12]
SMOOTH = {"type": "uma", "small_scale": False, "line_of_sight": "never", "shadowing": False}


def draw_map(axes: Axes, title: str, coverage: Any) -> Any:
    """Draw the geometry on the grid, with an arrow and its mechanical downtilt for each sector."""
    shape = coverage.grid_rows, coverage.grid_columns
    x, y, geometry_db = (np.reshape(coverage[name], shape) for name in ("x_m", "y_m", "geometry_db"))
    mesh = axes.pcolormesh(x, y, geometry_db, vmin=-5, vmax=20, cmap="Spectral")
    for sector in coverage.sectors:
        arrow = np.exp(1j * np.radians(sector.bearing_deg))
        axes.arrow(sector.x_m, sector.y_m, 70 * arrow.real, 70 * arrow.imag, width=6, color="black")
        label = sector.x_m + 125 * arrow.real, sector.y_m + 125 * arrow.imag, f"{sector.mechanical_downtilt_deg:g}°"
        axes.text(*label, ha="center", va="center", size=8)
    axes.set(title=title, xlabel="east (m)", ylabel="north (m)", aspect="equal")
    return mesh


def as_text(name: str) -> str:
    """Return a name that a spreadsheet will not run as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


# These are expected here: some points lie at a mast, and a drop loads its sectors unevenly.
for code in ("outside_model_range", "silent_sectors", "sector_overloaded"):
    warnings.filterwarnings("ignore", code, ResultWarning)

FOLDER.mkdir(exist_ok=True)
write_files(FOLDER)
client = Client()
network = client.read_network(FOLDER / "sites.csv", FOLDER / "antennas", array={"type": "ula", "elements": 16})
common: dict[str, Any] = {"arrays": network.arrays, "carrier_ghz": 2.1, "tilt": "mechanical"}

# A sector with a mechanical downtilt of its own would keep it, so the search gets the sectors without theirs.
free = [{**sector, "mechanical_downtilt_deg": None} for sector in network.sectors]
search = client.coverage(
    sectors=free,
    scenario={"type": "uma"},
    drop={"users": 600 if QUICK else 6000, **DISC},
    optimize={"downtilts_deg": DOWNTILTS_DEG},
    **common,
)
found = search.optimization
print(f"the fair rate gains {found.gain - 1:.1%} over a common {found.common_downtilt_deg:g}°", end=", ")
print(f"and {found.checked_gain - 1:.1%} on other points")

with (FOLDER / "tilts.csv").open("w", newline="", encoding="utf-8-sig") as file:
    table = csv.writer(file)
    table.writerow(["Cell", "Mechanical tilt"])
    table.writerows((as_text(sector.name or ""), sector.mechanical_downtilt_deg) for sector in search.sectors)

figure = Figure(figsize=(11, 4.3), layout="constrained")
before_and_after = {"as in the table": network.sectors, "a downtilt for each sector": search.sectors}
for axes, (title, sectors) in zip(figure.subplots(1, 2), before_and_after.items(), strict=True):
    grid = {"step_m": 60 if QUICK else 10, "margin_m": 250}
    mesh = draw_map(axes, title, client.coverage(sectors=sectors, scenario=SMOOTH, grid=grid, **common))
figure.colorbar(mesh, ax=figure.axes, label="geometry (dB)")
figure.savefig(FOLDER / "coverage.png", dpi=90)

# A study derives new seeds, so its users and links are not those of the search. All three choices get the same drops.
one_for_all = [{**sector, "mechanical_downtilt_deg": found.common_downtilt_deg} for sector in free]
drops: dict[str, Any] = {"drops": 2 if QUICK else 20, "drop": {"users": 150, **DISC}, "scenario": {"type": "uma"}}
means_by_drop = []
for title, sectors in {**before_and_after, "the best common downtilt": one_for_all}.items():
    (point,) = client.study(sectors=sectors, simulate={}, **drops, **common).sweep
    means_by_drop.append(point.rates_bits.mean(axis=1))
    changes = means_by_drop[-1] - means_by_drop[0]  # the drops are the same, so most of their noise cancels
    print(f"{title}: mean {point.mean_rate_bits:.2f}, edge {point.edge_rate_bits:.2f} bit/s/Hz", end="; ")
    print(f"change {changes.mean():+.2f} ± {changes.std(ddof=1) / np.sqrt(len(changes)):.2f}")
