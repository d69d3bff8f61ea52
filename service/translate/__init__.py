"""This package translates requests, in degrees and dB, to objects of `core`, in radians and linear power.

It also turns their results into JSON. Most functions take the same three arguments. `block` is a validated part of the
request. `field` is its dotted path, which refusals and warnings name. `context` holds the limits, and collects the
warnings.
"""
