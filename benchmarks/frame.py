"""What every benchmark uses: timing whole processes, checking agreement, stating figures."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

_HERE = Path(__file__).parent


class BenchmarkError(Exception):
    """A side failed, or the two did not compute the same thing, so no ratio would be fair."""


class SkippedError(Exception):
    """Its data are not on this machine."""


@dataclass(frozen=True)
class Timing:
    wall_s: float
    cpu_s: float
    peak_mb: float
    """Of the largest single process."""
    stdout: str

    def __str__(self) -> str:
        return f"{self.wall_s:.2f} s ({self.cpu_s:.2f} s CPU), {self.peak_mb:.0f} MB"


@dataclass(frozen=True)
class Figure:
    """A line of the report, such as a ratio of speeds."""

    work: str
    value: float
    unit: str = "x"
    detail: str = ""

    def __str__(self) -> str:
        line = f"{self.work:<56}{self.value:>8.3g} {self.unit}".rstrip()
        return f"{line}\n    {self.detail}" if self.detail else line


@dataclass(frozen=True)
class Bench:
    peers: Path
    """The virtual environment of the other programs."""
    folder: Path
    """For this benchmark's files. Commands run in it, and it is removed afterwards."""
    repeats: int

    @property
    def reference(self) -> Path:
        folder = os.environ.get("TUI_SESAME_REFERENCE")
        if not folder:
            raise SkippedError("TUI_SESAME_REFERENCE does not name the folder of reference data")
        return Path(folder).resolve()

    def ours(self, *arguments: object) -> list[object]:
        """The installed command, with these arguments."""
        return [Path(sys.executable).with_name("tui-sesame"), *arguments]

    def peer(self, script: str, *arguments: object) -> list[object]:
        """A script of `peers/`, in the other programs' environment."""
        return [self.peers / "bin" / "python", "-P", _HERE / "peers" / script, *arguments]

    def time(
        self,
        command: Sequence[object],
        *,
        repeats: int | None = None,
        before: Callable[[], object] = lambda: None,
    ) -> Timing:
        """The quickest of some runs, so that neither side pays for cold caches or compiling."""
        return self.in_turns(command, repeats=repeats, before=before)[0]

    def in_turns(
        self,
        *commands: Sequence[object],
        repeats: int | None = None,
        before: Callable[[], object] = lambda: None,
    ) -> list[Timing]:
        """`time` for each command. They take turns, since a shared machine's speed varies."""
        rounds = []
        for _ in range(repeats or self.repeats):
            before()
            rounds.append([self._time_once([str(part) for part in each]) for each in commands])
        return [min(own, key=lambda timing: timing.wall_s) for own in zip(*rounds, strict=True)]

    def _time_once(self, command: list[str]) -> Timing:
        report = self.folder / "stopwatch.txt"
        stopwatch = [sys.executable, "-I", "-S", str(_HERE / "stopwatch.py"), str(report)]
        # An installed program has its bytecode, and an editable one must be let write it.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
        done = subprocess.run(
            [*stopwatch, *command], cwd=self.folder, env=environment, capture_output=True, text=True
        )
        status, *measured = report.read_text().split() if not done.returncode else ["1"]
        if status != "0":
            raise BenchmarkError(f"{' '.join(command)[:300]} failed:\n{done.stderr[-2000:]}")
        wall_s, cpu_s, peak_mb = map(float, measured)
        return Timing(wall_s, cpu_s, peak_mb, done.stdout)


def check_agreement(what: str, ours: ArrayLike, theirs: ArrayLike, within_percent: float) -> float:
    """The greatest difference in percent. Beyond `within_percent` it ends the benchmark."""
    first, second = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    if first.shape != second.shape or not first.size:
        raise BenchmarkError(f"{what}: the shapes are {first.shape} and {second.shape}")
    worst = 100 * float(np.max(np.abs(first / second - 1)))
    if not worst <= within_percent:
        raise BenchmarkError(f"{what}: the two differ by {worst:.3g} %, over {within_percent:g} %")
    return worst
