"""Correlation in time and frequency. Delays are in seconds, and frequencies in hertz."""
