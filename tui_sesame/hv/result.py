"""What an H/V run gives."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Self

import numpy as np

from tui_sesame.findings import Finding, as_keyword, fault_verdict, faults_in, warnings_in
from tui_sesame.hv.criteria import CLEAR_PEAK_NEEDS, CYCLES_PER_WINDOW, Criterion
from tui_sesame.hv.diagnostics.machines import MachineLine
from tui_sesame.hv.merging import Merge
from tui_sesame.hv.peaks import Band, Peak, WindowPeaks, local_maxima, maximum_near
from tui_sesame.hv.ratio import WindowCurves
from tui_sesame.hv.settings import HVSettings
from tui_sesame.signals.samples import Flags, Floats
from tui_sesame.signals.settings import ANTITRIGGER, WINDOWS
from tui_sesame.signals.spectra.averaging import MeanCurve, average_windows

# A logger that keeps local time can be 14 hours from UTC.
_STILL_IN_THE_FIELD = timedelta(hours=24)


@dataclass(frozen=True, eq=False)
class SideCurve:
    """A curve that a finding speaks of, to be drawn beside the mean."""

    label: str
    frequency_hz: Floats
    hv: Floats


@dataclass(frozen=True)
class RecordPart:
    """A stretch of a site's record whose peak differs from that of the stretch before or after."""

    when: str
    """Its start and end in words, as clock times if they are known."""
    recording: int
    """The index of the recording in which it starts."""
    start_s: float
    """From the start of that recording."""
    end_s: float
    """From the start of the recording in which it ends."""
    windows: int
    f0_hz: float | None
    a0: float | None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class HVResult:
    """The mean H/V curve of one site, with its f0, the SESAME criteria and the findings."""

    name: str
    settings: HVSettings
    frequency_hz: Floats
    curve: MeanCurve
    """The mean H/V and its spread. NaN if the horizontals are not merged."""
    windows: int
    """How many windows are in the mean."""
    window_length_s: float
    """Their mean length. NaN for a curve from a file that does not give it."""
    peak: Peak | None = None
    """The peak at f0, or None if the curve has none."""
    other_peaks: tuple[Peak, ...] = ()
    """Every other distinct peak, also outside the search band."""
    competing_peak: Peak | None = None
    """The one of `other_peaks` that could be taken for f0 instead, if any."""
    peak_band_hz: Band | None = None
    """The part of the search band in which `peak` is the strongest. It is not stored."""
    parts: tuple[RecordPart, ...] = ()
    """The stretches of the record that have different peaks. Empty if the peak holds throughout."""
    side_curves: tuple[SideCurve, ...] = ()
    """Such as the curve of each part, or the curve without the anti-trigger."""
    window_peaks: WindowPeaks | None = None
    """The statistics of the windows' own f0."""
    criteria: tuple[Criterion, ...] = ()
    """All nine, or none if there is no peak."""
    lasting_findings: tuple[Finding, ...] = ()
    """The findings that hold however old the recording is."""
    field_advice: Finding | None = None
    """Whether the sensor can be packed up."""
    recorded_until: datetime | None = None
    manual_windows: bool = False
    """Every window was given, so the settings that select windows played no part."""
    industrial: bool = False
    """A sustained vibration, not the ground, probably makes the peak at f0."""
    per_window: WindowCurves | None = None
    """Dropped windows too. None for a curve that was read from a file."""
    kept: Flags | None = None
    """Which rows of `per_window` are in the mean."""
    imported: bool = False
    """Another program computed the curve, so `settings` only say how its peak was judged."""
    imported_merge: Merge | None = None
    """The merge of an imported curve, if its file or its log states it."""
    is_spectrum: bool = False
    """The imported curve is an amplitude spectrum, which has no f0 to judge."""

    def __repr__(self) -> str:
        return f"<HVResult {self.name}: {self.headline}; {self.verdict}>"

    def with_findings(self, *findings: Finding) -> Self:
        """A copy with these findings after its own."""
        return replace(self, lasting_findings=(*self.lasting_findings, *findings))

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All that was found. Advice for the field is left out unless the recording is recent."""
        ended = self.recorded_until
        if self.field_advice and ended and abs(datetime.now(UTC) - ended) < _STILL_IN_THE_FIELD:
            return (self.field_advice, *self.lasting_findings)
        return self.lasting_findings

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every finding that is not advice, in words."""
        return warnings_in(self.lasting_findings, as_keyword)

    @property
    def advice(self) -> tuple[Finding, ...]:
        """What to do next: any advice for the field, then the faults, then the other advice."""
        chosen = (f for f in self.findings if f.is_advice or f.severity == "fault")
        return tuple(
            sorted(chosen, key=lambda finding: (not finding.field_only, finding.is_advice))
        )

    @property
    def faulty(self) -> bool:
        """Whether a fault spoils the curve."""
        return bool(faults_in(self.lasting_findings))

    @property
    def hv(self) -> Floats:
        """The mean H/V at each of `frequency_hz`."""
        return self.curve.mean

    @property
    def hv_factor(self) -> Floats:
        """The spread: one standard deviation, as a factor on `hv`."""
        return self.curve.factor

    @property
    def f0_hz(self) -> float | None:
        """The resonance frequency, or None if the curve has no peak."""
        return self.peak.frequency_hz if self.peak else None

    @property
    def ground_f0_hz(self) -> float | None:
        """f0 if a depth or a profile may rest on it: not a machine's, and with no fault."""
        return None if self.industrial or self.faulty else self.f0_hz

    @property
    def a0(self) -> float | None:
        """H/V at f0, or None if the curve has no peak."""
        return self.peak.amplitude if self.peak else None

    @property
    def competing_f0_hz(self) -> float | None:
        """The frequency of the peak that competes with f0, if one does."""
        return self.competing_peak.frequency_hz if self.competing_peak else None

    @property
    def machine_lines(self) -> tuple[MachineLine, ...]:
        """The sustained vibrations that were found. Empty without `per_window`."""
        return self.per_window.machine_lines if self.per_window else ()

    def has_finding(self, *codes: str) -> bool:
        """Whether any of its lasting findings has one of these codes."""
        return any(finding.code in codes for finding in self.lasting_findings)

    @property
    def f0_windows_mean_hz(self) -> float | None:
        """The mean of the windows' own f0, if it is known."""
        return self.window_peaks.mean_hz if self.window_peaks else None

    @property
    def f0_windows_std_hz(self) -> float | None:
        """The standard deviation of the windows' own f0, if it is known."""
        spread = self.window_peaks.std_hz if self.window_peaks else np.nan
        return None if np.isnan(spread) else spread

    @property
    def merged(self) -> bool:
        """Whether the horizontals were merged. If not, there are only N/V and E/V."""
        return self.settings.merge_type != "none"

    @property
    def merge(self) -> Merge | None:
        """How the curve's horizontals were merged. None for an imported curve that does not say."""
        if self.imported:
            return self.imported_merge
        return Merge(self.settings.merge_type, self.settings.merge_first)

    @property
    def unused_settings(self) -> frozenset[str]:
        """The keys of the settings that select windows, if all were given or are whole events."""
        selecting = (
            p for p in self.settings.parameters().values() if p.group in (WINDOWS, ANTITRIGGER)
        )
        # `window_cycles` shortens any window, however it was chosen.
        used = {"window_cycles", "events", *(() if self.manual_windows else ("start_s", "end_s"))}
        not_selected = self.manual_windows or self.settings.events
        return frozenset(p.name for p in selecting if not_selected) - used

    @property
    def picked_by_hand(self) -> bool:
        """Whether the user gave f0."""
        return self.peak is not None and self.settings.manual_f0_hz is not None

    @property
    def lowest_reliable_hz(self) -> float:
        """The lowest frequency of which a window holds ten cycles (SESAME 2004, R1)."""
        return CYCLES_PER_WINDOW / self.window_length_s

    @property
    def search_band_hz(self) -> Band:
        """The frequencies in which f0 is looked for."""
        low_hz = self.settings.peak_min_hz
        if low_hz is None:
            low_hz = 0.0 if np.isnan(self.window_length_s) else self.lowest_reliable_hz
        return low_hz, self.settings.peak_max_hz or np.inf

    @cached_property
    def reliable(self) -> bool:
        """Whether the curve passes all three SESAME criteria, and no fault spoils it."""
        return self._passed("R") == 3 and not self.faulty

    @property
    def reliability_unknown(self) -> bool:
        """Whether no criterion for the curve fails, but some cannot be judged."""
        return self._passed("R") < 3 == self._not_failed("R")

    @cached_property
    def clear_peak(self) -> bool:
        """Whether the peak passes five of the six SESAME criteria, and no fault spoils it."""
        return self._passed("C") >= CLEAR_PEAK_NEEDS and not self.faulty

    @property
    def clarity_unknown(self) -> bool:
        """Whether the criteria that cannot be judged would decide if the peak is clear."""
        return self._passed("C") < CLEAR_PEAK_NEEDS <= self._not_failed("C")

    def _not_failed(self, letter: str) -> int:
        return sum(c.passed or not c.known for c in self.criteria if c.code.startswith(letter))

    def _passed(self, letter: str) -> int:
        return sum(c.passed for c in self.criteria if c.code.startswith(letter))

    @property
    def headline(self) -> str:
        """`f0 0.708 Hz (windows 0.714 ± 0.12 Hz), A0 4.34`."""
        if self.is_spectrum:
            return "an amplitude spectrum, so no f0"
        if self.peak is None:
            return "no peak" if self.merged else "horizontals not merged, so no f0"
        asides = ["picked by hand"] if self.picked_by_hand else []
        if self.industrial:
            asides.append("probably industrial")
        if self.f0_windows_std_hz is not None:
            asides.append(
                f"windows {self.f0_windows_mean_hz:.3g} ± {self.f0_windows_std_hz:.2g} Hz"
            )
        aside = f" ({'; '.join(asides)})" if asides else ""
        return f"f0 {self.peak.frequency_hz:.3g} Hz{aside}, A0 {self.peak.amplitude:.3g}"

    @property
    def other_peaks_in_words(self) -> str:
        """`2.1 Hz (H/V 2.4), 7 Hz (H/V 3.9, competes with f0)`."""
        return ", ".join(
            f"{peak.frequency_hz:.3g} Hz (H/V {peak.amplitude:.3g}"
            + (", competes with f0)" if peak == self.competing_peak else ")")
            for peak in self.other_peaks
        )

    @cached_property
    def kept_peaks(self) -> tuple[Peak, ...]:
        """The maxima of the curve at the settings' `kept_peaks_hz`, other than f0."""
        wanted_hz = self.settings.kept_frequencies_hz if self.merged else ()
        maxima = local_maxima(self.frequency_hz, self.hv) if wanted_hz else []
        found = dict.fromkeys(maximum_near(maxima, at_hz) for at_hz in wanted_hz)
        return tuple(peak for peak in found if peak and peak.frequency_hz != self.f0_hz)

    @property
    def kept_peaks_hz(self) -> tuple[float, ...]:
        """The frequencies of `kept_peaks`."""
        return tuple(peak.frequency_hz for peak in self.kept_peaks)

    @property
    def kept_peaks_in_words(self) -> str:
        """`5.6 Hz (H/V 4.1), 12 Hz (H/V 2.5)`."""
        return ", ".join(
            f"{peak.frequency_hz:.3g} Hz (H/V {peak.amplitude:.3g})" for peak in self.kept_peaks
        )

    @cached_property
    def verdict(self) -> str:
        """`reliable curve 3/3, clear peak 5/6`. A fault replaces it: `fault: weak channel`."""
        return self._verdict(counts=True)

    @property
    def verdict_without_counts(self) -> str:
        """`reliable curve, clear peak`."""
        return self._verdict(counts=False)

    def _verdict(self, counts: bool) -> str:
        if self.faulty:
            return fault_verdict(self.lasting_findings)
        if not self.criteria:
            return "the SESAME criteria need a peak"
        if self.reliable:
            curve = "reliable curve"
        elif self.reliability_unknown:
            curve = "reliability unknown"
        else:
            curve = "unreliable curve"
        if self.clear_peak:
            peak = "clear peak"
        elif self.clarity_unknown:
            peak = "clarity unknown"
        else:
            peak = "unclear peak"
        if not counts:
            return f"{curve}, {peak}"
        return f"{curve} {self._passed('R')}/3, {peak} {self._passed('C')}/6"

    @property
    def short_verdict(self) -> str:
        """The verdict in a word or two, for a table of many sites."""
        if self.faulty:
            return self.verdict
        if self.peak is None:
            return "no peak" if self.merged else "not merged"
        if self.industrial:
            return "machine"
        if not self.reliable:
            return "unchecked" if self.reliability_unknown else "unreliable"
        if self.clear_peak:
            return "clear peak"
        return "unchecked" if self.clarity_unknown else "unclear peak"

    @property
    def verdict_line(self) -> str:
        """The verdict as a line below the headline. Empty if there is nothing to judge."""
        if self.faulty:
            return self.verdict.capitalize()
        return f"SESAME: {self.verdict}" if self.criteria else ""

    @cached_property
    def component_ratios(self) -> tuple[MeanCurve, ...]:
        """Mean N/V and E/V. Empty without `per_window`."""
        curves, average_type = self.per_window, self.settings.average_type
        if curves is None:
            return ()
        return tuple(
            average_windows(values, average_type, self.kept, divisor=curves.vertical)
            for values in (curves.north, curves.east)
        )

    @cached_property
    def spectra(self) -> tuple[MeanCurve, ...]:
        """Mean vertical, north and east amplitude spectra. Empty without `per_window`."""
        curves = self.per_window
        if curves is None:
            return ()
        return tuple(
            average_windows(values, self.settings.average_type, self.kept)
            for values in (curves.vertical, curves.north, curves.east)
        )
