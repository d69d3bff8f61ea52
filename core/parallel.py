"""This module spreads independent parts of a computation, such as sectors or chunks of users, over threads.

The parts never depend on the number of threads, and their results come back in order. So an answer is the same to the
bit on one thread and on many, and so is the first error.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar, copy_context
from functools import partial
from typing import Generic, NoReturn, Protocol, TypeVar

from core.chunks import checkpoint

Item = TypeVar("Item")
Result = TypeVar("Result")

MIN_HEAVY_PORTS = 24
"""Work on matrices of fewer ports spends most of its time in Python, and is not worth spreading."""

_PARTS_PER_THREAD = 2
"""This many parts for each thread may be begun but not yet handed back. Fewer would leave a thread idle behind a slow
part, and more would only take memory."""


class Helpers(Protocol):
    """The threads that may help with one computation."""

    threads: int
    """The most threads that work on it at once, including the one that began it."""

    def offer(self, part: Callable[[], None]) -> None:
        """Have a helper call `part` if a core becomes idle. It may also never be called."""


helpers: ContextVar[Helpers | None] = ContextVar("helpers", default=None)
"""The helpers of the current computation. With None, it runs on its own thread alone."""


class _Part(Generic[Result]):
    """A call that is made once, by the first thread that gets to it."""

    def __init__(self, call: Callable[[], Result]) -> None:
        self._call: Callable[[], Result] | None = call
        self._context = copy_context()  # a helper gets the same watcher, helpers and floating-point error state
        self._lock = threading.Lock()
        self._results: deque[Result] = deque()
        self._errors: deque[BaseException] = deque()
        self.finished = threading.Event()

    def _take_call(self) -> Callable[[], Result] | None:
        """Return the call, so that no other thread makes it, or None if a thread has already taken it."""
        with self._lock:
            call, self._call = self._call, None
        return call

    def run(self) -> None:
        if (call := self._take_call()) is None:
            return
        try:
            self._context.run(checkpoint)
            self._results.append(self._context.run(call))
        except BaseException as error:
            self._errors.append(error)
        self.finished.set()

    def take_result(self) -> Result:
        """Wait for the call, and return its result or raise its error. The part keeps neither, to free their memory."""
        self.finished.wait()
        if self._errors:
            raise self._errors.pop()
        return self._results.pop()

    def discard(self) -> None:
        """Prevent the call if it has not begun, and drop whatever it has given or will give."""
        self._take_call()
        self._results = deque(maxlen=0)
        self._errors = deque(maxlen=0)


def _parts(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[_Part[Result]]:
    """Yield a part for each item. An error in making the items becomes a last part, so that it keeps its turn."""
    try:
        for item in items:
            yield _Part(partial(function, item))
    except Exception as error:
        yield _Part(partial(_raise, [error]))


def _raise(errors: list[Exception]) -> NoReturn:
    raise errors.pop()  # the frame then holds no reference to the error, which would make a cycle


def _first_result(pending: deque[_Part[Result]]) -> Result:
    """Remove the first part and return its result. Until that is ready, run the parts that no helper has taken."""
    for index in range(len(pending)):
        if pending[0].finished.is_set():
            break
        pending[index].run()
    return pending.popleft().take_result()


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item], is_heavy: bool = True) -> Iterator[Result]:
    """Yield `function(item)` for each of the `items` in order, as `map` does, with the calls spread over the helpers.

    The items are made on the calling thread, a few ahead of the results. The calls may run at the same time, so they
    must change nothing that they share. Only one thread at a time can run Python itself. So calls that work on short
    arrays are slower on several threads, and a caller says so by setting `is_heavy` to false.
    """
    team = helpers.get()
    if team is None or not is_heavy:
        yield from map(function, items)
        return
    pending: deque[_Part[Result]] = deque()
    try:
        for index, part in enumerate(_parts(function, items)):
            pending.append(part)
            if index:  # the first part is left to this thread, so a single one never changes threads
                team.offer(part.run)
            if len(pending) > _PARTS_PER_THREAD * team.threads:
                yield _first_result(pending)
        while pending:
            yield _first_result(pending)
    finally:
        for part in pending:
            part.discard()


def for_each_in_parallel(action: Callable[[Item], None], items: Iterable[Item], is_heavy: bool = True) -> None:
    """Call `action` on each of the `items`, as `in_parallel` does. Each call may fill its own part of an array."""
    for _ in in_parallel(action, items, is_heavy):
        pass
