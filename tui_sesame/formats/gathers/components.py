"""Which traces of a gather record the wave that is to be analysed."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from tui_sesame.findings import Remedy, doubt, note
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.plain_text import counted
from tui_sesame.signals.samples import Flags

Component = Literal["vertical", "radial", "transverse", "pressure", "auxiliary", "unstated"]

_BEST_FIRST = {"rayleigh": ("vertical", "radial", "pressure"), "love": ("transverse",)}


def traces_of_wave(file: InputFile, components: Sequence[Component], wave: str) -> Flags:
    """The traces of the best component for `wave`, and those that state none.

    If no stated component records the wave, all receivers are kept, with a finding: the header
    may hold only the logger's default.
    """
    stated = set(components) - {"auxiliary", "unstated"}
    best = [component for component in _BEST_FIRST[wave] if component in stated][:1]
    kept = np.isin(components, [*(best or stated), "unstated"])
    if not kept.any():
        raise file.error("holds no receiver's trace. Copy or export it again.")
    if not kept.all():
        text = f"left out {counted(int((~kept).sum()), 'trace')}: auxiliary, or another component."
        file.report(note("auxiliary_traces", text))
    if stated and not best:
        names = " and ".join(sorted(stated))
        text = f"by its headers, its receivers are {names}, and record no {wave.title()} waves."
        remedy = Remedy("If the headers are right, change $wave.")
        file.report(doubt("component_unsuited", text, remedy))
    return kept
