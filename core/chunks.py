"""Long work runs in chunks, which bound its memory and give the caller a chance to stop it."""

import math
from collections.abc import Callable, Iterator
from contextvars import ContextVar

watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)
"""The function that is called between chunks. It stops the work by raising an exception."""


def checkpoint() -> None:
    """Let the caller of the work stop it."""
    if (watch := watcher.get()) is not None:
        watch()


def chunks(count: int, size: float) -> Iterator[slice]:
    """Yield slices of `size` items (at least one) that cover `range(count)`, with a checkpoint before each."""
    step = max(1, int(size))
    for start in range(0, count, step):
        checkpoint()
        yield slice(start, min(start + step, count))


def even_chunks(count: int, most: float) -> Iterator[slice]:
    """Return the fewest `chunks` of at `most` so many items, all of about the same size."""
    return chunks(count, math.ceil(count / math.ceil(count / max(1, int(most)))))
