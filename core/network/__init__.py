"""Many sectors at once: estimates from shared pilots, beams, and the interference between cells."""
