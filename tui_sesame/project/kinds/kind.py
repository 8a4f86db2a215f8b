"""What storage and batches need to know of a kind of node."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Generic, Protocol, TypeVar

from tui_sesame.findings import Finding, Naming
from tui_sesame.progress import Progress
from tui_sesame.project.file.stored_paths import StoredPaths
from tui_sesame.project.file.stored_table import StoredTable
from tui_sesame.project.file.toml_text import Document
from tui_sesame.project.model import Project
from tui_sesame.project.node import Node
from tui_sesame.project.results.stamps import Json, Stamp

if TYPE_CHECKING:
    from tui_sesame.project.results.store import ResultStore

NodeOfKind = TypeVar("NodeOfKind", bound=Node)


class Summary(Protocol):
    """What a list of nodes shows of a result."""

    @property
    def verdict(self) -> str:
        """How far the result can be trusted, in words."""

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The findings that do not depend on the recording's age."""


@dataclass(frozen=True)
class Recipe:
    """All that a result depends on. A stored result is stale once any of it changes."""

    values: Json
    files: tuple[Path, ...]


@dataclass(frozen=True)
class Product:
    """A result, ready to be stored."""

    summary: Json
    body: Json
    write_outputs: Callable[[Path], None]
    """Takes a path without a suffix, and writes through `formats.atomic`."""


@dataclass(frozen=True)
class BatchOptions:
    """How a batch was asked to run."""

    jobs: int | None = None
    redo: bool = False
    announce: Callable[[str], None] = lambda _: None
    """Tells the user of a long wait."""


class NodeKind(ABC, Generic[NodeOfKind]):
    """One for each kind, listed in `register`. It imports its numerical code only to compute."""

    key: ClassVar[str]
    """The `kind` of its nodes."""
    noun: ClassVar[str]
    """What one of them is called."""
    later_stems: ClassVar[tuple[str, ...]] = ()
    """What `finish` adds to a node's stem to name its results. Empty if it has no such step."""

    @abstractmethod
    def decode(self, table: StoredTable, paths: StoredPaths) -> NodeOfKind:
        """The node in one table of the project file. Raises `EntryError`."""

    @abstractmethod
    def encode(self, node: NodeOfKind, paths: StoredPaths) -> Document:
        """The table that `decode` reads."""

    @abstractmethod
    def recipe(self, project: Project, node: NodeOfKind) -> Recipe:
        """What its result depends on."""

    @abstractmethod
    def task(self, project: Project, node: NodeOfKind) -> Callable[[Progress], Product]:
        """The computation, as a function that can be pickled and sent to a worker."""

    @abstractmethod
    def summary(self, stored: Json) -> Summary:
        """From the `summary` of a product."""

    @abstractmethod
    def record(self, store: ResultStore, node: NodeOfKind, naming: Naming) -> Json | None:
        """The stored result as it is printed in JSON. None if it is no longer up to date."""

    def run_with(self, project: Project, node: NodeOfKind) -> tuple[str, ...]:
        """The names of the other nodes whose results its last step needs."""
        return ()

    def has_later_step(self, node: NodeOfKind) -> bool:
        """Whether this node's task is followed by a `later_task`, or else by `finish`."""
        return bool(self.later_stems)

    def later_task(
        self, store: ResultStore, node: NodeOfKind
    ) -> tuple[Stamp, Callable[[Progress], Product]] | None:
        """A later step that needs no other node's result, so that workers can share such steps."""
        return None

    def finish(
        self, store: ResultStore, node: NodeOfKind, options: BatchOptions, progress: Progress
    ) -> tuple[Summary, bool]:
        """A last step, run on this machine when all tasks are done, since it may use their results.

        It is called for a later step that is no `later_task`. Returns the final summary, and
        whether the step's own result was up to date.
        """
        raise NotImplementedError
