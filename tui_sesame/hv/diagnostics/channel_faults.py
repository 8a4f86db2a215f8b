"""Faults of the equipment that show in a recording: clipped, dead, weak or duplicated channels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations
from math import lgamma, log

import numpy as np

from tui_sesame.findings import Finding, Remedy, doubt, fault
from tui_sesame.signals.excerpts import evenly, excerpts
from tui_sesame.signals.recording import COMPONENT_NAMES, Recording
from tui_sesame.signals.samples import Complexes, Floats, Integers, Samples
from tui_sesame.signals.settings import SpectrumSettings
from tui_sesame.signals.spectra.fourier import fourier_batches
from tui_sesame.signals.stretches import as_stretches, where_true
from tui_sesame.signals.windows.antitrigger import used_span
from tui_sesame.signals.windows.pooling import Pool

_Runs = list[list[int]]

# The size of the sample that is checked, which bounds the time that the checks take.
_EXCERPT_SAMPLES, _MOST_EXCERPTS, _MOST_PIECES, _MOST_RECORDINGS = 1 << 15, 12, 12, 6
# Spectra are compared in this band, on pieces of the windows that hold ten of its longest periods.
_LOWEST_HZ, _HIGHEST_HZ, _PIECE_S = 0.5, 30.0, 20.0
# Where spectra are compared, from the lowest frequency (0) to the highest (1) on a log axis.
_LOG_STEPS = np.linspace(0, 1, 200)
# A live channel changes by at least one count in this time.
_FLAT_FOR_S = 5.0
# Noise reaches its greatest value once, or twice by chance.
_FEWEST_CLIPPED_PEAKS = 3
# So many samples next to an extreme give the digitiser's step, and the count per level.
_SAMPLES_FOR_THE_STEP, _SAMPLES_FOR_THE_RATE = 200, 20
# A recording has six extremes, so a survey of 300 sites seldom has one this unlikely.
_BY_CHANCE = 1e-4
# Over most of the band, no ground makes one horizontal this much weaker than the other, or the
# vertical this much weaker or stronger than both.
_HORIZONTAL_CONTRAST, _VERTICAL_CONTRAST = 4.0, 8.0
# |mean of exp(i * phase difference)|, which is 1 for a copy and near 0 for independent channels.
_SAME_PHASE = 0.98
# Responses within this ratio change H/V less than the order of merging and smoothing does.
_MATCHED_SENSORS = 1.05


def channel_faults(pool: Pool, settings: SpectrumSettings) -> list[Finding]:
    """Look for dead, clipped, weak and duplicated channels.

    One that affects the windows in the mean is a fault; one that they avoid is a doubt. A sample of
    each recording is checked: all of an hour at 100 Hz, and parts of a longer one.
    """
    findings = []
    for index in evenly(len(pool.recordings), _MOST_RECORDINGS):
        recording, windows = pool.recordings[index], pool.windows[index]
        if not len(windows):  # It is left out, and the pool says why.
            continue
        runs = _sampled(recording, windows, settings)
        ranges = [_piece_ranges(samples, recording, runs) for samples in recording.components]
        found = [*_dead(ranges), *_clipping(recording, windows, ranges, runs)]
        found += _compared(recording, windows, settings)
        subject = recording.label if len(pool.recordings) > 1 else ""
        findings += [finding.about(subject) for finding in found]
    return findings


def unread_response_files(pool: Pool, settings: SpectrumSettings) -> list[Finding]:
    """SAF can name a response file, but does not say in what format, so it is never opened."""
    return [
        doubt(
            "response_file_not_read",
            f"its RESPFILE ({name[:60]}) is not read by itself.",
            Remedy(
                "If that is a StationXML, RESP or SAC poles-and-zeros file, give it with "
                "$response_files."
            ),
        ).about(recording.label)
        for _, recording, _ in pool.parts()
        if settings.instrument_resp and recording.responses is None
        if (name := recording.header.get("RESPFILE"))
    ]


def unequal_responses(
    pool: Pool, settings: SpectrumSettings, frequency_hz: Floats
) -> list[Finding]:
    """A doubt for each recording whose known responses differ and are not removed."""
    findings = []
    for _, recording, _ in pool.parts():
        if recording.responses is None or settings.instrument_resp:
            continue
        probes_hz = np.geomspace(frequency_hz[0], 0.7 * frequency_hz[-1], 20)
        gains = np.abs([response(probes_hz) for response in recording.responses])
        contrast = float((gains.max(axis=0) / np.maximum(gains.min(axis=0), 1e-200)).max())
        if contrast > _MATCHED_SENSORS:
            text = (
                f"the responses of its three channels differ by up to a factor of {contrast:.3g}, "
                "which distorts H/V."
            )
            remedy = Remedy("Give $instrument_resp to remove them.", instrument_resp=True)
            findings.append(doubt("unequal_responses", text, remedy).about(recording.label))
    return findings


def _sampled(recording: Recording, windows: Integers, settings: SpectrumSettings) -> _Runs:
    """The stretches to look at. What lies outside the time limits may be another site's."""
    first, last = used_span(recording, settings)
    span = as_stretches([(min(first, int(windows.min())), max(last, int(windows.max())))])
    runs: _Runs = excerpts(span, _EXCERPT_SAMPLES, _MOST_EXCERPTS).tolist()
    return runs


