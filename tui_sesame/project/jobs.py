"""One site's share of a batch, from its recordings to its output files, wherever it runs."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tui_sesame.errors import CancelledError, SesameError
from tui_sesame.hv.settings import HVSettings
from tui_sesame.progress import Progress
from tui_sesame.project.model import Site
from tui_sesame.project.stamps import Json, Stamp
from tui_sesame.project.stored_results import SiteSummary, result_to_json, to_json
from tui_sesame.version import __version__


@dataclass(frozen=True)
class Outcome:
    name: str
    summary: SiteSummary | None = None
    error: str = ""
    unchanged: bool = False
    """Its stored result still held, so nothing was done."""
    elapsed_s: float = 0.0


@dataclass(frozen=True)
class _Product:
    summary: SiteSummary
    body: Json
    write_outputs: Callable[[Path], None]


@dataclass(frozen=True)
class SiteJob:
    stamp: Stamp
    site: Site
    settings: HVSettings
    version: str = __version__

    def __call__(self, progress: Progress) -> Outcome:
        """Raises nothing but a cancellation, so that the batch goes on."""
        started_s, name = time.perf_counter(), self.stamp.name
        try:
            outcome = self._perform(progress)
        except CancelledError:
            raise
        except Exception as error:
            outcome = Outcome(name, error=_in_words(name, error))
        return replace(outcome, elapsed_s=time.perf_counter() - started_s)

    def _perform(self, progress: Progress) -> Outcome:
        name = self.stamp.name
        if self.version != __version__:
            raise SesameError(
                f"a worker has tui-sesame {__version__}. Install {self.version} on every worker."
            )
        inputs = self.stamp.fingerprints()
        try:
            product = self._compute(progress)
        except SesameError as error:
            with suppress(SesameError):
                self.stamp.record_failure(inputs, _in_words(name, error))
            raise
        self.stamp.publish(inputs, to_json(product.summary), product.body, product.write_outputs)
        return Outcome(name, product.summary)

    def _compute(self, progress: Progress) -> _Product:
        from tui_sesame.formats.result_files import write_result
        from tui_sesame.project.processing import load_recordings, result_from

        recordings = load_recordings(self.site)
        result = result_from(self.site, recordings, self.settings, progress)

        def write_outputs(base: Path) -> None:
            for suffix in (".hv", ".csv"):
                write_result(result, base.with_name(base.name + suffix), recordings)

        return _Product(SiteSummary.of(result), result_to_json(result), write_outputs)


def _in_words(name: str, error: Exception) -> str:
    if isinstance(error, SesameError):
        return f"{name}: {str(error).removeprefix(f'{name}: ')}"
    if isinstance(error, MemoryError):
        return f"{name}: out of memory. Try fewer --jobs."
    return (
        f"{name}: unexpected {type(error).__name__}: {error}. This is a fault in tui-sesame; "
        "please report it, with the site's files if you can."
    )
