import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.tui.desk import typed
from tui_sesame.charts.chart import HeatMap
from tui_sesame.project.file.storage import load_project, save_project
from tui_sesame.synthetic.basin import STATIONS
from tui_sesame.tui.kinds.site.model import data
from tui_sesame.tui.state import current

ROOT = Path(__file__).parents[2]
ST01, ST07 = STATIONS[0], STATIONS[6]


@pytest.fixture
def survey(demo):
    """ST01 has a known depth, ST02 is on rock and ST07 has no anchor."""
    project = load_project(demo)
    sites = [site for site in project.sites if site.name in ("ST01", "ST02", "ST07")]
    quick = (replace(site, inversion_overrides={"runs": 2, "layers": 3}) for site in sites)
    general = replace(project.general, section_line="")
    save_project(replace(project, members=tuple(quick), general=general), demo)
    return demo


def layers(user):
    return user.workspace.node.typed_model.layers


def summary(user):
    return data.in_view(user.workspace).summary


def test_the_arrows_move_the_peak_and_vs30_and_one_undo_takes_them_back(desk, survey):
    user = desk(survey).press("enter M")
    assert "No Vs30: first guess" in user.words("view")
    before = data.in_view(user.workspace).fit
    user.press("right right shift+right")
    after, factor = data.in_view(user.workspace).fit, 1.02**2 * 1.1
    assert after.vs30_m_s == pytest.approx(factor * before.vs30_m_s, rel=0.002)
    peaks = [
        fit.fits[0].target.frequency_hz[fit.fits[0].calculated.argmax()] for fit in (before, after)
    ]
    assert peaks[1] / peaks[0] == pytest.approx(factor, rel=0.03)
    assert f"Misfit {100 * after.misfit:.1f} %" in user.words("view")
    assert not user.press("u").workspace.document.modified


def test_details_give_a_typed_model_s_warning_without_blaming_the_known_depth(desk, survey):
    user = desk(survey, size=(80, 100)).press("enter M" + " shift+right" * 6 + " 6")
    assert "Vs model - The model misses the H/V curve by" in user.words("view")
    assert "known value" not in user.words("view")


def test_layers_are_added_split_locked_and_removed_at_the_known_depth(desk, survey):
    user = desk(survey).press("enter M S")
    assert [layer.thickness_m for layer in layers(user)] == [16, 16, 0]
    user.press("b enter 8 enter space enter 2 0 0 enter l down a")
    assert layers(user)[0][:2] == (8, 200)
    assert [layer.thickness_m for layer in layers(user)] == [8, 16, 8, 0]
    user.press("x up up right")
    assert "Layer 1 is locked" in user.words("status")
    assert [layer.thickness_m for layer in layers(user)] == [8, 24, 0]
    user.press("F")
    assert (layers(user)[0][:2], layers(user)[1].thickness_m) == ((8, 200), 24)
    assert summary(user).vs30_m_s == pytest.approx(ST01.model.vs30_m_s, rel=0.03)
    assert load_project(user.press("ctrl+s").workspace.document.folder) == user.project


def test_an_impossible_value_names_its_layer(desk, survey, cli):
    user = desk(survey).press("enter M down space enter 9 0 0 enter")
    assert "Layer 2: a Vp of 900 m/s is not possible" in user.words("dialog")
    user.press("escape enter 4 0 0 0 enter ctrl+s")
    file = survey / "project.toml"
    file.write_text(file.read_text().replace("4000.0", "40.0"))
    assert "ST01: Layer 2: a Vp of 40 m/s" in cli("run", survey, "--site", "ST01").err
    user = desk(survey).press("enter M")
    assert "Layer 2: a Vp of 40 m/s" in user.words("view")
    assert "Misfit" in user.press("down space enter 4 0 0 0 enter").words("view")


def test_a_site_on_rock_says_that_it_has_nothing_to_fit(desk, survey):
    assert "the H/V curve has no peak" in desk(survey).press("enter ] M i").words("view")


