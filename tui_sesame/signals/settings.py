"""How windows are chosen, and how their spectra are computed."""

from dataclasses import dataclass
from functools import lru_cache

from tui_sesame.parameters import Settings, declare
from tui_sesame.signals import filters
from tui_sesame.signals.spectra import frequencies, smoothing, tapers
from tui_sesame.signals.syntax import Spec, parse_spec

WINDOWS, ANTITRIGGER, FILTER, PROCESSING, FILES = (
    "Windows",
    "Anti-trigger",
    "Filter",
    "Processing",
    "Files of a site",
)
OFFSET_FORMS = ("r_mean:all|win", "detrend", "detrend:N", "high-pass:F", "band-pass:F1:F2", "no")
DETREND_DEGREE = 5
"""The default. A line leaves the curvature of a settling sensor: see docs/methods.md."""
HIGHEST_DETREND_DEGREE = 10
"""A polynomial of higher degree would take power from the frequencies that a window resolves."""


@lru_cache(maxsize=8)
def parse_offset_removal(text: str) -> Spec:
    """Read an offset removal such as `r_mean:win`. Raises ValueError with the broken rule."""
    spec = parse_spec(text, OFFSET_FORMS, {"none": "no"})
    if spec.kind == "detrend" and spec.numbers:
        (degree,) = spec.numbers
        if not degree.is_integer() or degree > HIGHEST_DETREND_DEGREE:
            raise ValueError(f"N is a degree, a whole number from 1 to {HIGHEST_DETREND_DEGREE}.")
    return spec


def _tested_amplitude(text: str) -> str:
    letters = set(text.lower().replace("v", "z")) - set(", ")
    if text.lower() == "vector":
        return "vector"
    if not letters or not letters <= set("zne"):
        raise ValueError("Give vector, or the components to test one by one, such as zne or z.")
    return "".join(letter for letter in "zne" if letter in letters)


