import tomllib
from dataclasses import dataclass

import pytest
import tomli_w

from tui_sesame.cli.flags import as_flag
from tui_sesame.errors import ParameterError
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.hv.settings import PRESETS, HVSettings, preset_named
from tui_sesame.parameters import Settings, declare


@dataclass(frozen=True, kw_only=True)
class Example(Settings):
    length_s: float = declare("number", 2.0, "Length", "", "", unit="s", above=0, at_most=10)
    most_s: float | None = declare("number", None, "Most", "", "", at_least=1, unset="off")
    count: int = declare("integer", 1, "Count", "", "", at_least=1)
    loud: bool = declare("switch", False, "Loud", "", "")
    shape: str = declare("choice", "box", "Shape", "", "", choices=("box", "tri"))

    def check(self):
        self.require_below("length_s", "most_s")


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("length_s", " 1e1 ", 10.0),
        ("most_s", "OFF", None),
        ("most_s", "", None),
        ("count", "3.0", 3),
        ("loud", "Yes", True),
        ("loud", 0, False),
        ("shape", "TRI", "tri"),
    ],
)
def test_typed_text_becomes_a_plain_value(name, typed, value):
    converted = getattr(Example().changed({name: typed}), name)
    assert (converted, type(converted)) == (value, type(value))


@pytest.mark.parametrize(
    ("name", "typed", "rule"),
    [
        *(
            ("length_s", bad, "above 0 and at most 10")
            for bad in (0, 11, "nan", "inf", "", None, True, "2,5")
        ),
        ("length_s", "2,5", "a point for decimals"),
        ("most_s", 0.5, "at least 1, or off"),
        ("count", 1.5, "a whole number"),
        ("loud", "maybe", "yes or no"),
        ("shape", "cos", "box, tri"),
    ],
)
def test_a_refusal_gives_the_flag_the_value_and_the_rule(name, typed, rule):
    with pytest.raises(ParameterError) as refusal:
        Example(**{name: typed})
    message = refusal.value.finding.worded(as_flag)
    assert all(
        part in message for part in (f"--{name.removesuffix('_s')}.", repr(str(typed)), rule)
    )


def test_values_that_contradict_one_another_name_both():
    with pytest.raises(ParameterError, match=r"Length \(5\) must be below Most \(3\)") as refusal:
        Example(length_s=5, most_s=3)
    assert refusal.value.finding.parameters == ("length_s", "most_s")


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(ParameterError, match="Did you mean length_s"):
        Example().changed({"lenght": 3})
    with pytest.raises(ParameterError, match="jsesame"):
        preset_named("j-sesame")


def test_only_what_differs_is_a_difference():
    assert Example(count=2, length_s=2).differences_from(Example()) == {"count": 2}


@pytest.mark.parametrize("preset", PRESETS)
def test_settings_survive_toml_and_their_own_display(preset):
    settings = PRESETS[preset]
    other = HVSettings(manual_f0_hz=3, end_s=100, max_windows=2)
    assert other.changed(tomllib.loads(tomli_w.dumps(settings.stored()))) == settings
    shown = {n: p.show(getattr(settings, n)) for n, p in settings.parameters().items()}
    assert other.changed(shown) == settings


def test_no_two_parameters_of_a_command_share_a_flag():
    flags = [
        as_flag(p.name) for kind in (HVSettings, ReadSettings) for p in kind.parameters().values()
    ]
    assert len(set(flags)) == len(flags)
