"""Finding a file that another file names, perhaps as it was on another machine."""

import os
from contextlib import suppress
from pathlib import Path


def last_part(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[2]


def find_named(name: str, folder: Path) -> Path | None:
    """Look from `folder`, then from the working folder, then for the bare name in `folder`.

    Backslashes part folders, and letter case may differ where only one file then fits.
    """
    written = Path(name.replace("\\", "/"))
    for path in (folder / written, written, folder / written.name):
        with suppress(OSError, ValueError):
            if (found := _ignoring_case(path)) and found.is_file():
                return found
    return None


def _ignoring_case(path: Path) -> Path | None:
    if path.exists():
        return path
    found = Path()
    for part in path.parts:
        if not (found / part).exists():
            alike = [entry.name for entry in found.iterdir() if entry.name.lower() == part.lower()]
            if len(alike) != 1:
                return None
            part = alike[0]
        found /= part
    return found


def name_from(folder: Path, path: Path | str) -> str:
    """How a file in `folder` should name `path`, so that the two can be moved together."""
    target, start = Path(os.path.realpath(path)), Path(os.path.realpath(folder))
    if target.parts[:2] != start.parts[:2]:  # They share no folder that could be moved.
        return target.as_posix()
    return Path(os.path.relpath(target, start)).as_posix()
