"""The scenarios of 3GPP TR 38.901, which give each link its clusters of rays, without their random phases."""
