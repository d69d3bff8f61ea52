"""The requests and results of the API, in degrees and dB.

This package is internal. The OpenAPI document is its published form.
"""
