"""One H/V result in words, for every command that prints one."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from tui_sesame.cli import console
from tui_sesame.plain_text import counted, printable

if TYPE_CHECKING:
    from tui_sesame.hv.result import HVResult

_INDENT = "  "
_WIDTH = 79


def say_result(result: HVResult, advice: Sequence[str] = ()) -> None:
    """The findings, the nine criteria and the advice. Warnings are for `warn_about`."""
    console.say(headline(result))
    console.say_table(_findings(result), _INDENT)
    if result.criteria:
        console.say(f"{_INDENT}SESAME criteria: {result.verdict}")
        rows = [(c.code, c.outcome, c.description, c.comparison) for c in result.criteria]
        console.say_table(rows, 2 * _INDENT)
    for line in advice:
        console.say(
            textwrap.fill(
                line,
                _WIDTH,
                initial_indent=_INDENT,
                subsequent_indent=2 * _INDENT,
                break_on_hyphens=False,
            )
        )


def warn_about(name: str, warnings: Sequence[str]) -> None:
    for warning in warnings:
        console.warn(printable(warning if warning.startswith(f"{name}:") else f"{name}: {warning}"))


def headline(result: HVResult) -> str:
    return printable(f"{result.name}: {result.finding}")


def _findings(result: HVResult) -> list[tuple[str, str]]:
    windows = counted(result.windows, "window")
    if not math.isnan(result.window_length_s):
        windows += f" of {result.window_length_s:.6g} s"
    if result.kept is not None and len(result.kept) > result.windows:
        windows += f", and {len(result.kept) - result.windows} dropped"
    rows = [("Mean of", windows + (", read from a file" if result.imported else ""))]
    if (each := result.window_peaks) and not math.isnan(each.std_hz):
        spread = f"{each.mean_hz:.4g} ± {each.std_hz:.3g} Hz"
        rows.append(
            (
                "Windows' f0",
                spread + (f", from {counted(each.count, 'window')}" if each.count else ""),
            )
        )
        if not math.isnan(each.lognormal_std):
            median = f"median {each.lognormal_median_hz:.4g} Hz"
            rows.append(("Lognormal", f"{median}, deviation of ln f0 {each.lognormal_std:.3g}"))
    if result.other_peaks:
        others = (f"{p.frequency_hz:.3g} Hz (H/V {p.amplitude:.3g})" for p in result.other_peaks)
        rows.append(("Other peaks" if result.peak else "Unsearched", ", ".join(others)))
    return rows
