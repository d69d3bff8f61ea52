"""The second moments of drawn channels, against those that /v1/link gives at a lag."""

import numpy as np

from harness.calls import call, to_complex


def exact_moments(link, frequency_khz, time_us):
    """Return E[vec H(f + Δf, t + Δt) vec H(f, t)ᴴ], with the mean counted in."""
    still, moved = (
        call("link", link),
        call("link", {**link, "lag": {"frequency_khz": frequency_khz, "time_us": time_us}}),
    )
    return to_complex(moved["covariance"]) + np.outer(to_complex(moved["mean"]).T, to_complex(still["mean"]).T.conj())


def largest_gap(later, earlier, exact):
    """Return the largest error of the sample moments in standard errors. The stacks are (draws, MS ports, BS ports)."""
    later, earlier = (each.mT.reshape(len(each), -1) for each in (later, earlier))
    products = later[:, :, None] * earlier[:, None].conj()
    return (np.abs(products.mean(axis=0) - exact) / (products.std(axis=0) / np.sqrt(len(products)) + 1e-9)).max()
