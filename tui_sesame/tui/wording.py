"""Messages are written for the command line. Here a flag becomes the label that the form shows."""

import re
from collections.abc import Iterator

from tui_sesame.parameters import Settings

_FLAG = re.compile(r"( \()?(?<![\w/.-])--(no-)?([a-z][a-z0-9-]*[a-z0-9])(?(1)( [^)]*)?\))")


def _loaded(settings: type[Settings]) -> Iterator[type[Settings]]:
    for subclass in settings.__subclasses__():
        yield subclass
        yield from _loaded(subclass)


def with_labels(message: str) -> str:
    """`raise --max-sta-lta` becomes `raise "Max STA/LTA"`."""
    if "--" not in message:
        return message
    labels: dict[str, str] = {}
    for settings in _loaded(Settings):
        labels = {p.flag: p.label for p in settings.parameters().values()} | labels

    def relabel(match: re.Match[str]) -> str:
        aside, negated, name, value = match.groups()
        label = labels.get(f"--{name}")
        if label is None:
            return match[0]
        if aside and value:
            return f" ({value.strip()})"
        if aside and label.lower() in message.lower():
            return ""
        words = f'"{label}"' + (" off" if negated else "")
        return f" ({words})" if aside else words

    return _FLAG.sub(relabel, message)
