"""Counts of work. They hold no time: the service prices them, to refuse or to queue work before it starts."""

from collections.abc import Callable, Sequence
from operator import add
from typing import NamedTuple, Self


class Work(NamedTuple):
    """Rough counts, good to a factor of two or three."""

    steps: float = 0.0
    """Steps in Python, each a handful of NumPy calls on short arrays."""
    entries: float = 0.0
    """Array entries that pass through one arithmetic operation."""
    functions: float = 0.0
    """Values of exp, sine, a special function or a random generator."""
    flops: float = 0.0
    """Real operations in matrix products."""
    solver_flops: float = 0.0
    """Real operations in factorisations, inverses and eigenvalue problems."""
    json_numbers: float = 0.0
    json_objects: float = 0.0
    file_entries: float = 0.0
    """Complex numbers written to a binary file."""
    peak_memory: float = 0.0
    """Doubles that are in memory at once."""

    @property
    def operations(self) -> float:
        """Everything in passes over one array entry, roughly: enough to choose between two methods."""
        return 1e4 * self.steps + self.entries + 10 * self.functions + self.flops / 40 + self.solver_flops / 10

    def __add__(self, other: "Work") -> Self:  # type: ignore[override]
        return tuple.__new__(type(self), map(add, self, other))

    def repeated(self, times: float) -> Self:
        """One after the other, so the same memory is used again."""
        return tuple.__new__(type(self), [count * times for count in self[:-1]] + [self.peak_memory])


NO_WORK = Work()


def one_at_a_time(parts: Sequence[Work]) -> Work:
    """The sum of parts that each let go of their memory before the next."""
    return sum(parts, NO_WORK)._replace(peak_memory=max(part.peak_memory for part in parts))


def sampled_work(rows: int, of_row: Callable[[int], Work], most_counted: int = 8) -> Work:
    """Return the work of rows that are done one at a time. Only an even sample is counted, to keep planning quick."""
    works = [of_row(row) for row in range(0, rows, rows // most_counted + 1)]
    return one_at_a_time(works).repeated(rows / len(works))
