"""Whether a site's windows were all recorded on the same ground.

The record is cut where its curve changes, and between files. Neighbouring stretches are joined
again unless their peaks differ. Wind, traffic and machines change the level of a curve or add a
peak, but they do not move the ground's resonance. `benchmarks places` tries the limits below.
"""

from dataclasses import replace
from enum import IntEnum
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tui_sesame.findings import Finding, Remedy, doubt, fault
from tui_sesame.hv import peaks
from tui_sesame.hv.diagnostics.change_points import FEWEST_ROWS, change_points
from tui_sesame.hv.diagnostics.machines import line_behind
from tui_sesame.hv.diagnostics.second_runs import peak_in_words
from tui_sesame.hv.peak_choice import choose_peak
from tui_sesame.hv.peaks import Peak
from tui_sesame.hv.ratio import WindowCurves
from tui_sesame.hv.result import HVResult, RecordPart, SideCurve
from tui_sesame.plain_text import counted
from tui_sesame.signals.excerpts import evenly
from tui_sesame.signals.samples import Flags, Floats, Integers
from tui_sesame.signals.spectra.averaging import average_windows
from tui_sesame.signals.spectra.frequencies import log_spaced
from tui_sesame.signals.spectra.smoothing import bins_averaged

# A sample of the windows and frequencies is searched, so that the time taken has a bound.
_MOST_WINDOWS, _MOST_VALUES, _BANDS = 2048, 2048 * 512, 40
# Peaks that are closer than this ratio count as the same. Weather moves f0 by some per cent.
_SAME_FREQUENCY = 1.15
# With two peaks, each part must exceed the other at its own f0 by this factor. With one, by 2,
# which is the fall that SESAME (2004) asks of a clear peak.
_CROSSING, _VANISHING = 1.25, 2.0
# A difference of this many standard errors is needed at each of the two peaks.
_CROSSING_ERRORS = 3.5
# Nobody lifts a sensor and sets it down elsewhere in less time.
_SHORTEST_MOVE_S = 20.0
# A shorter part without the peak is more likely a disturbance, such as setting up.
_LEAST_SHARE = 0.2
# No site is measured in less time. A peak that comes and goes within it is a passing source.
_SHORTEST_VISIT_S = 150.0
_MOST_PARTS_NAMED, _MOST_PARTS_DRAWN = 12, 6


class _Difference(IntEnum):
    NONE = 0
    CHANGED = 1
    """A peak is in one stretch only. Other ground could do that, but so could a disturbance."""
    MOVED = 2


class _Stretch(NamedTuple):
    """The mean curve of some consecutive windows."""

    rows: Integers
    hv: Floats
    log_error: Floats
    """The standard error of ln(H/V)."""
    maxima: list[Peak]
    peak: Peak | None


