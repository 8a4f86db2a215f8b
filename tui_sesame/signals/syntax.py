"""HVPROC's `kind:argument:argument` values, such as `log:0.1:25:800`."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Spec(NamedTuple):
    """A parsed value. `log:10:tri` has the kind `log`, the numbers `(10,)` and the word `tri`."""

    kind: str
    numbers: tuple[float, ...] = ()
    word: str = ""

    def __str__(self) -> str:
        numbers = (f"{number:.12g}" for number in self.numbers)
        return ":".join(filter(None, (self.kind, *numbers, self.word)))


class Part(NamedTuple):
    """One number of a form, as a field of its own."""

    label: str
    unit: str
    usual: float


_BAND = (Part("from", "Hz", 0.5), Part("to", "Hz", 10))
_GRID = (Part("from", "Hz", 0.2), Part("to", "Hz", 40), Part("points", "", 512))
PARTS: Mapping[str, tuple[Part, ...]] = {
    "azimuth:DEGREES": (Part("from north", "°", 0),),
    "band-pass:F1:F2": _BAND,
    "band-reject:F1:F2": (Part("from", "Hz", 45), Part("to", "Hz", 49)),
    "cos:P": (Part("at each end", "%", 5),),
    "cosine:W": (Part("width", "", 0.1),),
    "detrend:N": (Part("degree", "", 5),),
    "fft_red:F1:F2": _GRID[:2],
    "high-pass:F": (Part("above", "Hz", 0.1),),
    "konno-ohmachi:B": (Part("width b", "", 40),),
    "linear:BW:box|tri": (Part("width", "Hz", 0.5),),
    "linear:F1:F2:N": _GRID,
    "log:F1:F2:N": _GRID,
    "log:P:box|tri": (Part("width", "%", 10),),
    "low-pass:F": (Part("below", "Hz", 10),),
    "proportional:W:tri|cos": (Part("width", "", 0.2),),
    "r_mean:all|win": (),
}
"""The numbers of each form that has arguments."""


def parse_spec(text: str, forms: Sequence[str], aliases: Mapping[str, str] | None = None) -> Spec:
    """Read `text` as one of `forms`. Raises ValueError with the rule that was broken.

    Args:
        text: The value as it was typed.
        forms: Patterns such as `log:P:box|tri`. Capitals stand for a positive number. The closing
            word may be left out of `text`; the first one listed is then used.
        aliases: Other spellings of a kind, each with its standard spelling.

    >>> str(parse_spec("LOG:10", ["log:P:box|tri"]))
    'log:10:box'
    """
    kind, *arguments = (part.strip() for part in text.lower().strip().rstrip(":").split(":"))
    kind = (aliases or {}).get(kind, kind)
    own_forms = [form for form in forms if form.partition(":")[0] == kind]
    # A kind may have several forms, which differ in their number of arguments.
    own_forms.sort(key=lambda form: abs(form.count(":") - len(arguments)))
    if not own_forms:
        raise ValueError(f"Give one of {', '.join(forms)}.")
    form = own_forms[0]
    slots = form.split(":")[1:]
    words = slots.pop().split("|") if slots and slots[-1].islower() else [""]
    word = arguments.pop() if len(arguments) == len(slots) + 1 else words[0]
    try:
        numbers = tuple(float(argument) for argument in arguments)
    except ValueError:
        raise ValueError(f"Write it as {form}.") from None
    if len(numbers) != len(slots) or word not in words:
        raise ValueError(f"Write it as {form}.")
    if not all(0 < number < math.inf for number in numbers):
        raise ValueError(f"The numbers in {form} must be above 0.")
    if slots[:2] == ["F1", "F2"] and numbers[0] >= numbers[1]:
        raise ValueError(f"In {form}, F1 must be below F2.")
    return Spec(kind, numbers, word)
