"""The comment lines by which our result files say how they were made, and reading them back."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, get_args

from tui_sesame.findings import Finding, Severity, doubt, warnings_in
from tui_sesame.parameters import Settings
from tui_sesame.plain_text import printable
from tui_sesame.version import __version__

PROGRAM = "tui-sesame"
_SETTING = "setting."
_FIRST_LINE = re.compile(rf"#\s*written by {PROGRAM}\b", re.IGNORECASE)
_ENTRY = re.compile(r"#\s*([\w.]+)\s*=(.*)")
# A spreadsheet splits a comment into cells too, and would run one that starts as a formula does.
_FORMULA_CELL = re.compile(r'([,;][\s"]*)(?=[=+\-@])')


class Provenance(NamedTuple):
    """What the comment lines of one of our files say."""

    facts: Mapping[str, str]
    settings: Mapping[str, str]
    findings: tuple[Finding, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """The findings in words."""
        return warnings_in(self.findings, None)


def provenance_lines(
    facts: Mapping[str, object], settings: Settings | None, findings: Iterable[Finding]
) -> list[str]:
    """`# key = value` lines, without advice, remedies, or facts that are None or NaN."""
    findings = tuple(findings)
    entries = [(k, _shown(v)) for k, v in facts.items() if v is not None and v == v]
    entries += [("warning", warning) for warning in warnings_in(findings, None)]
    if tags := finding_tags(findings):
        entries.append(("findings", tags))
    own = (_line(key, text) for key, text in entries)
    return [f"# Written by {PROGRAM} {__version__}", *own, *_setting_lines(settings)]


@lru_cache(maxsize=8)
def _setting_lines(settings: Settings | None) -> list[str]:
    """Kept, since a batch writes the same ones for every site."""
    declared = settings.parameters().items() if settings else ()
    return [_line(_SETTING + name, each.show(getattr(settings, name))) for name, each in declared]


def _line(key: str, text: str) -> str:
    return _FORMULA_CELL.sub(r"\1'", f"# {key} = {printable(text)}")


def finding_tags(findings: Iterable[Finding]) -> str:
    """`fault:dead_sensor doubt:no_ring`: a tag for each finding that is written as a warning."""
    return " ".join(f"{each.severity}:{each.code}" for each in findings if not each.is_advice)


def tagged_findings(warnings: Sequence[str], tags: str) -> tuple[Finding, ...]:
    """The findings from a file's warnings and its `finding_tags`.

    If the tags are missing or do not match, each warning is a doubt with the code `stored_warning`.
    """
    severities: dict[str, Severity] = {name: name for name in get_args(Severity)}
    pairs = [tag.partition(":")[::2] for tag in tags.split()]
    if len(pairs) != len(warnings) or not all(name in severities and code for name, code in pairs):
        return tuple(doubt("stored_warning", warning) for warning in warnings)
    return tuple(
        Finding(code, severities[name], warning)
        for (name, code), warning in zip(pairs, warnings, strict=True)
    )


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.9g}" if isinstance(value, float) else str(value)


def find_provenance(text: str) -> Provenance | None:
    """None if we did not write `text`."""
    first = _FIRST_LINE.search(text)
    if first is None:
        return None
    facts, settings, warnings = {}, {}, []
    for line in text[first.start() :].split("\n"):
        # A spreadsheet quotes cells, and pads short rows with separators.
        if entry := _ENTRY.match(line.strip(' \t",;')):
            key, value = entry[1].lower(), entry[2].strip()
            if key == "warning":
                warnings.append(value)
            elif key.startswith(_SETTING):
                settings[key.removeprefix(_SETTING)] = value
            else:
                facts[key] = value
    findings = tagged_findings(warnings, facts.pop("findings", ""))
    return Provenance(facts, settings, findings)
