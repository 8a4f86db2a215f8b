import re
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from tests.tui.desk import typed
from tui_sesame.project.file.storage import load_project
from tui_sesame.project.kinds.array import inversion as array_inversion
from tui_sesame.synthetic.basin import ARRAY_STATION, STATIONS
from tui_sesame.tui.kinds.array import data as array_data
from tui_sesame.tui.kinds.array.status import InversionRuns
from tui_sesame.tui.kinds.site.tabs import SITE_TABS
from tui_sesame.tui.shell.keymap import Keymap
from tui_sesame.tui.state import current
from tui_sesame.tui.toolkit.jobs import ThreadJob


def chart(user):
    return current.on_screen(user.workspace, current.view_of(user.workspace))


@pytest.mark.parametrize("view", [view.name for tab in SITE_TABS for view in tab.views])
def test_every_view_of_a_site_shows_something_at_80x24(view, desk, demo):
    user = desk(demo).command("Use this site as the reference")
    if view == "Vs section":
        user.press("enter M F ] ] F")
    user.press("M" * (view == "Compare")).command(f"View: {view}")
    assert current.view_of(user.workspace).name == view
    assert chart(user).title == user.scene.boxes["view"].title
    assert sum(bool(line.strip()) for line in user.pane("view").split("\n")) >= 10


def test_the_criteria_are_shown_with_values_and_thresholds(desk, recording):
    user = desk(recording, size=(110, 40)).press("6")
    assert len(user.result.criteria) == 9
    assert all(criterion.comparison in user.words("view") for criterion in user.result.criteria)


def test_what_is_exported_is_what_is_on_screen(desk, demo, monkeypatch):
    saved = []
    monkeypatch.setattr("tui_sesame.export.figure.save_chart", lambda *both: saved.append(both))
    user = desk(demo).press("enter G 2 enter + +")
    user.press("c down down down enter enter escape")  # Y scale: from auto to log, then linear.
    user.press("c down down down left pagedown pagedown pagedown down right right escape e enter")
    ((exported, path),) = saved
    panel = exported.panels[0]
    assert path == demo / "results" / "ST01-hv.png"
    assert np.sqrt(panel.x.low * panel.x.high) == pytest.approx(2, rel=0.01)
    assert panel.x.high / panel.x.low == pytest.approx((25 / 0.2) ** 0.25, rel=0.01)
    assert panel.y.log
    assert next(layer.colour for layer in panel.layers if layer.key == "mean") == "blue"
    user.press("ctrl+s")
    assert load_project(demo).styles["hv"].frame.y_scale == "log"
    other = desk(demo / "recordings").press("o t ctrl+u", typed("demo"), "enter")
    assert chart(other).panels[0].y.log


def test_an_export_asks_before_replacing_and_never_replaces_an_input(desk, demo, tmp_path):
    (tmp_path / "a.log").write_text("mine")
    user = desk(demo / "recordings").press("e", typed("a.hv"), "enter")
    assert "a.log exists already" in user.words("dialog")
    user.press("enter")
    assert (tmp_path / "a.log").read_text() == "mine"
    assert not (tmp_path / "a.hv").exists()
    user.press("e", typed("a.hv"), "enter y")
    np.testing.assert_allclose(np.loadtxt(tmp_path / "a.hv")[:, 1], user.result.hv, rtol=1e-5)
    user.press("w s", typed("demo/recordings/ST02.mseed"), "enter")
    assert "is an input" in user.words("dialog")


def test_another_programs_curve_is_judged_and_overlaid(desk, reference):
    folder = reference / "geopsy-classic"
    user = desk(folder / "UT.STN11.A2_C50.miniseed", folder / "UT_STN11_c050.hv")
    user.press("o p ctrl+u", typed(folder / "UT_STN11_c050.log"), "enter down")
    theirs = user.result
    assert "f0 0.708 Hz" in user.words("view")
    assert "reliable curve, clear peak" in user.words("view")
    user.press("m home")
    np.testing.assert_allclose(user.result.hv, theirs.hv, rtol=0.002)
    assert chart(user).panels[0].layers[-1].label == f"{theirs.name}, differs 0.0 %"


def test_the_survey_table_sorts_and_leads_to_a_site(desk, demo, tmp_path):
    user = desk(demo).press("5 enter S 2 home")
    lowest = min((station for station in STATIONS if station.f0_hz), key=lambda s: s.f0_hz)
    assert user.workspace.node.name == lowest.name
    assert chart(user).rows[-1][0] == "ST02"
    user.press("e enter")
    assert "ST07" in (demo / "results" / "Synthetic basin-table.csv").read_text()
    assert user.press("enter").pane("view").startswith(lowest.name)


def test_damping_is_measured_at_the_cursor(desk, demo):
    user = desk(demo).press("down down down enter 3 G", typed("12.5"), "enter k d")
    assert "industrial" in user.words("view")


