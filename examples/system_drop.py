"""One drop of a system-level simulation: 19 sites of 3 sectors with wrap-around, and 10 users a sector on average.

Each user is served by its strongest sector. Every other sector interferes through its own beams and shared pilots.
"""

import numpy as np

from mimocorr import Client

PATTERN = {"type": "tr38901", "subarray_elements": 3, "downtilt_deg": 10}

network = Client().network(
    array={"type": "upa", "rows": 4, "columns": 8, "vertical_spacing_wavelengths": 1.5, "pattern": PATTERN},
    spectrum={"azimuth": {"type": "laplacian", "spread_deg": 15}, "zenith": {"type": "laplacian", "spread_deg": 3}},
    hexagonal={"rings": 2, "site_distance_m": 500},
    drop={"users": 570, "seed": 1},
    path_loss="tr38901_uma",
    shadow_fading_db=0,
    shadowing_std_db=6,
    pilot_gain_db=-10,
)
low, median, high = np.percentile(network.sweep[0].rates_bits, [5, 50, 95])
size = f"{len(network.sectors)} sectors, {len(network.users)} users"
print(f"{size}; bit/s/Hz at 5%, 50%, 95%: {low:.2f} {median:.2f} {high:.2f}")
