"""Safe writing: a temporary file is renamed when complete, so no file is left half written."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from tui_sesame.errors import file_error

_repeatable = ContextVar("repeatable", default=False)
_collected = ContextVar[dict[Path, bytes] | None]("collected", default=None)


@contextmanager
def repeatable_files() -> Iterator[None]:
    """Do not wait for the disk in this block, whose files can all be computed again.

    Waiting (`fsync`) would double the time of a batch, and protects only against a power cut.
    """
    token = _repeatable.set(True)
    try:
        yield
    finally:
        _repeatable.reset(token)


@contextmanager
def collected_files() -> Iterator[dict[Path, bytes]]:
    """In this block, `replacing` writes no file. It gives each one's content here, by its path."""
    contents: dict[Path, bytes] = {}
    token = _collected.set(contents)
    try:
        yield contents
    finally:
        _collected.reset(token)


def settle(file: BinaryIO) -> None:
    """Flush `file`, and wait until it is on the disk, except inside `repeatable_files`."""
    file.flush()
    if not _repeatable.get():
        os.fsync(file.fileno())


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a file that replaces `path` if the block succeeds, and is deleted if it fails.

    Missing folders are made. An existing file's permissions are kept.
    """
    if (contents := _collected.get()) is not None:
        with BytesIO() as memory:
            yield memory
            contents[path] = memory.getvalue()
        return
    # Write through a link, not over it.
    target = Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114
    temporary = target.parent / f".{target.name[:40]}.{os.urandom(4).hex()}.tmp"
    try:
        try:
            with _created(temporary) as file:
                yield file
                settle(file)
            with suppress(OSError):
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        except BaseException:
            with suppress(OSError):
                temporary.unlink()
            raise
    except OSError as error:
        raise file_error(path, error, "write") from error


def write_new(path: Path, content: bytes) -> None:
    """Write a file that does not exist yet, for the caller to rename. Raises `OSError`."""
    with _created(path) as file:
        file.write(content)
        settle(file)


def _created(path: Path) -> BinaryIO:
    try:
        return path.open("xb")
    except (FileNotFoundError, NotADirectoryError):
        Path(os.path.realpath(path.parent)).mkdir(parents=True, exist_ok=True)
        return path.open("xb")


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text` in UTF-8, completely or not at all."""
    with replacing(path) as file:
        file.write(text.encode(errors="replace"))
