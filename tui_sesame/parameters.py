"""A parameter is declared once, as a field of a frozen `Settings` dataclass.

Validation, the TOML key, the command-line flag, the form field, the header of output files and
the reference page all come from that declaration. Values are plain: bool, int, float, str or None.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, Literal, Self

from tui_sesame.errors import ParameterError
from tui_sesame.findings import Remedy

Value = bool | int | float | str | None
Kind = Literal["switch", "integer", "number", "choice", "text"]

_YES, _NO = ("yes", "y", "true", "on", "1"), ("no", "n", "false", "off", "0")


@dataclass(frozen=True)
class Parameter:
    """Everything that is known about one setting. Its default is as `convert` would give it."""

    kind: Kind
    default: Value
    label: str
    help: str
    group: str
    unit: str = ""
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    unset: str = ""
    """The word for None, such as `auto` or `off`. Empty if a value is required."""
    choices: tuple[str, ...] = ()
    """The only values of a choice; for text, examples of its syntax.

    For a number, the words that may be given in its place. They are kept as text.
    """
    canonical: Callable[[str], str] | None = None
    """Checks text and returns its standard spelling. Raises ValueError with the rule."""
    name: str = ""

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        if self.kind == "switch":
            return "yes or no"
        if self.kind in ("choice", "text"):
            return ", ".join(self.choices)
        bounds = (("above", self.above), ("at least", self.at_least), ("at most", self.at_most))
        rule = " and ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        noun = "a whole number" if self.kind == "integer" else "a number"
        words = "".join(f", or {word}" for word in (self.unset, *self.choices) if word)
        return f"{noun} {rule}".strip() + words

    def convert(self, given: object) -> Value:
        """A checked value from what was typed, stored or passed."""
        text = str(given).strip()
        if self.unset and (given is None or text.lower() in (self.unset, "")):
            return None
        try:
            return self._from_text(text)
        except ValueError as error:
            rule = str(error) or f"Give {self.allowed}."
            problem = f"{self.label} cannot be {text!r}. {rule}"
            raise ParameterError(problem, Remedy(f"Correct ${self.name}.")) from None

    def show(self, value: Value) -> str:
        """The value as a user would type it, without its unit."""
        if value is None:
            return self.unset
        if isinstance(value, bool):
            return "yes" if value else "no"
        return f"{value:.12g}" if isinstance(value, float) else str(value)

    def show_with_unit(self, value: Value) -> str:
        """The value as `show` gives it, followed by its unit."""
        if value is None or (self.kind == "number" and value in self.choices):
            return self.show(value)
        return f"{self.show(value)} {self.unit}".strip()

    def _from_text(self, text: str) -> Value:
        if self.kind == "text":
            return self.canonical(text) if self.canonical else text
        if self.kind == "switch" and text.lower() in _YES + _NO:
            return text.lower() in _YES
        if text.lower() in self.choices:
            return text.lower()
        if self.kind in ("integer", "number"):
            return self._number(text)
        raise ValueError

    def _number(self, text: str) -> float:
        try:
            number = float(text.removesuffix(self.unit))
        except ValueError:
            rule = f"Give {self.allowed}, with a point for decimals." if "," in text else ""
            raise ValueError(rule) from None
        if (
            not math.isfinite(number)
            or (self.above is not None and number <= self.above)
            or (self.at_least is not None and number < self.at_least)
            or (self.at_most is not None and number > self.at_most)
            or (self.kind == "integer" and not number.is_integer())
        ):
            raise ValueError
        return int(number) if self.kind == "integer" else number


def declare(kind: Kind, default: Value, label: str, help: str, group: str, **rules: Any) -> Any:
    """A field of a `Settings` dataclass. `rules` are the optional fields of `Parameter`."""
    parameter = Parameter(kind, default, label, help, group, **rules)
    return field(default=default, metadata={"parameter": parameter})


@cache
def _parameters_of(settings_class: type) -> dict[str, Parameter]:
    return {f.name: replace(f.metadata["parameter"], name=f.name) for f in fields(settings_class)}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Settings:
    """Base of all settings. An instance that exists is valid.

    Large subclasses inherit these comparisons, since generating their own slows every start.
    """

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self.values().items())
        return f"{type(self).__name__}({listed})"

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            if (value := getattr(self, name)) is not parameter.default:
                object.__setattr__(self, name, parameter.convert(value))
        self.check()

    def check(self) -> None:
        """Raise `ParameterError` if values that are each valid contradict one another."""

    @classmethod
    def parameters(cls) -> Mapping[str, Parameter]:
        """The declaration of each setting, by its key."""
        settings_class: type = cls
        return _parameters_of(settings_class)

    def changed(self, values: Mapping[str, object]) -> Self:
        """A copy with these values, which may be text as typed."""
        for name in values.keys() - self.parameters().keys():
            from difflib import get_close_matches

            close = get_close_matches(name, self.parameters(), 1)
            mend = f"Did you mean {close[0]}?" if close else "Remove it or check its spelling."
            raise ParameterError(f"There is no setting {name!r}. {mend}")
        return replace(self, **values) if values else self

    def values(self) -> dict[str, Value]:
        """The value of each setting, by its key."""
        return {name: getattr(self, name) for name in self.parameters()}

    def stored(self) -> dict[str, bool | int | float | str]:
        """The values for TOML, which has no None. `changed` reads them back."""
        return {
            name: self.parameters()[name].unset if value is None else value
            for name, value in self.values().items()
        }

    def differences_from(self, base: Self) -> dict[str, Value]:
        """The values that are not the same as in `base`."""
        return {name: v for name, v in self.values().items() if v != getattr(base, name)}

    def require_below(self, lower: str, upper: str) -> None:
        """For `check`: the setting named `lower` is below `upper`, where both are set."""
        low, high = getattr(self, lower), getattr(self, upper)
        if low is not None and high is not None and low >= high:
            first, second = self.parameters()[lower], self.parameters()[upper]
            raise ParameterError(
                f"{first.label} ({first.show(low)}) must be below "
                f"{second.label} ({second.show(high)}).",
                Remedy(f"Change ${lower} or ${upper}."),
            )
