"""The wire contract, in degrees and dB. Internal: the OpenAPI document is its published form."""
