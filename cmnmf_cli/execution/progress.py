"""How a job tells of its progress, without knowing whether a terminal is watching."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Step = Callable[[], None]
Display = Callable[[str, int | None, int], AbstractContextManager[Step]]
SECONDS_BETWEEN_NOTICES = 60

log = logging.getLogger(__name__)


@contextmanager
def _notices(description: str, total: int | None, done: int) -> Iterator[Step]:
    started = noticed = time.monotonic()
    count = done

    def step() -> None:
        nonlocal count, noticed
        count += 1
        if time.monotonic() - noticed <= SECONDS_BETWEEN_NOTICES:
            return
        noticed = time.monotonic()
        if total is None:
            log.info("%s: %d done", description, count)
            return
        seconds_per_step = (noticed - started) / (count - done)
        minutes = seconds_per_step * (total - count) / 60
        log.info("%s: %d of %d done, at most %.0f min left", description, count, total, minutes)

    yield step


_display: ContextVar[Display] = ContextVar("display", default=_notices)


def progress(description: str, total: int | None, done: int = 0) -> AbstractContextManager[Step]:
    """A function to call after each step. `total` is None if the number of steps is unknown."""
    return _display.get()(description, total, done)


@contextmanager
def shown_by(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
