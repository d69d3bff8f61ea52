"""The scenarios of 3GPP TR 38.901: each link of a drop as clusters of rays, without their random phases."""
