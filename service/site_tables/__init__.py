"""This package reads a network's site table: a csv with one row for each sector."""
