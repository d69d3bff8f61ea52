"""This module counts work.

The counts hold no time: the service prices them, to refuse or queue work before it starts.
"""

from collections.abc import Callable, Sequence
from operator import add
from typing import NamedTuple, Self


class Work(NamedTuple):
    """The rough counts of a computation, good to a factor of two or three."""

    steps: float = 0.0
    """The number of steps in Python, each a handful of NumPy calls on short arrays."""
    entries: float = 0.0
    """The number of array entries that go through one arithmetic operation."""
    functions: float = 0.0
    """The number of values of exp, sine, a special function or a random generator."""
    flops: float = 0.0
    """The number of real operations in matrix products."""
    solver_flops: float = 0.0
    """The number of real operations in factorisations, inverses and eigenvalue problems."""
    json_numbers: float = 0.0
    json_objects: float = 0.0
    file_entries: float = 0.0
    """The number of complex numbers written to a binary file."""
    peak_memory: float = 0.0
    """The number of doubles that are in memory at once."""

    @property
    def operations(self) -> float:
        """The operation count, in units of one operation on one array entry. It serves to choose between methods."""
        return 1e4 * self.steps + self.entries + 10 * self.functions + self.flops / 40 + self.solver_flops / 10

    def __add__(self, other: "Work") -> Self:  # type: ignore[override]
        return tuple.__new__(type(self), map(add, self, other))

    def repeated(self, times: float) -> Self:
        """Return the work of doing this this many `times` in turn, which uses the same memory again."""
        return tuple.__new__(type(self), [count * times for count in self[:-1]] + [self.peak_memory])


NO_WORK = Work()


def one_at_a_time(works: Sequence[Work]) -> Work:
    """Return the total of some `works`, each of which releases its memory before the next begins."""
    return sum(works, NO_WORK)._replace(peak_memory=max(work.peak_memory for work in works))


def sampled_work(rows: int, of_row: Callable[[int], Work], max_counted: int = 8) -> Work:
    """Return the work of rows that are done one at a time. Only an even sample is counted, to keep planning quick.

    Args:
        rows: The number of rows.
        of_row: The function that gives the work of the row with an index.
        max_counted: The size of the largest sample.
    """
    works = [of_row(row) for row in range(0, rows, rows // max_counted + 1)]
    return one_at_a_time(works).repeated(rows / len(works))