def test_an_array_is_edited_and_inverted(desk, demo):
    user = desk(demo, size=(120, 36)).press("end up up enter")
    points = len(array_data.own_curves(user.workspace, user.workspace.node)[0])
    assert "valid" in user.press("right").words("view")
    assert "dropped" in user.press("d").words("view")
    user.press("< down < down < down < down <")
    assert len(array_data.own_curves(user.workspace, user.workspace.node)[0]) < points
    user.press("D").set("Runs", 2).press("i")
    best = array_data.profile(user.workspace).result
    assert best.vs30_m_s == pytest.approx(ARRAY_STATION.model.vs30_m_s, rel=0.05)
    assert best.headline in user.words("view")
    assert f"Vs30 {best.vs30_m_s:.0f}" in user.words("tree")
    user.press("A m right 9 9 enter escape")
    assert array_data.trial(user.workspace).model.vs_m_s[0] == 99
    assert array_data.trial(user.workspace).misfit > best.misfit
    assert "ST01" in user.press("v").words("view")
    user.press("A M ctrl+s")
    assert best.headline in desk(demo).press("end up up 6").words("view")
    user.press("A r 9 9 9 enter")
    assert "thickness" in user.words("dialog")
    user.press("escape right + escape v v")
    assert "Press i to invert" in user.words("view")
    assert "Vs30" not in user.words("tree")


def test_a_run_reports_progress_through_the_inversion_and_the_tree_shows_vs30(
    desk, demo, monkeypatch
):
    fractions = []
    user = desk(demo).press("end up up").set("Runs", 2).press("t m home")
    monkeypatch.setattr(ThreadJob, "_progress", lambda _, fraction: fractions.append(fraction))
    status = user.press("r").words("status")  # They are named in the order in which they finish.
    assert re.search("Processed (1 line and 1 array|1 array and 1 line) in", status)
    assert any(0.5 < fraction < 1 for fraction in fractions)  # The inversion is the second half.
    assert fractions[-1] == 1
    shown = int(re.search(r"Vs30 (\d+)", user.words("tree"))[1])
    assert shown == pytest.approx(ARRAY_STATION.model.vs30_m_s, rel=0.1)


def test_esc_keeps_the_best_model_so_far(desk, demo):
    user = desk(demo).press("end up up enter").set("Runs", 500).press("i", wait=False)
    user.settle(until=lambda: user.workspace.state_of(InversionRuns))
    assert array_data.profile(user.workspace).running
    user.press("escape")
    assert array_data.profile(user.workspace).result.stopped_early


@pytest.mark.parametrize("is_reopened", [False, True])
def test_a_stopped_search_does_not_replace_a_finished_profile(desk, demo, monkeypatch, is_reopened):
    user = desk(demo).press("end up up enter").set("Runs", 2).press("i ctrl+s")
    finished = array_data.profile(user.workspace).result
    stored = (demo / "results" / "Array.profile.json").read_bytes()
    if is_reopened:
        user.workspace.document.close(give_up_edits=True)
        user = desk(demo).press("end up up enter")
    stopped = replace(finished, stopped_early=True)
    monkeypatch.setattr(array_inversion, "invert_array", lambda *_, **__: stopped)
    assert "finished before is kept" in user.press("i").words("status")
    kept = array_data.profile(user.press("ctrl+s").workspace).result
    assert (kept.stopped_early, kept.vs30_m_s) == (False, finished.vs30_m_s)
    assert (demo / "results" / "Array.profile.json").read_bytes() == stored


def test_each_action_has_its_own_name_and_keys_and_a_line_in_the_help(desk, recording):
    keymap, user = Keymap(), desk(recording, size=(120, 300)).press("?")
    actions = [action for scope in keymap.scopes for action in scope.actions]
    assert len({action.name for action in actions}) == len(actions)
    assert all(action.title in user.words("dialog") for action in actions)
    for scope in keymap.scopes:
        keys = [key for action in scope.actions for key in action.keys]
        assert len(set(keys)) == len(keys)
        assert not {"ctrl+m", "ctrl+h", "ctrl+b", "ctrl+i"} & set(keys)
    assert not any(
        action.keys[0].startswith("f") and action.keys[0][1:].isdigit() for action in actions
    )


def test_pasted_text_is_never_a_run_of_commands(desk, demo):
    user = desk(demo)
    user.bench.paste("ddd")
    assert user.project == load_project(demo)
    user.press("N").bench.paste("New name\nddd")
    assert user.press("enter").workspace.node.name == "New name"


def test_an_inversion_made_before_saving_reaches_the_report(desk, demo, tmp_path):
    user = desk().press("o A", typed("demo/array"), "enter t", typed("coord"), "tab enter enter")
    user.set("Runs", 1).press("i E r", typed("saved"), "enter enter")
    pages = PdfReader(next((tmp_path / "saved" / "results").glob("*.pdf"))).pages
    vs30_m_s = array_data.profile(user.workspace).result.vs30_m_s
    assert f"Vs30 {vs30_m_s:.0f} m/s" in " ".join(page.extract_text() for page in pages)


def test_a_geopsy_log_opens_as_its_run_with_its_curve_overlaid(desk, reference):
    log = reference / "geopsy-classic" / "UT_STN11_c050.log"
    user = desk(log)
    theirs = np.loadtxt(log.with_suffix(".hv"))[:, 1]
    np.testing.assert_allclose(user.result.hv, theirs, rtol=0.002)
    np.testing.assert_array_equal(chart(user).panels[0].layers[-1].y, theirs)
    assert not user.result.imported
