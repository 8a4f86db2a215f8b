"""What was last computed for a site or an array, from what, and which files it left.

A stamp is two lines of JSON. The first is short and says whether the result still holds; the
second is the result. A stamp that cannot be read counts as none, which costs only time.
"""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any, TypedDict

from tui_sesame.errors import SesameError, file_error
from tui_sesame.findings import Finding, fault, note
from tui_sesame.formats.atomic import collected_files, replacing, write_new
from tui_sesame.formats.disk.access import disk_status
from tui_sesame.project.file.stored_paths import StoredPaths
from tui_sesame.project.results.fingerprints import (
    Fingerprint,
    digest_if_present,
    fingerprint,
    renewed,
)
from tui_sesame.version import __version__

STAMPS_FOLDER = ".stamps"
_FORMAT = 1
_EMPTY = sha256(b"").hexdigest()
"""What a power cut leaves of a file that had not reached the disk."""

Json = dict[str, Any]


class State(StrEnum):
    """Whether a node has a stored result, and whether that is up to date."""

    NEW = "new"
    STALE = "stale"
    DONE = "done"
    FAILED = "failed"
    MISSING = "missing"


class Head(TypedDict):
    """The first line of a stamp."""

    format: int
    version: str
    name: str
    recipe: Json
    inputs: list[Fingerprint]
    error: Json
    """The stored `Finding` of a failure. Empty for a result."""
    summary: Json
    outputs: dict[str, str]
    """The SHA-256 of each file that shows this result."""
    superseded: list[list[str]]
    """Name and SHA-256 of earlier outputs, which are ours to replace too."""


@dataclass(frozen=True)
class Standing:
    """The state of a stamp, with the reason if it is not done."""

    state: State
    problem: Finding | None = None
    head: Head | None = None
    """Only if nothing that can be checked has changed since it was written."""


