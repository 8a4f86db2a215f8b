"""Telling whether a file is still the one that was read, after any move or copy."""

import hashlib
import os
from functools import lru_cache
from io import BufferedReader
from pathlib import Path
from typing import TypedDict, cast

from tui_sesame.errors import file_error
from tui_sesame.formats.disk.access import disk_status, file_on_disk, open_file


class Fingerprint(TypedDict):
    """With the same path, size and times, a file is taken as unchanged without being read.

    For a file in an archive, the size and times are the archive's, and the digest is its own.
    """

    path: str
    size: int
    modified_ns: int
    changed_ns: int
    """A copy that keeps the time of modification cannot keep this one."""
    sha256: str


def fingerprint(path: Path, stored_path: str) -> Fingerprint:
    """What is needed to tell later whether the file has changed."""
    try:
        status = disk_status(path)
        digest = _remembered_digest(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError as error:
        raise file_error(path, error) from error
    return Fingerprint(
        path=stored_path,
        size=status.st_size,
        modified_ns=status.st_mtime_ns,
        changed_ns=status.st_ctime_ns,
        sha256=digest,
    )


def renewed(
    known: Fingerprint, path: Path, stored_path: str, status: os.stat_result
) -> Fingerprint | None:
    """The file's fingerprint as it is now, or None if its content has changed."""
    if status.st_size != known["size"] and file_on_disk(path) == path:
        return None
    signs = stored_path, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    if signs == (known["path"], known["size"], known["modified_ns"], known.get("changed_ns")):
        return known
    current = fingerprint(path, stored_path)
    return current if current["sha256"] == known["sha256"] else None


def digest_if_present(path: Path) -> str | None:
    """The SHA-256 of a file's content. None if there is no such file."""
    try:
        return _digest(path) if os.path.lexists(path) else None
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise file_error(path, error) from error


@lru_cache(maxsize=1 << 14)
def _remembered_digest(path: Path, *size_and_times: int) -> str:
    return _digest(path)


def _digest(path: Path) -> str:
    with open_file(path) as file:
        return hashlib.file_digest(cast("BufferedReader", file), "sha256").hexdigest()
