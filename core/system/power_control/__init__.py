"""Power control: a fixed fractional rule, and two optimisers of the hardening SINRs."""
