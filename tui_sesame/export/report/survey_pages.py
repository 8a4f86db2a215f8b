"""The report's cover, its table of all results, and its maps and sections."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import partial

from tui_sesame.charts.chart import Chart
from tui_sesame.charts.survey.maps import depth_fit_chart, map_chart
from tui_sesame.charts.survey.sections import depth_section_chart, section_chart, vs_section_chart
from tui_sesame.errors import SesameError
from tui_sesame.export.report.content import Survey
from tui_sesame.export.report.document import (
    Block,
    Chapter,
    Cover,
    Illustration,
    TextTable,
    captioned,
    paragraphs,
    under,
)
from tui_sesame.plain_text import counted, some_of
from tui_sesame.project.survey.surface import QUANTITIES, WIDEST_SURVEY_M, Quantity, surface_of
from tui_sesame.project.survey.table import COLUMNS, SurveyRow, range_text, rounded, verdict_text
from tui_sesame.project.survey.transect import plan_of
from tui_sesame.version import __version__

_CHART_PT, _FIT_PT = 285.0, 220.0
# A map with more sites than this gets a page to itself, to have room for their names.
_MANY_SITES = 30
_KEYS = {
    "clear peak": (
        "Clear peak: the curve is reliable and its peak is clear, by the SESAME criteria."
    ),
    "unclear peak": "Unclear peak: the curve is reliable, but its peak is not clear.",
    "unreliable": "Unreliable: the curve fails a criterion.",
    "unchecked": "Unchecked: too little is known of the windows to judge the curve.",
    "machine": "Machine: the peak is probably a machine's, not the ground's, and gives no depth.",
    "no peak": "No peak: no resonance stands out. That is usual on rock, but does not prove it.",
}
_DOUBTS_ON_F0 = {
    "shallow_peak": (
        "f0 is so high that it comes from the top few metres, or from how the sensor was seated."
    ),
    "unresolved_peak": "a peak lies below the frequencies that the windows resolve.",
    "raised_band": "H/V is high over a wide band, which can hide a resonance.",
}
"""By the finding's code, the doubts under which the table's f0 may not be the site's lowest."""
_FAULT_KEY = "Fault: the result cannot be used, so no numbers are given here."
_VS30_KEY = (
    "Vs30 is the mean shear-wave velocity of the top 30 m; ? marks one with a warning on its page. "
    "Each class that its range reaches is named, by NEHRP 2003 and Eurocode 8 (2004)."
)


def cover_of(
    survey: Survey, rows: Sequence[SurveyRow], days: Iterable[date], logo: Illustration | None
) -> Cover:
    """`days` are those of the recordings, for a project that gives no dates."""
    general, ordered = survey.project.general, sorted(days)
    measured = " to ".join(dict.fromkeys(map(_in_words, ordered[:1] + ordered[-1:])))
    facts = (
        ("Client", general.client),
        ("Author", general.author),
        ("Measured", general.dates or measured),
        ("Measurements", _tally(rows)),
        ("Written", f"{_in_words(date.today())}, with tui-sesame {__version__}"),
    )
    subtitle = "Site investigation by ambient vibration and surface waves"
    if all(row.noun == "site" for row in rows):
        subtitle = "Site investigation by the H/V spectral ratio"
    return Cover(survey.title, subtitle, [fact for fact in facts if fact[1]], logo, general.author)


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _tally(rows: Sequence[SurveyRow]) -> str:
    counts = [counted(count, noun) for noun, count in Counter(row.noun for row in rows).items()]
    return " and ".join(filter(None, [", ".join(counts[:-1]), *counts[-1:]]))


def summary_chapter(rows: Sequence[SurveyRow]) -> Chapter:
    """The main results in a few sentences, and one table of every site, array and line."""
    keys = [key for verdict, key in _KEYS.items() if any(row.verdict == verdict for row in rows)]
    keys += [_FAULT_KEY] * any(row.verdict.startswith("fault") for row in rows)
    keys += [_VS30_KEY] * any(row.vs30_m_s for row in rows)
    keys += ["Ranges, in brackets, are 95 % ranges."] * any(
        row.depth or row.vs30_m_s for row in rows
    )
    blocks = [
        *paragraphs([" ".join(_overview(rows))]),
        _table(rows),
        *paragraphs([" ".join(keys)], "small"),
    ]
    return Chapter("Summary", blocks)


