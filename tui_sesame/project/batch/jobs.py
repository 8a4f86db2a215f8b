"""One node's share of a batch, from its recordings to its output files, wherever it runs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from tui_sesame.errors import CancelledError, SesameError, describe
from tui_sesame.findings import Finding
from tui_sesame.formats.atomic import repeatable_files
from tui_sesame.progress import Progress
from tui_sesame.project.kinds.kind import Product, Summary
from tui_sesame.project.kinds.register import KINDS
from tui_sesame.project.results.stamps import Stamp
from tui_sesame.version import __version__


@dataclass(frozen=True)
class Outcome:
    """What a batch did with one node."""

    name: str
    summary: Summary | None = None
    """None if its task failed. After a failure of its last step, that of the task."""
    error: Finding | None = None
    unchanged: bool = False
    """Its stored result was up to date, so nothing was done."""


@dataclass(frozen=True)
class Job:
    """Computes a result and stores it. It can be pickled."""

    kind: str
    stamp: Stamp
    task: Callable[[Progress], Product]
    version: str = __version__

    def __call__(self, progress: Progress) -> Outcome:
        """Raises nothing but a cancellation, so that the batch goes on."""
        try:
            return self._perform(progress)
        except CancelledError:
            raise
        except Exception as error:
            return Outcome(self.stamp.name, error=describe(error).about(self.stamp.name))

    def _perform(self, progress: Progress) -> Outcome:
        stamp = self.stamp
        if self.version != __version__:
            raise SesameError(
                f"a worker has tui-sesame {__version__}. Install {self.version} on every worker."
            )
        inputs = stamp.fingerprints()
        try:
            product = self.task(progress)
        except SesameError as error:
            with suppress(SesameError):
                stamp.record_failure(inputs, error.finding.about(stamp.name))
            raise
        with repeatable_files():
            stamp.publish(inputs, product.summary, product.body, product.write_outputs)
        return Outcome(stamp.name, KINDS[self.kind].summary(product.summary))
