"""Write a made-up network in the current folder: its site table sites.csv, and its antenna files in antennas/."""

import csv
from pathlib import Path

import numpy as np

ANTENNAS = {
    "P65-02T": (17.5, 65, 7, 2),
    "P65-06T": (17.5, 65, 7, 6),
    "P90-04T": (15.0, 90, 10, 4),
}
"""Each antenna's gain in dBi, and its horizontal beamwidth, vertical beamwidth and electrical downtilt in degrees."""

SITES = {
    "Market": (0, 0, 24),
    "Station": (330, 90, 21),
    "Harbour": (-310, -170, 18),
    "School": (40, 420, 27),
    "Tower": (-480, 330, 52),
    "Mill": (290, -430, 24),
    "Stadium": (760, -120, 36),
    "Hospital": (620, 560, 42),
    "Bridge": (-240, -720, 30),
    "Farm": (-880, -210, 33),
}
"""Each site's metres east and north of the town's centre, and the height of its antennas."""

CENTRE_DEG = 47.0, 8.0
METRES_PER_DEGREE = 111_170, 76_060
"""A degree of latitude and one of longitude have about these lengths at the centre."""


def write_antenna(path: Path, gain_dbi: float, horizontal_deg: float, vertical_deg: float, downtilt_deg: float) -> None:
    """Write a Planet/MSI file. Its vertical angle counts downwards from the horizon."""
    angles = np.arange(360)
    offsets = (angles + 180) % 360 - 180
    horizontal = np.minimum(12 * (offsets / horizontal_deg) ** 2, 28)
    lobes = -10 * np.log10(np.sinc(0.886 * (offsets - downtilt_deg) / vertical_deg) ** 2 + 0.003)
    vertical = np.where(abs(offsets) <= 90, lobes - lobes.min(), 28)
    lines = [f"NAME {path.stem}", "FREQUENCY 2100", f"GAIN {gain_dbi} dBi"]
    for title, cut in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        lines += [f"{title} 360", *(f"{angle} {loss:.2f}" for angle, loss in zip(angles, cut, strict=True))]
    path.write_text("\n".join(lines) + "\n")


def write_files(folder: Path) -> None:
    (folder / "antennas").mkdir(exist_ok=True)
    for name, figures in ANTENNAS.items():
        write_antenna(folder / "antennas" / f"{name}.msi", *figures)
    rng = np.random.default_rng(1)
    with (folder / "sites.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(
            ["Cell", "Latitude", "Longitude", "Azimuth", "Height (m)", "Mechanical tilt", "Power (W)", "Antenna"]
        )
        for site, (east, north, height) in SITES.items():
            latitude, longitude = np.round(np.add(CENTRE_DEG, np.divide((north, east), METRES_PER_DEGREE)), 6)
            first_azimuth = rng.integers(120)
            for sector in range(3):
                azimuth, antenna = first_azimuth + 120 * sector, rng.choice(list(ANTENNAS))
                table.writerow([f"{site} {sector + 1}", latitude, longitude, azimuth, height, 2, 40, antenna])


if __name__ == "__main__":
    write_files(Path())
