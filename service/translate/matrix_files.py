"""This module puts correlation matrices into a file, either as they are or as their factors."""

from api_schemas.correlation import Factor
from core.correlation.factorisation import Factoriser
from core.correlation.stack import Stack
from core.numerics.low_rank import factor_work
from core.work import Work
from service.admission.jobs import Context
from service.http.files import ResultFile

_DOUBLES_PER_ENTRY = 4
"""While a chunk of matrices is formed and stored, each entry takes this many doubles."""


def rank_of(factor: Factor, ports: int) -> int:
    """Return the number of columns of a factor, which is at most the number of `ports`."""
    return min(factor.rank or ports, ports)


def matrix_variable_work(file: ResultFile, count: int, ports: int, factor: Factor | None) -> Work:
    """Return the work of a `MatrixVariable` that has `count` matrices."""
    forming = Work(peak_memory=_DOUBLES_PER_ENTRY * ports**2)
    if factor is None:
        return file.work(count * ports**2) + forming
    return file.work(count * ports * rank_of(factor, ports)) + factor_work(ports).repeated(count) + forming


class MatrixVariable:
    """The array R of a file or, with a `factor`, the array F in its place. It is filled stack by stack.

    The `suffix` ends its name, such as "_BS". Its shape is (*leading_shape, ports, ports or rank). A warning
    calls the matrices by their `description`, if they have one.
    """

    def __init__(
        self,
        file: ResultFile,
        suffix: str,
        leading_shape: tuple[int, ...],
        ports: int,
        factor: Factor | None,
        description: str = "",
    ) -> None:
        self._factoriser = None if factor is None else Factoriser(rank_of(factor, ports), description or f"R{suffix}")
        letter, columns = ("R", ports) if self._factoriser is None else ("F", self._factoriser.rank)
        self._target = file.new_stack(letter + suffix, (*leading_shape, ports, columns))

    def extend(self, stack: Stack, context: Context) -> None:
        """Store the matrices of the next `stack`. After the last one, any warnings about the factors are added."""
        if self._factoriser is None:
            for rows in stack.row_chunks():
                self._target.extend(stack.matrices(rows))
            return
        for factors in self._factoriser.factors(stack):
            self._target.extend(factors.values)
        if self._target.is_full:
            context.add_warnings(self._factoriser.warnings)