def with_places_checked(result: HVResult, independent_windows: float) -> HVResult:
    """Add a fault if the windows come from different ground, with the times and f0 of each part.

    Args:
        result: A judged mean with its windows.
        independent_windows: How many windows it would hold if they did not overlap.
    """
    curves, band_hz = result.per_window, result.search_band_hz
    if curves is None or result.kept is None or not result.merged:
        return result
    most = min(round(independent_windows), _MOST_WINDOWS, _MOST_VALUES // len(result.frequency_hz))
    rows = np.flatnonzero(result.kept)
    rows = rows[np.lexsort((curves.table.start_s[rows], curves.table.recording_index[rows]))]
    rows = rows[evenly(len(rows), most)]
    low_hz, high_hz = np.clip(band_hz, *result.frequency_hz[[0, -1]])
    probes_hz = log_spaced(low_hz, high_hz, _BANDS)
    columns = np.minimum(np.searchsorted(result.frequency_hz, probes_hz), len(result.hv) - 1)
    if len(rows) < 2 * FEWEST_ROWS or columns[0] >= columns[-1]:
        return result
    new_files = (np.flatnonzero(np.diff(curves.table.recording_index[rows])) + 1).tolist()
    cuts = change_points(np.log(curves.hv[np.ix_(rows, columns)], dtype=np.float64), new_files)
    if len(cuts) == 2:
        return result
    comparer = _Comparer(result, curves)
    stretches, difference = comparer.differing_stretches(rows, cuts)
    if difference is _Difference.NONE:
        return result
    whole = [comparer.stretch(_all_kept_between(result.kept, s.rows)) for s in stretches]
    parts = tuple(_as_part(curves, stretch) for stretch in whole)
    drawn = (
        SideCurve(f"part {number}", result.frequency_hz, stretch.hv)
        for number, stretch in enumerate(whole[:_MOST_PARTS_DRAWN], 1)
    )
    finding = _finding(parts, difference, len(curves.clocks) > 1)
    return replace(
        result.with_findings(finding), parts=parts, side_curves=(*result.side_curves, *drawn)
    )


class _Comparer:
    """Averages and compares stretches of one site's windows."""

    def __init__(self, result: HVResult, curves: WindowCurves) -> None:
        self._result, self._curves = result, curves
        settings, bin_hz = result.settings, 1 / result.window_length_s
        self._bins = bins_averaged(settings.smooth, result.frequency_hz, bin_hz)

    def stretch(self, rows: Integers) -> _Stretch:
        """The mean of these windows, with its peak chosen as the site's is."""
        result = self._result
        curve = average_windows(self._curves.hv[rows], result.settings.average_type)
        maxima = peaks.judged_maxima(result.frequency_hz, curve, len(rows), self._bins)
        # Machines start and stop, and the rule `highest` can take a ripple.
        lines = result.machine_lines
        natural = [p for p in maxima if p.distinct and not line_behind(lines, p.frequency_hz)]
        peak, _ = choose_peak(natural, result.search_band_hz, result.settings)
        error = peaks.log_spread(curve, self._bins) / np.sqrt(len(rows))
        return _Stretch(rows, curve.mean, error, maxima, peak)

    def differing_stretches(
        self, rows: Integers, cuts: list[int]
    ) -> tuple[list[_Stretch], _Difference]:
        """Join neighbours that do not differ, the most alike first. Also the worst difference."""

        @cache
        def between(first: int, last: int) -> _Stretch:
            return self.stretch(rows[first:last])

        @cache
        def across(first: int, cut: int, last: int) -> tuple[_Difference, float]:
            before, after = between(first, cut), between(cut, last)
            distance = float(np.abs(np.log(before.hv / after.hv)).mean())
            return self._difference(before, after), distance

        cuts = list(cuts)
        while len(cuts) > 2:
            found = [across(*cuts[index : index + 3]) for index in range(len(cuts) - 2)]
            if min(found)[0] is not _Difference.NONE:
                return [between(*ends) for ends in pairwise(cuts)], max(found)[0]
            del cuts[found.index(min(found)) + 1]
        return [], _Difference.NONE

    def _difference(self, before: _Stretch, after: _Stretch) -> _Difference:
        if min(len(before.rows), len(after.rows)) < FEWEST_ROWS:
            return _Difference.NONE
        pairs = ((before, after), (after, before))
        lacking = [(own, other) for own, other in pairs if _lacks_peak(other, own.peak)]
        if lacking and all(self._exceeds(*pair, _CROSSING, _CROSSING_ERRORS) for pair in pairs):
            return _Difference.MOVED
        lengths_s = (self._elapsed_s(stretch) for stretch in (before, after))
        if not self._in_other_files(before, after) and min(lengths_s) < _SHORTEST_VISIT_S:
            return _Difference.NONE
        for own, other in lacking:
            if self._exceeds(own, other, _VANISHING, peaks.STANDARD_ERRORS):
                # Wind can hide a low peak under a higher H/V, but it makes no peak above that one.
                if len(lacking) == 2 and _f0_hz(own) > _f0_hz(other):
                    return _Difference.MOVED
                flat = other.peak is None and not self._may_be_masked(own, other)
                if flat and self._could_have_moved(before, after):
                    return _Difference.MOVED
                return _Difference.CHANGED
        return _Difference.NONE

    def _exceeds(self, own: _Stretch, other: _Stretch, factor: float, errors: float) -> bool:
        """Whether `own` is higher than `other` at its own f0, by this factor and beyond chance."""
        if own.peak is None:
            return False
        at = np.searchsorted(self._result.frequency_hz, own.peak.frequency_hz)
        by_chance = errors * np.hypot(own.log_error[at], other.log_error[at])
        return bool(np.log(own.hv[at] / other.hv[at]) >= max(np.log(factor), by_chance))

    def _may_be_masked(self, own: _Stretch, other: _Stretch) -> bool:
        """Whether added noise could hide the peak of `own` in `other`. Noise never lowers H."""
        assert own.peak is not None
        at = np.searchsorted(self._result.frequency_hz, own.peak.frequency_hz)
        own_level, other_level = (
            np.log(stretch.hv[at]) + np.log(self._curves.vertical[stretch.rows, at]).mean()
            for stretch in (own, other)
        )
        return bool(other_level >= own_level)

    def _elapsed_s(self, stretch: _Stretch) -> float:
        """The time from its first window to its last, or their total length if that is more."""
        table, (first, last) = self._curves.table, stretch.rows[[0, -1]]
        spanned_s = table.stop_s[last] - table.start_s[first]
        return float(max(len(stretch.rows) * self._result.window_length_s, spanned_s))

    def _in_other_files(self, before: _Stretch, after: _Stretch) -> bool:
        index = self._curves.table.recording_index
        return bool(index[before.rows[-1]] != index[after.rows[0]])

    def _could_have_moved(self, before: _Stretch, after: _Stretch) -> bool:
        """Whether a new file or a break in the windows parts two stretches of some length."""
        if self._in_other_files(before, after):
            return True
        table = self._curves.table
        counts = len(before.rows), len(after.rows)
        # The cut can be a window or two from the break, and the rows may be only a sample.
        near = slice(before.rows[-FEWEST_ROWS], after.rows[FEWEST_ROWS - 1] + 1)
        pause_s = (table.start_s[near][1:] - table.stop_s[near][:-1]).max(initial=0)
        return bool(pause_s >= _SHORTEST_MOVE_S and min(counts) >= _LEAST_SHARE * sum(counts))


def _f0_hz(stretch: _Stretch) -> float:
    return stretch.peak.frequency_hz if stretch.peak else np.nan


def _lacks_peak(stretch: _Stretch, peak: Peak | None) -> bool:
    """Whether the stretch has nothing like this peak near its frequency, not even a weak one."""
    if peak is None:
        return False
    near_hz = peak.frequency_hz / _SAME_FREQUENCY, peak.frequency_hz * _SAME_FREQUENCY
    return not any(
        other.amplitude >= max(peaks.LOWEST_RESONANCE, peaks.LEAST_RISE * other.saddle)
        and (other.distinct or _VANISHING * other.amplitude > peak.amplitude)
        for other in peaks.within(stretch.maxima, near_hz)
    )


def _all_kept_between(kept: Flags, sample: Integers) -> Integers:
    """The kept windows from the first of `sample` to its last."""
    first, last = int(sample.min()), int(sample.max())
    return first + np.flatnonzero(kept[first : last + 1])


def _as_part(curves: WindowCurves, stretch: _Stretch) -> RecordPart:
    table, peak = curves.table, stretch.peak
    first, last = stretch.rows[[0, -1]]
    index, last_index = int(table.recording_index[first]), int(table.recording_index[last])
    start_s, end_s = float(table.start_s[first]), float(table.stop_s[last])
    when = f"{start_s:.0f} to {end_s:.0f} s"
    if curves.clocks:
        clock, last_clock = curves.clocks[index], curves.clocks[last_index]
        if index != last_index:
            when = f"{clock.label} to {last_clock.label}"
        elif len(curves.clocks) > 1:
            when = f"{clock.worded(start_s, end_s)} in {clock.label}"
        elif clock.start:
            when = f"{clock.worded(start_s, end_s)} ({when})"
    f0_hz, a0 = (peak.frequency_hz, peak.amplitude) if peak else (None, None)
    return RecordPart(when, index, start_s, end_s, len(stretch.rows), f0_hz, a0)


def _finding(parts: tuple[RecordPart, ...], difference: _Difference, pooled: bool) -> Finding:
    listed = " ".join(
        f"Part {number}, {part.when}: {peak_in_words(part.f0_hz, part.a0)}."
        for number, part in enumerate(parts[:_MOST_PARTS_NAMED], 1)
    )
    if more := len(parts[_MOST_PARTS_NAMED:]):
        listed += f" {counted(more, 'more part')} not listed."
    if pooled and len({part.recording for part in parts}) == len(parts):
        remedy = Remedy(
            "Give each recording a site of its own: read them with $group_by.", group_by="file"
        )
    else:
        remedy = Remedy(
            "Process each part by itself, the first with $start_s and $end_s. A table of names and "
            "times, given as $sites, makes a site of each.",
            start_s=int(parts[0].start_s),
            end_s=int(np.ceil(parts[0].end_s)),
        )
    if difference is _Difference.MOVED:
        text = (
            "The mean mixes different places: the peak changes as it does when a sensor is moved."
        )
        return fault("different_places", f"{text} {listed}", remedy)
    text = "A peak is in only a part of the record. A disturbance can do that, and so can a move."
    return doubt("peak_changes", f"{text} {listed}", remedy)
