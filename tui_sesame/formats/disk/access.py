"""Opening a file by its path, in which an archive stands as a folder: `survey.zip/P1/a.saf`."""

import errno
import os
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

from tui_sesame.errors import SesameError, file_error
from tui_sesame.formats import limits
from tui_sesame.formats.disk.archive_kinds import archive_kind
from tui_sesame.formats.disk.archives import Archive, ReadAt, as_file

_MOST_KEPT_ARCHIVES = 64
"""More than an array has sensors, each of which may have an archive of its own."""
_MOST_KEPT_BYTES = 2 << 30
"""The temporary space that archives may take, apart from the one that was opened last."""

_kept: dict[tuple[object, ...], Archive] = {}
"""By path and the state of the file on disk. The least recently used comes first."""
_lock = threading.RLock()


def file_on_disk(path: Path) -> Path:
    """The outermost archive that `path` leads into, or else `path` itself."""
    if not os.path.lexists(path):
        nearest = next(filter(os.path.lexists, path.parents), None)
        if nearest and os.path.isfile(nearest):  # noqa: PTH113 - It must never raise.
            return nearest
    return path


def disk_status(path: Path) -> os.stat_result:
    """The size and times of the file, or of the archive that holds it. Raises `OSError`."""
    try:
        return path.stat()
    except (NotADirectoryError, FileNotFoundError):
        return file_on_disk(path).stat()


def open_file(path: Path) -> BinaryIO:
    """Open a file for reading. Raises `OSError`, or `SesameError` for a damaged archive."""
    try:
        mode = path.stat().st_mode
    except OSError:
        if inside := place_in_archive(path):
            return as_file(*_bytes_of(*inside))
        raise
    # A pipe would block for ever, and could not be read twice.
    if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):
        raise SesameError(f"{path}: not an ordinary file. Save its content to a file first.")
    return path.open("rb")


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """Like `open_file`, but operating-system errors in the block become `SesameError`."""
    try:
        with open_file(path) as file:
            yield file
    except OSError as error:
        raise file_error(path, error) from error


def file_size(file: BinaryIO) -> int:
    """The size in bytes of an open file, which is left at its start."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return size


def exists(path: Path) -> bool:
    """Whether there is such a file or folder. It never raises."""
    try:
        inside = place_in_archive(path)
    except (OSError, ValueError, SesameError):
        return False
    if inside is None:
        return os.path.exists(path)  # noqa: PTH110 - It must never raise.
    return inside[1] in inside[0].sizes or bool(names_below(*inside))


def names_below(archive: Archive, folder: str) -> list[str]:
    """The names of the files in one folder of an archive and in its subfolders."""
    return [name for name in archive.sizes if name.startswith(f"{folder}/")]


def place_in_archive(path: Path) -> tuple[Archive, str] | None:
    """The innermost archive that `path` leads into, and the rest of the path. None if none."""
    outermost = file_on_disk(path)
    archive = archive_at(outermost) if outermost != path else None
    if archive is None:
        return None
    name = ""
    for part in path.relative_to(outermost).parts:
        if name in archive.sizes and (inner := archive_at(archive.path / name)):
            archive, name = inner, ""
        name = f"{name}/{part}" if name else part
    return archive, name


def archive_at(path: Path) -> Archive | None:
    """The archive in this file, or None if the file is none. It is listed once while unchanged.

    Raises:
        OSError: The file cannot be opened.
        SesameError: The archive is damaged, or over a limit.
    """
    status = disk_status(path)
    if not stat.S_ISREG(status.st_mode):
        return None
    key = path, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    with _lock:
        archive = _kept.pop(key, None) or _list(path, status)
        if archive:
            while len(_kept) >= _MOST_KEPT_ARCHIVES or (
                sum(other.temporary_bytes for other in _kept.values()) > _MOST_KEPT_BYTES
            ):
                del _kept[next(iter(_kept))]
            _kept[key] = archive
        return archive


def _list(path: Path, status: os.stat_result) -> Archive | None:
    inside = place_in_archive(path)
    on_disk = partial(_read_from_disk, path.absolute()), status.st_size
    read_at, size = _bytes_of(*inside) if inside else on_disk
    kind = archive_kind(as_file(read_at, size), path.name)
    if kind and _archives_around(path) >= limits.MAX_ARCHIVE_NESTING:
        raise SesameError(
            f"{path}: archives are nested more than {limits.MAX_ARCHIVE_NESTING} deep here, "
            "which is the limit. Unpack the outer one first."
        )
    return Archive(path, kind, read_at, size) if kind else None


def _archives_around(path: Path) -> int:
    inside = place_in_archive(path)
    return 1 + _archives_around(inside[0].path) if inside else 0


def _bytes_of(archive: Archive, name: str) -> tuple[ReadAt, int]:
    if name not in archive.sizes:
        code = errno.EISDIR if names_below(archive, name) else errno.ENOENT
        raise OSError(code, os.strerror(code), str(archive.path / name))
    return partial(archive.read_at, name), archive.sizes[name]


def _read_from_disk(path: Path, offset: int, count: int) -> bytes:
    with path.open("rb") as file:
        file.seek(offset)
        return file.read(count)
