"""This module spreads seeded trials over the cores. It serves the sections that measure errors, and no times."""

import multiprocessing
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

import scipy.linalg  # noqa: F401 (this loads the BLAS of NumPy and of SciPy, so that the limit finds both)
from threadpoolctl import threadpool_limits

from service.cores import usable_cores

T = TypeVar("T")


def _use_one_blas_thread() -> None:
    threadpool_limits(1)


def on_every_core(trial: Callable[[int], T], seeds: Iterable[int]) -> list[T]:
    """Return the result of the `trial` for each of the `seeds`, in order. Each core runs a process of its own."""
    with ProcessPoolExecutor(usable_cores(), multiprocessing.get_context("spawn"), _use_one_blas_thread) as pool:
        return list(pool.map(trial, seeds))
