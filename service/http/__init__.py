"""This package parses requests, encodes answers and refusals, and keeps the log and the metrics."""
