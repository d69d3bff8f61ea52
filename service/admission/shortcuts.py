"""This module finds out whether a higher `tolerance` would help a request that would take too long."""

from collections.abc import Callable, Iterator

from api_schemas.base import Block

_LOOSE_TOLERANCE = 1e-3
"""A higher tolerance than this makes the table of a pattern no coarser."""

_WORTH_OFFERING = 0.75
"""A higher tolerance is offered if it cuts the time to this share. At one of two equal link ends it can save half."""


def _loosened(block: Block) -> Iterator[tuple[str, Block]]:
    """Yield the path of each `tolerance` in a request or its link ends, with a copy in which that one is loose."""
    for name, value in block:
        if name == "tolerance" and (value or 0) < _LOOSE_TOLERANCE:
            yield name, block.model_copy(update={name: _LOOSE_TOLERANCE})
        elif isinstance(value, Block):
            for path, loose in _loosened(value):
                yield f"{name}.{path}", block.model_copy(update={name: loose})


def tolerance_shortcuts(request: Block, seconds: float, seconds_of: Callable[[Block], float]) -> Iterator[str]:
    """Yield a hint for each `tolerance` that would save much of the `seconds` that the request is forecast to take."""
    for path, loose in _loosened(request):
        if seconds_of(loose) <= _WORTH_OFFERING * seconds:
            yield f"send a {path} of {_LOOSE_TOLERANCE:g}, which is quicker for this antenna"