@dataclass(frozen=True)
class Stamp:
    """Small enough to send to a worker, which then stores its own result."""

    name: str
    recipe: Json
    """All but the input files that the result depends on, as JSON gives it back."""
    files: tuple[Path, ...]
    project_folder: Path
    output_folder: Path
    stem: str
    protected: frozenset[str]
    """The names of files in the output folder that some site reads."""

    @cached_property
    def path(self) -> Path:
        """The stamp's own file."""
        return self.output_folder.joinpath(STAMPS_FOLDER, f"{self.stem}.jsonl")

    def fingerprints(self) -> list[Fingerprint]:
        """Take them before the files are read, so that a change meanwhile leaves it stale."""
        paths = StoredPaths(self.project_folder)
        return [fingerprint(file, paths.stored(file)) for file in self.files]

    def standing(self, paths: StoredPaths | None = None) -> Standing:
        """Compare the stamp with the settings and the files as they are now."""
        statuses = [_status(file) for file in self.files]
        head = self._head()
        if head is None or head["name"] != self.name:
            standing = Standing(State.NEW)
        elif reason := self._why_stale(head, statuses, paths or StoredPaths(self.project_folder)):
            standing = Standing(State.STALE, note("stale", reason))
        elif head["error"]:
            standing = Standing(State.FAILED, Finding.from_stored(head["error"]), head)
        else:
            standing = Standing(State.DONE, None, head)
        if None in statuses:
            lost = self.files[statuses.index(None)]
            message = f"{lost}: not found. Put it back, or relink it in the workbench."
            return Standing(State.MISSING, fault("file_missing", message), standing.head)
        return standing

    def _why_stale(
        self, head: Head, statuses: Sequence[os.stat_result | None], paths: StoredPaths
    ) -> str:
        if head["version"] != __version__:
            return f"It was computed by version {head['version']}."
        if len(head["inputs"]) != len(self.files):
            return "Its files have changed."
        if head["recipe"] != self.recipe:
            return "Its settings or windows have changed."
        inputs = []
        for known, file, status in zip(head["inputs"], self.files, statuses, strict=True):
            current = known if known["path"].endswith(file.name) else None
            if status:
                try:
                    current = renewed(known, file, paths.stored(file), status)
                except SesameError as error:
                    return error.finding.worded(None)
            if current is None:
                return f"{file.name} has changed."
            inputs.append(current)
        if inputs != head["inputs"]:  # A copy. Noting its times spares reading it all again.
            self._renew(head, inputs)
        return ""

    def _renew(self, head: Head, inputs: list[Fingerprint]) -> None:
        if (body := self.body(head)) is not None:
            head["inputs"] = inputs
            with suppress(SesameError):
                self._write(head, body)

    def body(self, head: Head) -> Json | None:
        """None if the stamp is damaged, or has been replaced since `head` was read."""
        try:
            first, second = map(json.loads, self.path.read_bytes().splitlines())
        except (OSError, ValueError):
            return None
        return second if first == head and isinstance(second, dict) else None

    def outputs_intact(self, head: Head) -> bool:
        """Whether every output file is still as it was written."""
        outputs = head["outputs"].items()
        return bool(outputs) and all(
            digest_if_present(self.output_folder / name) == digest for name, digest in outputs
        )

    def publish(
        self,
        inputs: list[Fingerprint],
        summary: Json,
        body: Json,
        write_outputs: Callable[[Path], None],
    ) -> None:
        """Store a result with the files that `write_outputs` makes from a path without suffix.

        It must write them through `formats.atomic`. They are made aside, entered in the stamp and
        only then moved in. So wherever a kill strikes, the next run knows which files are its own
        and whether they are up to date.
        """
        with collected_files() as contents:
            write_outputs(self.output_folder / self.stem)
        made = {path.name: sha256(data).hexdigest() for path, data in sorted(contents.items())}
        aside: dict[Path, Path] = {}
        try:
            for path, data in contents.items():
                aside[path] = self.path.with_name(f"{os.urandom(8).hex()}.tmp")
                write_new(aside[path], data)
            last = self._head()
            head, earlier = self._next_head(last, inputs, summary, {}), self._own_files_of(last)
            head["outputs"], head["superseded"] = made, [list(pair) for pair in earlier.items()]
            self._write(head, body)
            self._refuse_foreign(made, earlier)
            self._remove(earlier.keys() - made.keys())
            for path in contents:
                aside[path].replace(path)
                del aside[path]
        except OSError as error:
            raise file_error(self.output_folder / self.stem, error, "write") from error
        finally:
            for temporary in aside.values():
                with suppress(OSError):
                    temporary.unlink()

    def own_files(self) -> dict[str, str]:
        """The outputs, of this result or an earlier one, that are still as they were written."""
        return self._own_files_of(self._head())

    def _own_files_of(self, head: Head | None) -> dict[str, str]:
        written = _all_outputs(head) if head else []
        # A stamp may have come with a project from elsewhere, so it cannot name other folders.
        return {
            name: digest
            for name, digest in written
            if Path(name).name == name and digest_if_present(self.output_folder / name) == digest
        }

    def _refuse_foreign(self, made: Mapping[str, str], own: Mapping[str, str]) -> None:
        for name, digest in made.items():
            there = digest_if_present(self.output_folder / name)
            if there in (None, digest, _EMPTY) or (
                there in own.values() and name not in self.protected
            ):
                continue
            cause = "a site reads it" if name in own else "it is not as the last run wrote it"
            raise SesameError(
                f"{self.output_folder / name}: not replaced, since {cause}. "
                "Move it away, or give the site another output name."
            )

    def record_failure(self, inputs: list[Fingerprint], error: Finding) -> None:
        """Also removes the outputs of an earlier success, which would pass for today's."""
        self._write(self._next_head(self._head(), inputs, {}, error.stored()), {})
        self._remove(set(self.own_files()))

    def discard(self) -> None:
        """Remove a result that is no longer asked for, with its outputs."""
        if os.path.lexists(self.path):
            self._remove(set(self.own_files()))
            with suppress(OSError):
                self.path.unlink()

    def _remove(self, names: set[str]) -> None:
        for name in names - self.protected:
            with suppress(OSError):
                (self.output_folder / name).unlink()

    def _next_head(
        self, last: Head | None, inputs: list[Fingerprint], summary: Json, error: Json
    ) -> Head:
        head = Head(
            format=_FORMAT,
            version=__version__,
            name=self.name,
            recipe=self.recipe,
            inputs=inputs,
            error=error,
            summary=summary,
            outputs={},
            superseded=[],
        )
        if last:
            if {**last, "outputs": {}, "superseded": []} == head:
                return last
            head["superseded"] = _all_outputs(last)
        return head

    def _head(self) -> Head | None:
        try:
            with self.path.open("rb") as file:
                head: Head = json.loads(file.readline())
                complete = head.keys() == Head.__required_keys__ and head["format"] == _FORMAT
                file.seek(-1, os.SEEK_END)
                return head if complete and file.read() == b"\n" else None
        except (OSError, ValueError, AttributeError):
            return None

    def _write(self, head: Head, body: Json) -> None:
        with replacing(self.path) as file:
            file.write(_json_line(head) + _json_line(body))


def _json_line(value: object) -> bytes:
    import orjson  # It writes a curve's numbers twenty times as fast as the standard library.

    try:
        return orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:  # Such as for a file name that is not Unicode.
        return json.dumps(value, allow_nan=False).encode() + b"\n"


def _all_outputs(head: Head) -> list[list[str]]:
    return [*head["superseded"], *map(list, head["outputs"].items())]


def _status(file: Path) -> os.stat_result | None:
    try:
        return disk_status(file)
    except OSError:
        return None
