"""Inputs for which there is no trustworthy answer. Each message gives the cause and the cure."""

from collections.abc import Iterator
from contextlib import contextmanager


class Unanswerable(Exception):
    """The input is well formed, but no number can be given for it. `subject` names the input that is at fault."""

    def __init__(self, message: str, subject: str = "") -> None:
        super().__init__(message)
        self.subject = subject


class BeyondPrecision(Unanswerable):
    """Double precision cannot hold the answer, or a solver did not converge."""


@contextmanager
def blaming(subject: str) -> Iterator[None]:
    """Name the input at fault, for refusals inside the block that name none."""
    try:
        yield
    except Unanswerable as error:
        error.subject = error.subject or subject
        raise
