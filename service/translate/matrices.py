"""This module translates the matrices that a caller sends."""

import numpy as np

from api_schemas.quantities import Matrix
from core.chunks import checkpoint
from core.numerics.arrays import Complexes
from core.numerics.eigen import GivenMatrix
from service.admission.jobs import Context
from service.http.problems import Refusal


def complex_of(block: Matrix) -> Complexes:
    matrix = np.zeros((len(block.real), len(block.real[0])), complex)
    for part, rows in ((matrix.real, block.real), (matrix.imag, block.imag or [])):
        for index, row in enumerate(rows):  # row by row, so that other threads get their turn
            part[index] = row
    return matrix


def matrix_of(block: Matrix, field: str, context: Context) -> GivenMatrix:
    """Return a caller's correlation matrix, or refuse it if it is not square or is past the limit on ports."""
    checkpoint()
    rows, columns = len(block.real), len(block.real[0])
    if rows != columns:
        raise Refusal(field, f"is {rows} by {columns}; send a square matrix, as a list of rows")
    context.require(field, rows, "ports", "max_ports", "send a smaller matrix")
    return GivenMatrix(complex_of(block), field)
