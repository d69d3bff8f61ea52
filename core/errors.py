"""Inputs for which there is no trustworthy answer. Each message gives the cause and the cure."""


class Unanswerable(Exception):
    """The input is well formed, but no number can be given for it."""


class BeyondPrecision(Unanswerable):
    """Double precision cannot hold the answer, or a solver did not converge."""
