"""What commands print: results to stdout; warnings, errors and progress to stderr."""

import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from tui_sesame.plain_text import printable, printable_lines
from tui_sesame.progress import Progress, no_progress


def _write(stream: TextIO, text: str) -> None:
    encoding = stream.encoding or "utf-8"
    stream.write(printable_lines(text).encode(encoding, "replace").decode(encoding) + "\n")


def say(text: str = "") -> None:
    _write(sys.stdout, text)


def inform(text: str) -> None:
    with suppress(OSError):  # With the terminal gone there is nobody to tell.
        _write(sys.stderr, text)


def warn(text: str) -> None:
    inform(f"warning: {text}")


def error(text: str) -> None:
    inform(f"error: {text}")


def say_table(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    """Rows of equal length, in aligned columns."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        say(indent + "  ".join(padded).rstrip())


def say_json(document: object) -> None:
    """Strict JSON. Arrays become lists, and NaN and infinities null."""
    import json

    print(json.dumps(_plain(document), allow_nan=False))


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar on stderr while the block runs, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    terminal = Console(stderr=True)
    with bars.Progress(*columns, console=terminal, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(description), total=1.0)
        yield lambda fraction: bar.update(task, completed=fraction)
