"""Write the made-up antenna files that the manual's examples read, in the current folder.

port1.txt and port2.txt are CST text exports of two short dipoles. antenna.msi is a sector antenna in the Planet format.
dipoles.ts holds the S-parameters of two half-wave dipoles.
"""

from pathlib import Path

import numpy as np

CST_HEADER = (
    "Theta [deg.]  Phi   [deg.]  Abs(Grlz)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  "
    "Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n" + "-" * 150
)


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, 1e-20))


def write_dipole(name: str, y: float) -> None:
    """Along z, and `y` wavelengths from the origin, to which its phase is referred. It radiates 80% of its power."""
    theta, phi = (each.ravel() for each in np.meshgrid(np.arange(0, 181, 5), np.arange(0, 360, 5)))
    sine, zeros = np.sin(np.radians(theta)), np.zeros(len(theta))
    gain, phase = decibels(0.8 * 1.5 * sine**2), 360 * y * sine * np.sin(np.radians(phi)) % 360
    rows = np.column_stack([theta, phi, gain, gain, phase, decibels(zeros), zeros, zeros + 40])
    np.savetxt(name, rows, "%16.6f", header=CST_HEADER, comments="")


def write_sector(name: str) -> None:
    """65° by 10°, with 15 dBi."""
    lines = ["NAME Example", "FREQUENCY 1800", "GAIN 15 dBi"]
    for cut, width in (("HORIZONTAL", 65), ("VERTICAL", 10)):
        losses = (min(12 * (min(angle, 360 - angle) / width) ** 2, 25) for angle in range(360))
        lines += [f"{cut} 360", *(f"{angle} {loss:.2f}" for angle, loss in enumerate(losses))]
    Path(name).write_text("\n".join(lines) + "\n")


def write_touchstone(name: str) -> None:
    """Write S of two half-wave dipoles that are 0.2 wavelengths apart, with a different reference at each port."""
    own, mutual, references = 73.079 + 42.515j, 51.361 - 19.159j, np.array([50, 75])
    normalized = np.array([[own, mutual], [mutual, own]]) / np.sqrt(np.outer(references, references))
    s = (normalized - np.eye(2)) @ np.linalg.inv(normalized + np.eye(2))
    lines = ["[Version] 2.0", "# GHz S RI R 50", "[Number of Ports] 2", "[Two-Port Data Order] 12_21"]
    lines += ["[Number of Frequencies] 1", "[Reference] 50 75", "[Network Data]"]
    lines += ["3.5 " + " ".join(f"{entry.real:.8f} {entry.imag:.8f}" for entry in s.ravel()), "[End]"]
    Path(name).write_text("\n".join(lines) + "\n")


write_dipole("port1.txt", -0.125)
write_dipole("port2.txt", 0.125)
write_sector("antenna.msi")
write_touchstone("dipoles.ts")