def _piece_ranges(samples: Samples, recording: Recording, runs: _Runs) -> Floats:
    """Two rows: the least and the greatest sample of each few seconds that are looked at."""
    piece = max(round(_FLAT_FOR_S * recording.sampling_rate_hz), 2)
    parts = [samples.peek(start, stop - (stop - start) % piece) for start, stop in runs]
    rows = np.concatenate(parts).reshape(-1, piece)
    return np.array([rows.min(axis=1), rows.max(axis=1)], dtype=float)


def _dead(ranges: list[Floats]) -> Iterator[Finding]:
    for name, (lows, highs) in zip(COMPONENT_NAMES, ranges, strict=True):
        if (flat := lows == highs).any():
            share = f" for about {max(100 * flat.mean(), 1):.0f} % of the time"
            message = f"The {name} channel is dead{'' if flat.all() else share}."
            # Flat windows never reach the mean.
            yield doubt("dead_channel", message, Remedy("Check the sensor and its cable."))


def _clipping(
    recording: Recording, windows: Integers, ranges: list[Floats], runs: _Runs
) -> Iterator[Finding]:
    """A channel is clipped if it reaches the saturation level, or keeps meeting its extreme."""
    names, in_windows = [], False
    for name, samples, (lows, highs) in zip(
        COMPONENT_NAMES, recording.components, ranges, strict=True
    ):
        summary = samples.summary
        saturated = max(summary.maximum, -summary.minimum) >= (recording.saturation or np.inf)
        recurs = max((lows == summary.minimum).sum(), (highs == summary.maximum).sum()) > 1
        if summary.minimum == summary.maximum or not (saturated or recurs):
            continue
        clipped = _clipped_samples(samples, recording, runs)
        # A recording that was saturated only outside the time limits has no fault in them.
        whole = runs[0][0] == 0 and runs[-1][1] == recording.sample_count
        if (saturated and whole) or len(clipped):
            names.append(name)
            first, last = np.searchsorted(clipped, windows.T)
            in_windows |= bool(len(windows) and (last > first).mean() > 0.1)
    if names:
        listed = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
        subject = f"The {listed} channel" + ("s are" if names[1:] else " is")
        if in_windows:
            remedy = Remedy("Lower the gain, or keep those stretches out with $saturation_test.")
            yield fault("clipping", f"{subject} clipped inside the windows.", remedy)
        else:
            text = f"{subject} clipped in places, which the windows mostly avoid."
            yield doubt("clipping", text, Remedy("Lower the gain."))


def _clipped_samples(samples: Samples, recording: Recording, runs: _Runs) -> Integers:
    """Where the trace sits at an extreme that it reaches again and again."""
    summary = samples.summary
    values = np.concatenate([samples.read(start, stop) for start, stop in runs])
    clipped = np.zeros(len(values), dtype=bool)
    for extreme in (summary.minimum, summary.maximum):
        at_extreme = values == extreme
        peaks = len(where_true(at_extreme)) if at_extreme.sum() >= _FEWEST_CLIPPED_PEAKS else 0
        if peaks >= _FEWEST_CLIPPED_PEAKS and _piled_up(np.abs(values - extreme)):
            clipped |= at_extreme
    if recording.saturation:
        clipped |= np.abs(values) >= recording.saturation
    run, offset = np.divmod(np.flatnonzero(clipped), _EXCERPT_SAMPLES)
    positions: Integers = np.array(runs)[run, 0] + offset
    return positions


