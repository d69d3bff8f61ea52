"""This package reads Planet/MSI antenna pattern files."""
