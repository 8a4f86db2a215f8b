import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui_sesame.plain_text import (
    counted,
    distinct_stems,
    file_stem,
    printable,
    printable_lines,
    spreadsheet_text,
)


def test_nothing_is_left_that_a_terminal_obeys():
    assert printable("a\x1b[2J\x9b\u202eb\tc\nÅ 東\udc80") == "a?[2J??b c Å 東?"
    assert printable_lines("a\rb\nc") == "a b\nc"


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("../../x", "_.._x"),
        ("..", "_"),
        ("a:b\\c", "a_b_c"),
        ("CON", "_CON"),
        ("nul.1", "_nul.1"),
        ("Zürich 5", "Zürich 5"),
    ],
)
def test_a_name_becomes_one_valid_part_of_a_path(name, stem):
    assert file_stem(name) == stem


def test_a_long_name_is_cut_between_characters():
    assert file_stem("a" + "東" * 200) == "a" + "東" * 39


@given(st.lists(st.text("aA/~2. ", max_size=4), max_size=12))
def test_stems_differ_even_on_a_disk_that_ignores_case(names):
    stems = distinct_stems(names)
    assert len({stem.casefold() for stem in stems}) == len(names)
    assert all(stem and "/" not in stem and not stem.startswith(".") for stem in stems)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1"])
def test_a_formula_is_marked_as_text(text):
    assert spreadsheet_text(text) == "'" + text


def test_ordinary_text_is_left_alone():
    assert spreadsheet_text("ST-05") == "ST-05"
    assert [counted(n, "window") for n in (0, 1, 2)] == ["0 windows", "1 window", "2 windows"]
