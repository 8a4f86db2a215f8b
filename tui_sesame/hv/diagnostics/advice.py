"""How to read a result and what to do next, including whether the sensor can be packed up."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor, isnan

import numpy as np

from tui_sesame.findings import Finding, Remedy, advice
from tui_sesame.hv import peaks
from tui_sesame.hv.criteria import CYCLES_IN_ALL
from tui_sesame.hv.diagnostics.machines import line_behind
from tui_sesame.hv.diagnostics.peak_findings import FEW_WINDOWS, window_length_for_s
from tui_sesame.hv.result import HVResult
from tui_sesame.plain_text import counted

_LOW_YIELD = 0.4
"""With less of a short record in windows, a quieter site helps more than a longer record."""
_WIDE_SEARCH = 10
"""A band that ends below this many times its start says little of a site."""
_MOST_LINES_NAMED = 5
_WHY_UNCLEAR = {
    "C1": "H/V stays high below it",
    "C2": "H/V stays high above it",
    "C3": "it is low, as over a weak contrast",
    "C4": "its frequency differs between the Min and Max curves",
    "C5": "the windows disagree on its frequency",
    "C6": "the windows disagree on its height",
}


def with_advice(result: HVResult) -> HVResult:
    """Add advice to a judged result. It comes last, since it depends on the other findings."""
    if result.is_spectrum:
        return result
    if result.settings.events and not result.imported:
        text = (
            "Each window is one earthquake. The SESAME criteria were made for noise, so take them "
            "as a guide. Strong shaking softens the soil and lowers f0."
        )
        return result.with_findings(advice("earthquake_hv", text))
    unresolved_hz = _unresolved_hz(result)
    longer_s = window_length_for_s(unresolved_hz) if unresolved_hz else None
    minutes = _minutes_to_go(result, longer_s)
    code, text = _field_verdict(result, minutes, longer_s)
    lasting = (*_on_machines(result), *_on_windows(result, minutes, longer_s), *_on_peak(result))
    return replace(result.with_findings(*lasting), field_advice=advice(code, text, field_only=True))


def _field_verdict(result: HVResult, minutes: int, longer_s: int | None) -> tuple[str, str]:
    """The code and the text of the answer to "can I pack up?"."""
    if result.faulty:
        return "do_not_pack_up", "Do not pack up: a fault spoils the curve. Correct it first."
    if result.industrial:
        return "do_not_pack_up", "Do not pack up: f0 is probably a machine's, not the ground's."
    if minutes:
        return "keep_recording", f"Keep recording: about {counted(minutes, 'more minute')}."
    if longer_s:
        return "do_not_pack_up", "Do not pack up yet: first process the record with longer windows."
    if reason := _why_undecided(result):
        return "cannot_tell", f"Cannot tell whether to pack up: {reason}."
    if result.peak is None:
        low_hz, high_hz = _searched_hz(result)
        return "can_pack_up", (
            f"You can pack up: the record is long enough, and has no peak from {low_hz:.2g} to "
            f"{high_hz:.3g} Hz."
        )
    if result.reliable:
        peak = "and its peak is clear" if result.clear_peak else "though its peak is not clear"
        return "can_pack_up", f"You can pack up: the curve is reliable, {peak}."
    return "do_not_pack_up", "Do not pack up yet: the windows disagree too much around f0."


def _why_undecided(result: HVResult) -> str:
    if not result.merged:
        return "that needs merged horizontals"
    if result.peak:
        return "the curve does not say enough about its windows" * result.reliability_unknown
    if isnan(result.window_length_s):
        return "no peak, and the window length is not known"
    if doubts := _doubts(result):
        return f"no peak, but a warning may explain that ({', '.join(doubts)})"
    low_hz, high_hz = _searched_hz(result)
    if low_hz >= high_hz:
        return "the search band misses the curve"
    if high_hz < _WIDE_SEARCH * low_hz:
        return f"only {low_hz:.2g} to {high_hz:.3g} Hz was searched for a peak"
    return ""


def _doubts(result: HVResult) -> list[str]:
    """The labels of the doubts, any of which might be why a peak is missing."""
    return list(dict.fromkeys(f.label for f in result.lasting_findings if f.severity == "doubt"))


def _searched_hz(result: HVResult) -> tuple[float, float]:
    low_hz, high_hz = np.clip(result.search_band_hz, *result.frequency_hz[[0, -1]])
    return low_hz, high_hz


def _unresolved_hz(result: HVResult) -> float | None:
    """The frequency of the peak that matters most, if the windows are too short for it."""
    rule, lowest_hz = result.settings.peak_rule, result.lowest_reliable_hz
    found = [result.peak] if result.peak else []
    chosen = result.picked_by_hand or result.settings.peak_min_hz
    below = [] if chosen else [p for p in result.other_peaks if p.frequency_hz <= lowest_hz]
    peak = peaks.strongest(found + below, rule)
    return peak.frequency_hz if peak and peak.frequency_hz <= lowest_hz else None


def _recorded_s(result: HVResult) -> float:
    """How long it took to gather the windows that are in the mean."""
    if result.per_window and not isnan(result.per_window.recorded_s):
        return result.per_window.recorded_s
    return result.windows * result.window_length_s * (1 - result.settings.overlap_percent / 100)


def _minutes_to_go(result: HVResult, longer_s: int | None) -> int:
    """Until there are enough windows and cycles, if windows keep passing as they have."""
    if isnan(result.window_length_s) or result.windows < 1:
        return 0
    if result.has_finding("window_count_unknown"):
        return 0
    # To say that there is no peak, the lowest frequency searched must have its cycles too.
    searched_hz = max(result.search_band_hz[0], result.lowest_reliable_hz)
    frequency_hz = _unresolved_hz(result) or result.f0_hz or searched_hz
    length_s = longer_s or result.window_length_s
    needed = max(FEW_WINDOWS, floor(CYCLES_IN_ALL / (length_s * frequency_hz) + 1e-9) + 1)
    shortfall = needed * length_s / (result.windows * result.window_length_s) - 1
    return max(ceil(_recorded_s(result) * shortfall / 60 - 1e-9), 0)


def _on_machines(result: HVResult) -> Iterator[Finding]:
    """A machine that makes f0 itself has a finding of its own, so it is not named again."""
    lines = result.machine_lines
    named = [line_behind(lines, result.f0_hz)] if result.f0_hz else []
    for peak in result.other_peaks:
        if line := line_behind(lines, peak.frequency_hz):
            named.append(line)
            source = "a machine" if line.industrial else "a machine or a structure"
            yield advice(
                "machine_peak",
                f"The peak at {peak.frequency_hz:.3g} Hz is probably {source}: {line.evidence}.",
                Remedy("Ignore it."),
            )
    others = [line for line in lines if line.industrial and line not in named]
    if others:
        others.sort(key=lambda line: -line.horizontal_share)
        shown_hz = sorted(line.frequency_hz for line in others[:_MOST_LINES_NAMED])
        listed = ", ".join(f"{frequency_hz:.3g}" for frequency_hz in shown_hz)
        text = f"A machine probably runs at {listed} Hz. Do not use the curve there."
        yield advice("machine_lines", text)


def _on_windows(result: HVResult, minutes: int, longer_s: int | None) -> Iterator[Finding]:
    if longer_s and not result.has_finding("unresolved_peak"):
        yield advice(
            "windows_too_short",
            f"The peak at {_unresolved_hz(result):.3g} Hz is too low for windows of "
            f"{result.window_length_s:g} s.",
            Remedy("Try $window_length_s.", window_length_s=longer_s),
        )
    if not minutes:
        return
    text = f"The record is too short: it needs about {counted(minutes, 'more minute')}."
    yield advice("record_too_short", text)
    used = result.windows * result.window_length_s / _recorded_s(result)
    said = result.has_finding("antitrigger_left_few")
    if result.per_window and not result.manual_windows and used < _LOW_YIELD and not said:
        yield advice(
            "low_window_yield",
            f"Only {100 * used:.0f} % of the record is in windows.",
            Remedy("Keep people and traffic away from the sensor, or raise $max_sta_lta."),
        )


def _on_peak(result: HVResult) -> Iterator[Finding]:
    if result.faulty:  # The shape of a spoiled curve says nothing about the ground.
        return
    failed = [c.code for c in result.criteria if c.known and not c.passed]
    explained = result.has_finding("drift", "peak_changes")  # Then wind must not be blamed.
    if "R3" in failed and not explained:
        yield advice(
            "wide_spread",
            "The windows disagree around f0, and a longer record will not narrow the spread.",
            Remedy(
                "Shield the sensor from wind and seat it firmly, or try longer windows, more "
                "smoothing or $reject_windows.",
                reject_windows=True,
            ),
        )
    # A low peak nearly always fails other criteria too, so they are not listed.
    reasons = [_WHY_UNCLEAR[c] for c in (["C3"] if "C3" in failed else failed) if c[0] == "C"]
    if reasons and not result.clear_peak and not result.industrial:
        if "C1" in failed and "C3" not in failed and not explained:
            reasons[0] += " (wind or tilt can do that)"
        yield advice("unclear_peak", f"The peak is not clear: {'; '.join(reasons)}.")
    if result.peak or not result.merged or _unresolved_hz(result):
        return
    if outside := peaks.strongest(list(result.other_peaks), result.settings.peak_rule):
        yield advice(
            "peak_outside_band",
            f"A peak at {outside.frequency_hz:.3g} Hz lies outside the search band.",
            Remedy("To take it, change $peak_min_hz or $peak_max_hz."),
        )
    elif np.nanmedian(result.hv) < peaks.RAISED and not peaks.raised_band_hz(
        result.frequency_hz, result.hv, result.search_band_hz
    ):
        yield _on_flat_curve(result)
    elif not explained:
        remedy = Remedy("Check for wind, tilt and a loosely seated sensor.")
        yield advice("high_without_peak", "H/V is high without a peak.", remedy)


def _on_flat_curve(result: HVResult) -> Finding:
    """Rock gives a flat curve, but so does anything that hides a peak."""
    if doubts := _doubts(result):
        text = (
            "The curve is low and has no peak, but that says nothing of the ground until the "
            f"warnings are resolved ({', '.join(doubts)})."
        )
        return advice("flat_curve_in_doubt", text)
    low_hz, high_hz = _searched_hz(result)
    if high_hz < _WIDE_SEARCH * low_hz:
        text = f"Only {low_hz:.2g} to {high_hz:.3g} Hz was searched, so a peak may lie outside."
        return advice("flat_curve_in_doubt", text)
    text = "A low curve without a peak suggests rock, or ground with no sharp contrast."
    return advice("flat_curve", text)
