"""A caller's own correlation matrices."""

import numpy as np

from api_schemas.quantities import Matrix
from core.rates.eigen import Eigen, decompose_given
from service.jobs import Context
from service.problems import Refusal, blaming


def ports_of(block: Matrix, field: str, context: Context) -> int:
    """The size of a matrix that is square and within the limit."""
    rows, columns = len(block.real), len(block.real[0])
    if rows != columns:
        raise Refusal(field, f"is {rows} by {columns}; send a square matrix, as a list of rows")
    context.require(field, rows, "ports", "max_ports", "send a smaller matrix")
    return rows


def note_repair(eigen: Eigen, field: str, context: Context) -> Eigen:
    if eigen.repair:
        context.warn(
            "matrix_repaired",
            f"{field} was moved by {eigen.repair:.2g} to make it Hermitian and positive semidefinite; "
            "eigenvalues of that size are not to be trusted, which matters at high SNR",
        )
    return eigen


def eigen_of(block: Matrix, field: str, context: Context, with_vectors: bool = True) -> Eigen:
    matrix = np.zeros((len(block.real),) * 2, complex)
    for part, rows in ((matrix.real, block.real), (matrix.imag, block.imag or [])):
        for index, row in enumerate(rows):  # row by row, so that other threads get their turn
            part[index] = row
    with blaming(field):
        return note_repair(decompose_given(matrix, with_vectors), field, context)