def _overview(rows: Sequence[SurveyRow]) -> Iterator[str]:
    def span(values: Iterable[float | None], unit: str, digits: int = 3) -> str:
        known = sorted(filter(None, values))
        ends = list(dict.fromkeys(rounded(end, digits) for end in known[:1] + known[-1:]))
        return f"{'runs from' if ends[1:] else 'is'} {' to '.join(ends)} {unit}" if ends else ""

    yield f"This report covers {_tally(rows)}."
    if sound := [row for row in rows if row.is_sound]:
        f0 = span((row.f0_hz for row in sound), "Hz")
        yield (
            f"At the {counted(len(sound), 'site')} with a clear peak, the resonance frequency f0 "
            f"{f0}."
        )
    if depths := span((row.depth_m for row in sound), "m", 2):
        yield f"The depth to bedrock there {depths}."
    for code, sentence in _DOUBTS_ON_F0.items():
        doubted = (row for row in rows if any(finding.code == code for finding in row.findings))
        if names := [row.name for row in doubted if not row.faulty]:
            yield f"At {some_of(names)}, {sentence}"
    if vs30 := span((row.vs30_m_s for row in rows), "m/s"):
        yield f"Vs30 {vs30}."
    if lacking := sum(row.faulty or (row.problem is not None and not row.summary) for row in rows):
        yield f"There is no usable result at {lacking} of them; the Limits say why."


def _table(rows: Sequence[SurveyRow]) -> TextTable:
    def depth(row: SurveyRow) -> str:
        return f"{rounded(row.depth_m, 2)} ({range_text(row.depth)})" if row.depth else ""

    def vs30(row: SurveyRow) -> str:
        return (
            f"{COLUMNS['vs30'].text(row)} ({row.profile.range_text})"
            if row.profile and row.vs30_m_s
            else ""
        )

    has_kinds = len({row.noun for row in rows}) > 1
    columns: dict[str, Callable[[SurveyRow], str]] = {
        "Name": lambda row: row.name,
        "Kind": lambda row: row.noun * has_kinds,
        "f0 (Hz)": lambda row: "" if row.faulty else rounded(row.f0_hz),
        "A0": lambda row: "" if row.faulty else rounded(row.a0, 2),
        "Verdict": verdict_text,
        "Depth (m)": depth,
        "Vs30 (m/s)": vs30,
        "NEHRP": lambda row: row.profile.nehrp_class if row.profile else "",
        "EC8": lambda row: row.profile.eurocode8_class if row.profile else "",
    }
    filled = {title: text for title, text in columns.items() if any(map(text, rows))}
    numeric = [index for index, title in enumerate(filled) if title in ("f0 (Hz)", "A0")]
    return TextTable([*filled], [[text(row) for text in filled.values()] for row in rows], numeric)


def maps_chapter(survey: Survey, has_line: bool) -> tuple[Chapter, bool]:
    """The figures that have something to show, and whether a map is interpolated."""
    rows, general, is_mapped = list(survey.rows.values()), survey.project.general, False
    plan, map_pt = plan_of(rows), _CHART_PT * (1 + (len(rows) > _MANY_SITES))
    is_one_area, figures = (
        0 < plan.extent_m <= WIDEST_SURVEY_M,
        list[tuple[Callable[[], Chart], float]](),
    )
    quantities: tuple[Quantity, ...] = ("f0", "depth", "vs30") if is_one_area else ()
    for quantity in quantities:
        surface = None
        with suppress(SesameError):
            surface, is_mapped = surface_of(rows, quantity), True
        if sum(bool(QUANTITIES[quantity].value(row)) and not row.faulty for row in plan.rows) > 1:
            figures.append((partial(map_chart, rows, quantity, surface), map_pt))
    figures.append((partial(depth_fit_chart, rows), _FIT_PT))
    if is_one_area and has_line:
        figures.append((partial(section_chart, rows, survey.results, general), _CHART_PT))
        figures.append((partial(depth_section_chart, rows, survey.results, general), _CHART_PT))
        figures.append((partial(vs_section_chart, rows, general), _CHART_PT))
    blocks: list[Block] = []
    for build, height_pt in figures:
        with suppress(SesameError):
            chart = survey.styled(build())
            blocks += under(chart.title, captioned(chart, height_pt, chart.footnotes))
    return Chapter("Maps and sections", blocks, continues=len(rows) <= _MANY_SITES), is_mapped
