"""A process of the local pool: pickled tasks come on stdin and their answers leave on stdout."""

import gc
import os
import pickle
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, BinaryIO

from tui_sesame.errors import CancelledError
from tui_sesame.process_tuning import tune_memory


def serve(requests: BinaryIO, answers: BinaryIO) -> None:
    """Until `requests` closes, which it also does when the parent is killed."""
    tasks: SimpleQueue[Any] = SimpleQueue()
    dismissed = Event()

    def listen() -> None:
        try:
            with suppress(EOFError):
                while True:
                    tasks.put(pickle.load(requests))
        finally:
            dismissed.set()
            tasks.put(None)

    def stop_if_dismissed(fraction: float) -> None:
        if dismissed.is_set():
            raise CancelledError

    Thread(target=listen, daemon=True).start()
    with suppress(CancelledError, BrokenPipeError):
        while task := tasks.get():
            answers.write(pickle.dumps(task(stop_if_dismissed)))
            answers.flush()


def private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the two pipes off the standard descriptors, and return them.

    On Windows, loading SciPy's Fortran libraries inspects descriptor 0, and waits for ever while
    another thread is reading it (numpy issue 24290). And what a library prints to descriptor 1
    must not get among the answers.
    """
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    return requests, answers


if __name__ == "__main__":
    tune_memory()
    serve(*private_pipes())
    gc.freeze()
