"""This package has one small reader for each format, with a function that detects the format from the content."""