# fmt: off
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WindowSettings(Settings):
    """How a recording is cut into windows, and which windows the anti-trigger rejects."""
    window_length_s: float = declare(
        "number", 30.0, "Window length",
        "At least ten periods of the lowest frequency of interest.",
        WINDOWS, unit="s", above=0, at_most=86400)
    overlap_percent: float = declare(
        "number", 0.0, "Overlap",
        "How much of a window the next one may share.",
        WINDOWS, unit="%", at_least=0, at_most=95)
    max_window_length_s: float | None = declare(
        "number", None, "Longest window",
        "Lets windows grow to this where the record is quiet; the length becomes a minimum.",
        WINDOWS, unit="s", above=0, at_most=86400, unset="off")
    window_cycles: float | None = declare(
        "number", None, "Cycles",
        "Makes the length depend on frequency: windows are halved while they hold this many "
        "periods.",
        WINDOWS, at_least=10, unset="off")
    window_gap_samples: int = declare(
        "integer", 0, "Samples between",
        "Samples left between one window and the next. Geopsy leaves one.",
        WINDOWS, at_least=0, at_most=10**9)
    start_s: float = declare(
        "number", 0.0, "Start at",
        "Leaves out what comes before this time, counted from the start of the record. Commands "
        "and Python also take a clock time, such as 10:30 or 2024-03-01T10:30+01:00.",
        WINDOWS, unit="s", at_least=0, at_most=1e9)
    end_s: float | None = declare(
        "number", None, "End at",
        "Leaves out what comes after this time, which is given in the same way.",
        WINDOWS, unit="s", above=0, at_most=1e9, unset="end")
    events: bool = declare(
        "switch", False, "Earthquakes",
        "Each recording is one earthquake, and gives one window from its start to its end. The "
        "window length and the anti-trigger do not apply.",
        WINDOWS)
    select_on: str = declare(
        "choice", "raw", "Select on",
        "The trace that is tested: raw, filtered, both, or the first file's for all files. "
        "The ratio never uses the filtered trace.",
        WINDOWS, choices=("raw", "filtered", "both", "first-file"))

    antitrigger: bool = declare(
        "switch", True, "Anti-trigger",
        "Avoids transients. Off keeps every window: no STA/LTA, saturation or noise test.",
        ANTITRIGGER)
    sta_s: float = declare(
        "number", 1.0, "STA",
        "Length of the short-term average.",
        ANTITRIGGER, unit="s", above=0, at_most=86400)
    lta_s: float = declare(
        "number", 30.0, "LTA",
        "Length of the long-term average.",
        ANTITRIGGER, unit="s", above=0, at_most=86400)
    min_sta_lta: float | None = declare(
        "number", 0.2, "Min STA/LTA",
        "Rejects stretches that are quieter than this.",
        ANTITRIGGER, at_least=0, unset="off")
    max_sta_lta: float | None = declare(
        "number", 2.5, "Max STA/LTA",
        "Rejects transients that are stronger than this.",
        ANTITRIGGER, above=0, unset="off")
    tested_amplitude: str = declare(
        "text", "vector", "Amplitude tested",
        "The length of the three-component vector, or each of the components named.",
        ANTITRIGGER, choices=("vector", "zne", "z", "ne"), canonical=_tested_amplitude)
    follow_drift: bool = declare(
        "switch", True, "Follow drift",
        "Where a channel drifts, STA and LTA are measured from its baseline, not from its mean.",
        ANTITRIGGER)
    saturation_test: bool = declare(
        "switch", True, "Saturation test",
        "Rejects samples near the header's saturation level, or else the record's maximum.",
        ANTITRIGGER)
    saturation_level_percent: float = declare(
        "number", 99.5, "Saturation level",
        "How near to the maximum counts as saturated.",
        ANTITRIGGER, unit="%", above=0, at_most=100)
    noise_test: bool = declare(
        "switch", False, "Noise test",
        "Rejects long disturbances: stretches whose LTA is in the top fifth of its range.",
        ANTITRIGGER)
    bad_sample_tolerance_s: float = declare(
        "number", 0.0, "Tolerance",
        "How much of a window may fail these tests. A gap is never tolerated.",
        ANTITRIGGER, unit="s", at_least=0, at_most=86400)

    filter: str = declare(
        "text", "band-pass:0.5:10", "Filter",
        "For viewing, and for selecting windows on the filtered trace. Corners in Hz.",
        FILTER, choices=filters.FORMS, canonical=lambda text: str(filters.parse_filter(text)))
    filter_order: int = declare(
        "integer", filters.DEFAULT_ORDER, "Filter order",
        "The order of the Butterworth filter, for one pass.",
        FILTER, at_least=1, at_most=10)
    filter_method: str = declare(
        "text", filters.METHODS[0], "Filter method", filters.METHOD_HELP,
        FILTER, choices=filters.METHODS, canonical=lambda text: str(filters.parse_method(text)))

    min_windows: int = declare(
        "integer", 1, "Fewest windows",
        "A file with fewer windows than this is left out.",
        FILES, at_least=1)
    max_windows: int | None = declare(
        "integer", None, "Most windows",
        "Takes no more than this many windows from a file.",
        FILES, at_least=1, unset="all")
    equal_windows: bool = declare(
        "switch", False, "Same number each",
        "Takes the same number of windows from each file of a site.",
        FILES)

    @property
    def selects_on_filtered(self) -> bool:
        """Whether the filter can change a result. Otherwise it is only for viewing."""
        return self.select_on in ("filtered", "both")

    def check(self) -> None:
        """Raise `ParameterError` if a lower limit is not below its upper limit."""
        super().check()
        self.require_below("sta_s", "lta_s")
        self.require_below("min_sta_lta", "max_sta_lta")
        self.require_below("start_s", "end_s")
        self.require_below("window_length_s", "max_window_length_s")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SpectrumSettings(WindowSettings):
    """The window settings, and how each window's spectrum is computed, smoothed and averaged."""
    freq_spacing: str = declare(
        "text", "log:0.2:40:512", "Frequencies",
        "The output frequencies: from F1 to F2 Hz in N steps, or the FFT's own.",
        PROCESSING, choices=frequencies.FORMS,
        canonical=lambda text: str(frequencies.parse_spacing(text)))
    offset_rem: str = declare(
        "text", f"detrend:{DETREND_DEGREE}", "Offset removal",
        "The mean of the record or of each window, each window's trend (a line, or a polynomial "
        "of degree N), or a filter.",
        PROCESSING, choices=OFFSET_FORMS, canonical=lambda text: str(parse_offset_removal(text)))
    taper: str = declare(
        "text", "cos:5", "Taper",
        "Applied to each window. cos:P tapers P % at each end.",
        PROCESSING, choices=tapers.FORMS, canonical=lambda text: str(tapers.parse_taper(text)))
    smooth: str = declare(
        "text", "konno-ohmachi:40", "Smoothing",
        "A smaller B smooths more. BW is in Hz, P in percent, W a fraction of the frequency.",
        PROCESSING, choices=smoothing.FORMS,
        canonical=lambda text: str(smoothing.parse_smoothing(text)))
    smooth_scale: str = declare(
        "choice", "linear", "Smooth values",
        "Averages the amplitudes, or their logarithms.",
        PROCESSING, choices=("linear", "log"))
    smooth_at: str = declare(
        "choice", "output", "Smooth at",
        "At the output frequencies, or at the FFT's and then interpolate, as old Geopsy does.",
        PROCESSING, choices=("output", "fft"))
    average_type: str = declare(
        "choice", "log", "Average",
        "Over windows: the geometric mean (log) or the arithmetic mean (linear).",
        PROCESSING, choices=("log", "linear"))
    instrument_resp: bool = declare(
        "switch", False, "Remove response",
        "Divides each spectrum by its sensor's response. Needed when the three differ.",
        PROCESSING)
# fmt: on
