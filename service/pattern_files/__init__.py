"""This package reads an antenna's pattern from the bytes of a file."""