def test_no_vs30_is_reported_without_an_anchor(desk, survey, cli):
    user = desk(survey).press("enter ] ] M F")
    assert "No Vs30: not anchored" in user.words("view")
    assert "m/s" not in " ".join(current.plot_of(user.workspace)[0].summary)
    assert "cannot tell depth from velocity" in user.press("i escape").words("status")
    assert "not anchored" in user.press("5 ctrl+s").words("view")
    record = json.loads(cli("run", survey, "--site", "ST07", "--json").out)["sites"][0]["profile"]
    assert (record["basis"], record["vs30_m_s"], record["nehrp_class"]) == (
        "not anchored",
        None,
        None,
    )
    user.press("M K enter", typed(ST07.bedrock_depth_m), "enter escape")
    assert "but 21 m is known" in summary(user).findings[0].text
    assert summary(user.press("S F")).vs30_m_s == pytest.approx(ST07.model.vs30_m_s, rel=0.08)


def test_a_search_is_stored_for_run_the_table_and_the_report(desk, survey, cli, tmp_path):
    user = desk(survey).press("enter M i")
    found = summary(user)
    assert found.vs30_min_m_s < ST01.model.vs30_m_s < found.vs30_max_m_s < 1.5 * found.vs30_min_m_s
    assert summary(user.press("right")).basis == "typed model"
    assert found.range_text in user.press("u 5 ctrl+s").words("view")
    assert summary(desk(survey).press("enter M")) == found
    written = (survey / "results/ST01.profile.json").stat().st_mtime_ns
    assert found.headline in cli("run", survey, "--site", "ST01").out
    assert (survey / "results/ST01.profile.json").stat().st_mtime_ns == written
    cli("report", survey, "-o", tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert float(rows[0]["vs30_max_m_s"]) == pytest.approx(found.vs30_max_m_s)
    assert [row["profile_basis"] for row in rows] == ["search", "", ""]
    assert "still to be run" in user.press("M K enter 4 0 enter escape").words("view")
    user.press("X ctrl+s")
    cli("run", survey, "--site", "ST01")
    assert not list(survey.glob("results/*.profile.*"))


def test_run_searches_at_the_anchored_sites(desk, survey):
    user = desk(survey).press("enter M A")
    assert "Nothing anchors ST02" in user.words("status")
    user.press("t m up enter r")
    assert summary(user).vs30_m_s == pytest.approx(ST01.model.vs30_m_s, rel=0.08)
    assert (survey / "results/ST01.profile.csv").exists()


def test_a_neighbour_s_model_starts_a_section(desk, survey):
    user = desk(survey, size=(160, 45)).press("enter M S F")
    own = layers(user)
    user.press("] ] n enter")
    assert [layer.vs_m_s for layer in layers(user)] == [layer.vs_m_s for layer in own]
    depth_m = sum(layer.thickness_m for layer in layers(user))
    assert depth_m == pytest.approx(ST07.bedrock_depth_m, rel=0.12)
    chart = current.plot_of(user.command("View: Vs section").workspace)[0]
    image = next(layer for layer in chart.panels[0].layers if isinstance(layer, HeatMap))
    rock_m = [image.y[(column > 1000).argmax()] for column in image.values.T[1:]]
    assert sorted(rock_m) == pytest.approx([depth_m, 32], abs=0.3)
    assert chart.summary[0].endswith("unknown factor: ST07.")


def test_the_report_has_a_page_for_a_typed_model(desk, survey):
    user = desk(survey).press("enter M S F E r ctrl+u", typed("r.pdf"), "enter")
    pages = [" ".join(page.extract_text().split()) for page in PdfReader("r.pdf").pages]
    assert f"{summary(user).vs30_m_s:.0f} (typed model)" in pages[1]
    assert sum("ST01: typed model" in page for page in pages[1:]) == 1


def test_a_first_curve_needs_no_compiler(survey):
    script = (
        "import sys; from pathlib import Path; from tests.tui.desk import Desk\n"
        f"user = Desk([Path({str(survey)!r})]).press('enter M right F')\n"
        "print('Misfit' in user.screen, 'numba' in sys.modules)"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert ran.stdout.split() == ["True", "False"]