def _piled_up(distances: Floats) -> bool:
    """Whether more samples lie at an extreme, their distance 0, than the levels beside it explain.

    A coarsely digitised trace returns to its extreme too. But its levels get rarer towards the
    extreme, so the count there is at most a Poisson variable with the mean of the next levels.
    """
    others = distances[distances > 0]
    if not others.size:
        return False
    count, kept = len(distances) - len(others), min(_SAMPLES_FOR_THE_STEP, len(others))
    nearest = np.sort(np.partition(others, kept - 1)[:kept])
    if count <= 2 * (others == nearest[0]).sum():
        return False
    steps = np.diff(nearest, prepend=0)
    reach = nearest[:_SAMPLES_FOR_THE_RATE][-1]
    expected = (others <= reach).sum() * steps[steps > 0].min() / reach
    repeats = count - 1  # One sample is at the extreme in any case.
    log_chance = repeats * log(expected) - expected - lgamma(repeats + 1)
    return bool(repeats > expected and log_chance < log(_BY_CHANCE))


def _compared(
    recording: Recording, windows: Integers, settings: SpectrumSettings
) -> Iterator[Finding]:
    spectra = _log_spaced_spectra(recording, windows, settings)
    if not spectra.size:
        return
    amplitudes = np.abs(spectra)
    yield from _weak(np.log(amplitudes).mean(axis=1))
    phases = spectra * (1 / amplitudes)
    for first, second in combinations(range(3), 2):
        if abs(np.vdot(phases[first], phases[second])) > _SAME_PHASE * phases[first].size:
            yield fault(
                "duplicate_channel",
                f"The {COMPONENT_NAMES[first]} and {COMPONENT_NAMES[second]} channels carry the "
                "same signal.",
                Remedy("Check the wiring, and which files or columns were given."),
            )


def _log_spaced_spectra(
    recording: Recording, windows: Integers, settings: SpectrumSettings
) -> Complexes:
    """Component by piece by frequency, of the channels as they were recorded."""
    rate_hz = recording.sampling_rate_hz
    chosen = _pieces(windows, max(round(_PIECE_S * rate_hz), 1))
    length = int((chosen[:, 1] - chosen[:, 0]).max(initial=0))
    lowest = max(_LOWEST_HZ * length / rate_hz, 2)
    highest = min(_HIGHEST_HZ / rate_hz, 0.35) * length
    if highest < 4 * lowest:
        return np.empty(0, dtype=complex)
    bins = (lowest * (highest / lowest) ** _LOG_STEPS).astype(int)
    plain = _plain_settings(settings.instrument_resp)
    rows = [
        batch.spectra[:, :, bins][:, batch.sound]
        for batch in fourier_batches(replace(recording, azimuth_deg=0.0), chosen, length, plain)
    ]
    spectra = np.concatenate(rows, axis=1, dtype=np.complex128)
    return np.where(spectra == 0, 1e-200, spectra)


def _pieces(windows: Integers, length: int) -> Integers:
    """A few pieces of this length, spread over the windows. A shorter window is one piece."""
    pieces = [
        (first, min(first + length, stop))
        for start, stop in windows[evenly(len(windows), _MOST_PIECES)].tolist()
        for first in range(start, max(stop - length, start) + 1, length)
    ]
    return as_stretches(pieces[index] for index in evenly(len(pieces), _MOST_PIECES))


@cache
def _plain_settings(instrument_resp: bool) -> SpectrumSettings:
    """With the least leakage, so that a common drift cannot make channels alike."""
    return SpectrumSettings(offset_rem="detrend", taper="hann", instrument_resp=instrument_resp)


def _weak(log_levels: Floats) -> Iterator[Finding]:
    """Compare the channels by the median, over frequency, of the ratio of their spectra."""
    vertical, north, east = log_levels
    for subject, others, shortfall, limit in (
        ("north channel is", "east", east - north, _HORIZONTAL_CONTRAST),
        ("east channel is", "north", north - east, _HORIZONTAL_CONTRAST),
        ("vertical channel is", "horizontals", np.minimum(north, east) - vertical, None),
        ("horizontal channels are", "vertical", vertical - np.maximum(north, east), None),
    ):
        factor = float(np.exp(np.sort(shortfall)[len(shortfall) // 2]))
        if factor > (limit or _VERTICAL_CONTRAST):
            yield fault(
                "weak_channel",
                f"The {subject} about {float(f'{factor:.2g}'):g} times weaker than the {others} "
                "over most of the band.",
                Remedy(
                    "Level and unlock the sensor and check the gains; if the sensors differ, "
                    "remove their responses with $instrument_resp.",
                    instrument_resp=True,
                ),
            )
