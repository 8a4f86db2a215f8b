"""A site in words: its verdict with each criterion, advice, files, headers and parameters."""

from tui_sesame.charts.captions import window_tally
from tui_sesame.charts.traces import clock_time
from tui_sesame.errors import SesameError
from tui_sesame.findings import faults_in, warnings_in
from tui_sesame.hv.criteria import CLEAR_PEAK_NEEDS
from tui_sesame.hv.result import HVResult
from tui_sesame.plain_text import counted
from tui_sesame.project.kinds.site.model import Entry, Site
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.settings import FILTER
from tui_sesame.tui.kinds.site import data as site_data
from tui_sesame.tui.state.view import Text
from tui_sesame.tui.state.workspace import Workspace
from tui_sesame.tui.toolkit.dialogs.paths import shown_path
from tui_sesame.tui.toolkit.facts import (
    Facts,
    bullets,
    fact_lines,
    heading,
    path_facts,
    settings_facts,
)
from tui_sesame.tui.toolkit.lines import (
    BAD,
    DOUBTFUL,
    GOOD,
    HEADING,
    PLAIN,
    STRONG,
    Line,
    text,
    wrapped,
)
from tui_sesame.tui.wording import as_label, with_labels

# By the code of a group's first criterion: its title, and how many must pass (SESAME, 2004).
_CRITERIA_GROUPS = {
    "R1": ("Criteria for the curve", 3),
    "C1": ("Criteria for the peak", CLEAR_PEAK_NEEDS),
}


def site_facts(workspace: Workspace, site: Site) -> Facts:
    """The site's state, output name, position, own settings and notes."""
    return [
        ("State", workspace.statuses.of(site).words),
        ("Output", workspace.statuses.store.stems[site.name]),
        ("Place", str(site.position or "")),
        (
            "Own",
            ", ".join(workspace.project.settings.parameters()[n].label for n in site.overrides),
        ),
        ("Bedrock", "" if site.bedrock_depth_m is None else f"at {site.bedrock_depth_m:g} m"),
        ("Notes", site.notes),
    ]


def recording_facts(recording: Recording, entry: Entry) -> Facts:
    """A recording's start, length, rate, format and station."""
    minutes, seconds = divmod(round(recording.duration_s), 60)
    manual = entry.windows_s
    return [
        ("Start", clock_time(recording, 0)[:19]),
        ("Length", f"{minutes} min {seconds} s"),
        ("Rate", f"{recording.sampling_rate_hz:.10g} Hz"),
        ("Format", recording.format),
        ("Station", recording.station),
        ("Windows", "automatic" if manual is None else f"{len(manual)} manual"),
    ]


def criteria_lines(result: HVResult, width: int) -> list[Line]:
    """The SESAME criteria in their two groups, each with its value and threshold."""
    lines: list[Line] = []
    for criterion in result.criteria:
        if criterion.code in _CRITERIA_GROUPS:
            title, needed = _CRITERIA_GROUPS[criterion.code]
            group = [c.passed for c in result.criteria if c.code[0] == criterion.code[0]]
            tally = f"{title}: {sum(group)} of {len(group)} pass, {needed} needed"
            lines += [[], *wrapped(tally, width, HEADING)]
        style = GOOD if criterion.passed else BAD if criterion.known else DOUBTFUL
        outcome = text(f"{criterion.outcome if criterion.known else '?':5}", style)
        name = f"{criterion.code} {criterion.description}"
        if width >= 66:
            lines.append([outcome, text(f"{name:35}"), text(criterion.comparison)])
        else:
            lines += [[outcome, text(name)], [text(f"        {criterion.comparison}")]]
    return lines


def _peak_facts(result: HVResult) -> Facts:
    peaks = result.window_peaks
    others = ", ".join(f"{p.frequency_hz:.3g} Hz ({p.amplitude:.3g})" for p in result.other_peaks)
    lognormal = ""
    if peaks and peaks.lognormal_std >= 0:
        lognormal = (
            f"median {peaks.lognormal_median_hz:.4g} Hz, deviation of ln {peaks.lognormal_std:.3g}"
            f", from {counted(peaks.count, 'window')}"
        )
    return [
        ("Windows' f0", lognormal),
        ("Kept peaks", result.kept_peaks_in_words),
        ("Other peaks", others),
    ]


def _model_warnings(workspace: Workspace, result: HVResult) -> tuple[str, ...]:
    """In full, since the Model view of a small terminal has room for only their start."""
    site = workspace.node_as(Site)
    if not site.has_profile:
        return ()
    from tui_sesame.tui.kinds.site.model.data import profile_of

    own = (f for f in profile_of(workspace, site).findings if not result.has_finding(f.code))
    return warnings_in(own, as_label)


def verdict_page(workspace: Workspace) -> Text:
    """The verdict and any faults, then the criteria, advice, warnings and settings."""
    result = site_data.result(workspace)
    advice = [with_labels(finding) for finding in site_data.advice(workspace) if finding.is_advice]
    faults = [with_labels(finding) for finding in faults_in(result.findings)]
    warnings = warnings_in((f for f in result.findings if f.severity != "fault"), as_label)
    on_model, unused = _model_warnings(workspace, result), result.unused_settings
    if not result.settings.selects_on_filtered:
        unused |= {name for name, p in result.settings.parameters().items() if p.group == FILTER}

    def lines(width: int) -> list[Line]:
        listed = wrapped(result.headline, width, STRONG)
        listed += wrapped(result.verdict_line, width, BAD if faults else PLAIN)
        if faults:
            overruled = ["The fault overrules the criteria below."] if result.criteria else []
            listed += bullets([*faults, *overruled], width)
        listed += fact_lines(_peak_facts(result), width) + criteria_lines(result, width)
        for title, items in (("Advice", advice), ("Warnings", warnings), ("Vs model", on_model)):
            listed += heading(title) + bullets(items, width) if items else []
        if not result.imported:
            listed += heading("Parameters used") + fact_lines(
                settings_facts(result.settings, unused), width
            )
        return listed

    return Text(f"{result.name}: {window_tally(result)}", lines)


def files_page(workspace: Workspace) -> Text:
    """Each of the site's files, with its header and what was noticed in reading it."""
    site = workspace.node_as(Site)
    loaded: list[Recording | str] = []
    for entry in site.entries:
        try:
            loaded.append(site_data.recording_of(workspace, entry))
        except SesameError as error:
            loaded.append(with_labels(error))

    def lines(width: int) -> list[Line]:
        listed = fact_lines(site_facts(workspace, site), width)
        for entry, recording in zip(site.entries, loaded, strict=True):
            facts = path_facts([shown_path(path) for path in entry.source.paths])
            listed += heading(entry.source.label)
            if isinstance(recording, str):
                listed += fact_lines(facts, width) + wrapped(recording, width, DOUBTFUL)
                continue
            turned = f"{recording.azimuth_deg:g}° from north" if recording.azimuth_deg else ""
            channels = [("Channels", " ".join(recording.codes)), ("Units", recording.units)]
            facts = [*facts, *recording_facts(recording, entry), *channels, ("Turned", turned)]
            listed += fact_lines(facts, width) + bullets(
                map(with_labels, recording.findings), width
            )
            if recording.header:
                listed += heading("Header") + fact_lines(list(recording.header.items()), width)
        return listed

    return Text(site.name, lines)
