"""The multi-user system model: association, channel estimation, beamforming and the effective gains."""
