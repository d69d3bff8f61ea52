# %% [markdown]
# # From a vendor's file to a network's best downtilt
# Install the Python client and matplotlib, start the service, and run `python tutorial.py [FILE]`. It saves four plots
# in the current folder. An editor that knows `# %%` cells opens this file as a notebook.

# %%
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from mimocorr import Client

client = Client()


def finish(name: str, x_label: str, y_label: str) -> None:
    plt.gca().set(xlabel=x_label, ylabel=y_label)
    plt.savefig(f"{name}.png")
    plt.close()


# %% [markdown]
# ## 1. The vendor's file
# Any known format will do. With no file named, we write a Planet/MSI file of our own: 65° by 10°, with 16 dBi.

# %%
angles = np.arange(-180, 180, 2)
cuts = [np.minimum(12 * (angles / width) ** 2, 25) for width in (65, 10)]
rows = ["".join(f"{angle % 360} {loss:.2f}\n" for angle, loss in zip(angles, cut, strict=True)) for cut in cuts]
own_file = f"GAIN 16 dBi\nHORIZONTAL 180\n{rows[0]}VERTICAL 180\n{rows[1]}".encode()
named = [] if "ipykernel" in sys.modules else [Path(name) for name in sys.argv[1:2]]  # a notebook's are its kernel's
if named and not named[0].is_file():
    sys.exit(f"there is no file {named[0]}; name a pattern file, or none for a made-up antenna")

antenna = client.read_pattern(named[0] if named else own_file)
print(f"{antenna.format}: {antenna.peak.gain_dbi:.1f} dBi at a zenith of {antenna.peak.zenith_deg:g}°")

array = {"type": "ula", "elements": 16, "pattern": antenna.pattern, "orientation": {"downtilt_deg": 6}}
spread = {"azimuth": {"type": "laplacian", "spread_deg": 15}, "zenith": {"type": "laplacian", "spread_deg": 3}}
sphere = client.profiles(array=array, spectrum=spread, sphere=True).sphere_dbi
plt.colorbar(plt.imshow(sphere, extent=(-180, 180, 180, 0), vmin=sphere.max() - 40), label="gain (dBi)")
finish("1_pattern", "azimuth (°)", "zenith (°)")

# %% [markdown]
# ## 2. The correlation matrix R
# A user 30° to the left and 6° below the horizon. The diagonal of R is the mean gain towards that user.

# %%
user = {"azimuth": {**spread["azimuth"], "mean_deg": 30}, "zenith": {**spread["zenith"], "mean_deg": 96}}
found = client.correlation(bs={"array": array, "spectrum": user}).bs
print(f"mean gain {10 * np.log10(found.mean_power):.1f} dBi, with an error in R of at most {found.error_estimate:.0e}")
plt.colorbar(plt.imshow(np.abs(found.matrix)), label="abs(R)")
finish("2_matrix", "port", "port")

# %% [markdown]
# ## 3. The rate of a link
# The same array with two slants, to a handset of four ports, through the joint CDL-C model. The formula gives the
# lines. The simulation gives the dots, which are the ones to trust where the client warns of a bias.

# %%
snr_db = np.arange(-20, 11, 5)
points = client.mutual_information(
    bs_array={**array, "polarization": {"slants_deg": [45, -45]}},
    ms_array={"type": "ula", "elements": 2, "polarization": {"slants_deg": [0, 90]}},
    link={"cdl": {"model": "C", "departure": {"azimuth_mean_deg": 30, "zenith_mean_deg": 96}}},
    snr_db=snr_db,
    outage_probabilities=[0.01],
    monte_carlo={"realizations": 2000},
).points
plt.plot(snr_db, [(point.mean_bits, point.outage_bits[0]) for point in points], label=["mean", "1% outage"])
plt.plot(snr_db, [(point.monte_carlo.mean_bits, point.monte_carlo.outage_bits[0]) for point in points], "k.")
plt.legend()
finish("3_link", "SNR (dB)", "bit/s/Hz")

# %% [markdown]
# ## 4. The best downtilt
# One site with three sectors, first alone and then inside a ring of six more. The tilt is mechanical, since a file
# has nothing to steer. Each downtilt is a request of its own, which keeps any sweep within the service's limits.

# %%
downtilts, best = np.arange(0, 16, 3), []
for rings, label in ((0, "one site"), (1, "seven sites")):
    layout = {"rings": rings, "site_distance_m": 500, "wrap_around": rings > 0}
    study = {"array": array, "spectrum": spread, "hexagonal": layout, "drop": {"users": 9 * (1 + 6 * rings)}}
    sweep = [client.network(**study, tilt="mechanical", downtilts_deg=[each]).sweep[0] for each in downtilts]
    rates = [point.mean_rate_bits for point in sweep]
    best.append(downtilts[np.argmax(rates)])
    plt.plot(downtilts, rates, ".-", label=label)
plt.legend()
finish("4_downtilt", "mechanical downtilt (°)", "mean rate (bit/s/Hz)")
print(f"best downtilt: {best[0]}° alone, {best[1]}° among neighbours")
