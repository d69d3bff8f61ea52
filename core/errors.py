"""These errors are raised for input that has no trustworthy answer. Each message gives the cause and a hint."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(Exception):
    """The input is well formed, but no number can be given for it. `field` names the input that is at fault."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class BeyondPrecision(InputError):
    """Double precision cannot hold the answer, or a solver did not converge."""


@contextmanager
def errors_at(field: str) -> Iterator[None]:
    """Name `field` as the input at fault, in any `InputError` from the block that names none."""
    try:
        yield
    except InputError as error:
        error.field = error.field or field
        raise
