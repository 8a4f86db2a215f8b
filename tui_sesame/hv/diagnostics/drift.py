"""A quick test for drift that the offset removal leaves, on a few of the windows."""

from functools import lru_cache

import numpy as np

from tui_sesame.hv.criteria import CYCLES_PER_WINDOW
from tui_sesame.hv.settings import HVSettings
from tui_sesame.signals.excerpts import evenly, window_samples
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Integers
from tui_sesame.signals.settings import DETREND_DEGREE, HIGHEST_DETREND_DEGREE, parse_offset_removal
from tui_sesame.signals.spectra.per_window import Grid, Measure, Measured
from tui_sesame.signals.spectra.trends import polynomial_energy
from tui_sesame.signals.windows.pooling import Pool

_PROBES = 6
# The trend of a window over the rest of it, in RMS. In white noise and 30 s at 100 Hz, a ramp of
# 0.2 adds a third to the power at ten cycles per window. To outlast the default detrend, a trend
# has to be far stronger than the rest.
_TREND_THAT_LEAKS, _TREND_THAT_OUTLASTS_DETREND = 0.2, 10.0
# Well below the change that is reported, since a few windows give only a rough mean.
_SUSPECTED_CHANGE = 1.1


@lru_cache(maxsize=8)
def stronger_detrend(settings: HVSettings) -> HVSettings | None:
    """The same settings with an offset removal that leaves less drift. None if there is none."""
    degree = _detrend_degree(settings)
    if "-pass" in settings.offset_rem or degree == HIGHEST_DETREND_DEGREE:
        return None
    higher = DETREND_DEGREE if degree < DETREND_DEGREE else HIGHEST_DETREND_DEGREE
    return settings.changed({"offset_rem": f"detrend:{higher}"})


def _detrend_degree(settings: HVSettings) -> int:
    offset = parse_offset_removal(settings.offset_rem)
    return int(offset.numbers[0]) if offset.kind == "detrend" and offset.numbers else 0


def drift_suspected(pool: Pool, settings: HVSettings, measured: Measured, measure: Measure) -> bool:
    """Whether some windows have a trend, and `stronger_detrend` changes their H/V.

    Args:
        pool: The recordings.
        settings: Those that gave `measured`.
        measured: The curves of all windows. The last of them is H/V.
        measure: The function that gave those curves.
    """
    table, frequency_hz = measured.table, measured.frequency_hz
    rows, probes = evenly(len(table), _PROBES), []
    for index, recording, _ in pool.parts():
        own = rows[table.recording_index[rows] == index]
        spans_s = np.column_stack([table.start_s[own], table.stop_s[own]])
        probes.append((recording, own, np.rint(spans_s * recording.sampling_rate_hz).astype(int)))
    stronger = stronger_detrend(settings)
    if not (stronger and any(_has_trend(r, windows, settings) for r, _, windows in probes)):
        return False
    longest_s, changes = table.length_s.max(), []
    for recording, own, windows in probes:
        length = round(longest_s * recording.sampling_rate_hz)
        for batch, _, curves in Grid(recording, length, frequency_hz, stronger).measure(
            windows, measure
        ):
            changes.append(np.log(curves[-1] / measured.curves[-1][own[batch]]))
    change = np.abs(np.concatenate(changes).mean(axis=0))
    resolved = frequency_hz * longest_s >= CYCLES_PER_WINDOW
    return bool((change[resolved] > np.log(_SUSPECTED_CHANGE)).any())


def _has_trend(recording: Recording, windows: Integers, settings: HVSettings) -> bool:
    """Whether a cubic explains enough of any component in any of these windows."""
    detrended = _detrend_degree(settings) >= DETREND_DEGREE
    limit = _TREND_THAT_OUTLASTS_DETREND if detrended else _TREND_THAT_LEAKS
    of_record = settings.offset_rem in ("r_mean:all", "no")
    lengths = windows[:, 1] - windows[:, 0]
    for length in set(lengths.tolist()):
        own = windows[lengths == length]
        values = window_samples(recording, own).astype(np.float64, copy=False)
        means = [[samples.summary.mean] for samples in recording.components]
        values -= np.array(means if of_record else values.mean(axis=2))[..., None]
        rows = values.reshape(-1, length)
        explained = polynomial_energy(rows, 3)
        if (explained > limit**2 * np.maximum(np.vecdot(rows, rows) - explained, 0)).any():
            return True
    return False
