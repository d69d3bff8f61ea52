"""This module turns plain Python loops into kernels.

Nothing imports Numba until a kernel is first called, so a small request never pays for it. The machine code then comes
from the cache on disk, or else from the compiler. That happens on a thread of its own, and the caller waits at its
checkpoints. So the wait can be cancelled, and it does not count as the caller's work.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, Generic, NamedTuple, ParamSpec, TypeVar, get_type_hints

import numpy as np

from core.chunks import checkpoint
from core.kernels.cache_folder import cache_folder
from core.numerics.arrays import Floats, Integers

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class _Type(NamedTuple):
    """The type of an argument. A plain number has no axes."""

    dtype: type
    axes: int


# A kernel's arguments have these types, or are plain numbers. Each kernel is compiled for one set of types alone.
Vector = Annotated[Floats, _Type(np.float64, 1)]
Matrix = Annotated[Floats, _Type(np.float64, 2)]
Cube = Annotated[Floats, _Type(np.float64, 3)]
IndexMatrix = Annotated[Integers, _Type(np.int32, 2)]

_WAIT_SECONDS = 0.05
"""A caller that waits for the compiler passes a checkpoint this often."""

_compiler_thread = ThreadPoolExecutor(1, "compiler")
_subroutines: list[tuple[Callable[..., Any], set[str]]] = []
_lock = threading.Lock()

# The processor may fuse a product with a sum. A loop that sums may also reorder its terms, to use vector instructions.
_IN_ORDER = {"contract"}
_IN_ANY_ORDER = {"contract", "reassoc"}


def subroutine(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let kernels call a `function`. Its arithmetic is done in the order in which it is written."""
    _subroutines.append((function, _IN_ORDER))
    return function


def summing_subroutine(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let kernels call a `function` whose sums may be reordered. The order is then the same in every call."""
    _subroutines.append((function, _IN_ANY_ORDER))
    return function


def _compiled(function: Callable[..., Any], types: list[_Type]) -> Callable[..., Any]:
    """Return the machine code of a `function`, which releases the interpreter's lock while it runs."""
    import numba

    while _subroutines:
        callee, arithmetic = _subroutines.pop()
        numba.extending.register_jitable(fastmath=arithmetic, error_model="numpy", forceinline=True)(callee)
    signature = tuple(
        numba.types.Array(numba.from_dtype(np.dtype(dtype)), axes, "C", readonly=True)
        if axes
        else numba.from_dtype(np.dtype(dtype))
        for dtype, axes in types
    )
    njit = partial(numba.njit, [signature], nogil=True, fastmath=_IN_ORDER, error_model="numpy")
    if (folder := cache_folder()) is not None:
        numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
        with suppress(Exception):  # a damaged file can raise anything
            return njit(cache=True)(function)
        with suppress(Exception):  # and a full disk must not cost the answer
            for path in folder.glob(f"*/*.{function.__name__}-*"):
                path.unlink()
            return njit(cache=True)(function)
    return njit(cache=False)(function)


class Kernel(Generic[Arguments, Result]):
    """A decorator that makes a function a kernel. Its arguments are arrays of the types above, or plain numbers."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        self._function = function
        hints = get_type_hints(function, include_extras=True)
        del hints["return"]
        self._types = [_Type(hint, 0) if hint in (int, float) else hint.__metadata__[0] for hint in hints.values()]
        self._code: Future[Callable[..., Any]] | None = None
        self.name = function.__name__
        self.__doc__ = function.__doc__

    def load(self) -> Callable[..., Any]:
        """Return the machine code, and wait for it if this process does not have it yet."""
        with _lock:
            if self._code is None:
                self._code = _compiler_thread.submit(_compiled, self._function, self._types)
        while not self._code.done():
            checkpoint()
            wait([self._code], _WAIT_SECONDS)
        return self._code.result()

    def __call__(self, *values: Arguments.args, **_: Arguments.kwargs) -> Result:
        typed = zip(values, self._types, strict=True)
        arguments = [np.ascontiguousarray(value, dtype) if axes else value for value, (dtype, axes) in typed]
        result: Result = self.load()(*arguments)
        return result
