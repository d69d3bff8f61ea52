"""The one place where schemas, in degrees and dB, become core objects, in radians and linear power."""
