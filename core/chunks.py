"""Long work runs in chunks, which bound its memory and give its owner a place to stop it."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar

watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)
"""Called between chunks; it stops the work by raising."""


def checkpoint() -> None:
    """Let the owner of the work stop it."""
    if (watch := watcher.get()) is not None:
        watch()


def chunks(count: int, size: float) -> Iterator[slice]:
    """Cover `range(count)` with slices of `size` items (at least one), with a checkpoint before each."""
    step = max(1, int(size))
    for start in range(0, count, step):
        checkpoint()
        yield slice(start, min(start + step, count))
