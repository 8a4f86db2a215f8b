"""How long work reports, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the fraction done, from 0 to 1. It cancels by raising `CancelledError`."""


def no_progress(fraction: float) -> None:
    """The callback for callers who are not watching."""


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """A callback for one step of a job, which fills `start` to `stop` of the whole."""
    return lambda fraction: progress(start + (stop - start) * fraction)
