"""Draw a running service's scenarios on top of 3GPP's calibration curves: calibration.py FOLDER [--quick]."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mimocorr import Client, ResultWarning

# The scenario, the carrier in GHz, the downtilt, and the transmit power and the noise in dBm.
CASES = {
    "uma_6ghz": ("uma", 6, 12, 49, -91.99),
    "umi_30ghz": ("umi", 30, 12, 35, -85.0),
    "indoor_6ghz": ("indoor_open", 6, 20, 24, -91.99),
}
DROPS, USERS = (1, 100) if "--quick" in sys.argv else (8, 500)

reference = json.loads(Path(__file__).with_name("calibration_curves.json").read_text())
client, shares = Client(), np.arange(1, 100)
warnings.simplefilter("ignore", ResultWarning)
figure = Figure(figsize=(9, 3.8), layout="constrained")
panels = figure.subplots(1, 2, sharey=True)

for name, (kind, carrier, downtilt, power, noise) in CASES.items():
    column = {"type": "tr38901", "subarray_elements": 10, "downtilt_deg": downtilt}
    users = [
        user
        for seed in range(DROPS)
        for user in client.scenario(
            scenario={"type": kind, "small_scale": False, "seed": seed},
            array={"type": "ula", "elements": 1, "pattern": column},
            drop={"users": USERS, "seed": seed},
            carrier_ghz=carrier,
            tx_power_dbm=power,
            noise_dbm=noise,
        ).users
    ]
    ours = {
        "coupling_gain_db": [user.links[0].gain_db for user in users],
        "geometry_sir_db": [user.sir_db for user in users],
    }
    for axes, (curve, values) in zip(panels, ours.items(), strict=True):
        (line,) = axes.plot(np.percentile(values, shares), shares, label=f"{kind}, {carrier} GHz")
        axes.plot(
            reference["curves"][name][curve], reference["percentiles"], "o", color=line.get_color(), fillstyle="none"
        )

panels[1].plot([], "ko", fillstyle="none", label="3GPP")
panels[0].set(xlabel="coupling gain (dB)", ylabel="users below (%)", ylim=(0, 100))
panels[1].set(xlabel="geometry without noise (dB)")
panels[1].legend()
figure.savefig(Path(sys.argv[1], "calibration.png"), dpi=90)
