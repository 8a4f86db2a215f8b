"""Finding the component in the name of a file, and the name that its companions share."""

import re
from pathlib import Path
from typing import NamedTuple

from tui_sesame.formats.recordings.components import component_of

_CLEAR = (
    "U[-_]?D|N[-_]?S|E[-_]?[WO]|[ZNE]|UP|VERT?|VERTICALE?|NORTH|NORD|NORTE|EAST|ESTE?"
    "|(?!CH[12])[FGDCESHB][HLNGP][ZNE12]"
)
"""Words that seldom mean anything but a component. The last are SEED codes of ground motion."""
_WORD = r"(?i)(?<![^\W_])({})(?![^\W_])"
_MARKS = (
    _WORD.format(_CLEAR),
    _WORD.format("[XY]|H[12]"),
    _WORD.format("[VU]"),
    _WORD.format("[LRT]|LONGITUDINAL|RADIAL|TRANSVERSE"),
    # Without a separator: ST01N, siteZ, p1ns, Z1.
    r"(?:(?<=[0-9a-z])(UD|NS|EW|[ZNEVXY])|(?<=[0-9])(ud|ns|ew|[znevxy]))(?![^\W_])",
    r"^([ZNEVzne])(?=[0-9])",
    r"(?i)(?:(?<![^\W_])|(?<=ch)|(?<=channel)|(?<=comp))([0-3])(?![^\W_])",
)
"""Best first. Of several marks of one kind, the last in the name counts."""


class NamedComponent(NamedTuple):
    """What a path says of the component in its file."""

    code: str
    """The letter, word or number that marks it, in capitals."""
    record: Path
    """The path without that mark, which is the same for the other components."""


def is_clear_component(word: str) -> bool:
    """Whether a word such as `north` or `HHZ` can hardly be anything but a component."""
    return bool(re.search(_MARKS[0], word) and component_of(word))


def component_in_name(path: Path) -> NamedComponent | None:
    """The component that a file's name marks, or else its folder's name. None if neither does.

    >>> found = component_in_name(Path("/day/quay_N-S.txt"))
    >>> found.code, found.record.name
    ('NS', 'quay.txt')
    """
    path = path.absolute()
    name = re.sub(r"(?i)\.gz$", "", path.name)
    for rank, pattern in enumerate(_MARKS):
        if marks := list(re.finditer(pattern, name)):
            start, end = marks[-1].span()
            return NamedComponent(_code(name[start:end]), _without(path, name, start, end))
        if rank == 0 and re.fullmatch(f"(?i){_CLEAR}", path.parent.name):
            return NamedComponent(_code(path.parent.name), path.parent.parent / name)
    return None


def _code(mark: str) -> str:
    return re.sub("[-_]", "", mark).upper()


def _without(path: Path, name: str, start: int, end: int) -> Path:
    """Where nothing but a suffix is left, as of `Z.txt`, the folder gives the name."""
    before = re.sub(r"(?i)((?<![a-z])(ch|channel|comp))?[._ -]*$", "", name[:start], count=1)
    before, after = before.rstrip("._- "), name[end:]
    rest = before + after if before else after.lstrip("_- ")
    return path.with_name(
        rest if rest[:1] not in ("", ".") else f"{path.parent.name or 'site'}{rest}"
    )
