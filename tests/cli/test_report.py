import csv
import json
import re
from dataclasses import replace
from types import SimpleNamespace

import docx
import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from tests.export.inspection import text_faults
from tui_sesame.errors import CancelledError
from tui_sesame.export.report import pages, pdf
from tui_sesame.export.report import writing as report
from tui_sesame.export.report.document import PAPER_PT
from tui_sesame.export.report.hv_method import hv_sentences
from tui_sesame.export.sheet import Sheet
from tui_sesame.formats.recordings.source import Source
from tui_sesame.formats.recordings.writing import write_recording
from tui_sesame.geo.position import Position
from tui_sesame.hv.settings import HVSettings
from tui_sesame.project.batch.running import run_batch
from tui_sesame.project.file.storage import load_project, save_project
from tui_sesame.project.general import GeneralSettings
from tui_sesame.project.kinds.array.model import ArraySite
from tui_sesame.project.kinds.site.building import with_coordinates
from tui_sesame.project.kinds.site.model import Entry, Site
from tui_sesame.project.model import Project
from tui_sesame.synthetic.basin import STATIONS
from tui_sesame.synthetic.demo_array import demo_array, write_demo_array
from tui_sesame.synthetic.noise import synthetic_recording

STATION = STATIONS[0]


@pytest.fixture
def project(tmp_path):
    write_recording(synthetic_recording(STATION, duration_s=600), tmp_path / "good.mseed")
    site = Site("=1+1", (Entry(Source((tmp_path / "good.mseed",))),), position=Position(0, 0))
    project = Project("Harbour", general=GeneralSettings(sediment_vs_m_s=280), members=(site,))
    save_project(project, tmp_path)
    return project


@pytest.fixture
def faults(monkeypatch):
    """Overlapping or cut text on any page that the report writes."""
    found, pages_as_pdf = [], pdf.pages_as_pdf

    def inspect(broken, feet, paper):
        for strips, foot in zip(broken, feet, strict=True):
            found.extend(text_faults(pages.draw_page(Sheet(*PAPER_PT[paper]), strips, paper, foot)))
        return pages_as_pdf(broken, feet, paper)

    monkeypatch.setattr(pdf, "pages_as_pdf", inspect)
    return found


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_one_site_has_a_summary_and_a_full_page(cli, tmp_path, project, faults):
    before = set(tmp_path.iterdir())
    outputs = {tmp_path / "report.pdf", tmp_path / "sites.csv"}
    outcome = cli("report", tmp_path, *(word for path in outputs for word in ("-o", path)))
    assert (outcome.status, outcome.out, faults) == (0, "", [])
    assert set(outcome.err.splitlines()) == {f"Wrote {path}" for path in outputs}
    assert set(tmp_path.iterdir()) == before | outputs
    (row,) = rows_of(tmp_path / "sites.csv")
    f0_hz = float(row["f0_hz"])
    assert f0_hz == pytest.approx(STATION.f0_hz, rel=0.05)
    assert (row["name"], float(row["depth_m"])) == ("'=1+1", pytest.approx(70 / f0_hz, rel=1e-5))
    cover, summary, method, page = pages_of(tmp_path / "report.pdf")
    assert all(part in cover for part in ("Harbour", "1 June 2025", "=1+1 4"))
    assert f"=1+1 {f0_hz:.2f}" in summary
    assert "Maps" not in cover + summary
    for part in ("windows of 30 s", "coefficient of 40", "Konno, K. and Ohmachi", "SESAME (2004)"):
        assert part in method
    assert "Capon" not in method
    for part in (f"f0 {f0_hz:.3g} Hz", "Amplitude", "Time (s)", "C6"):
        assert part in page
    assert not re.search(r"pack up|--[a-z]|[a-z]_[a-z]|[a-z]:\d", cover + summary + method + page)
    reader = PdfReader(tmp_path / "report.pdf")
    marks = {
        m.title: reader.get_destination_page_number(m)
        for m in (*reader.outline[:-1], *reader.outline[-1])
    }
    assert (marks["Summary"], marks["Limits"], marks["=1+1"]) == (1, 2, 3)


@pytest.mark.parametrize("name", ["$x_1$ <b> & =A1", "港 ميناء"])
def test_the_users_words_and_pictures_reach_every_format_as_they_are(cli, tmp_path, project, name):
    Image.new("RGB", (400, 300), "red").save(tmp_path / "site.jpg")
    (tmp_path / "places.csv").write_text(
        f"site,latitude,longitude,operator,wind,rain,photo\n=1+1,45.1,7.2,{name},none,light,site.jpg\n"
    )
    save_project(
        with_coordinates(replace(project, name="Untitled"), tmp_path / "places.csv").project,
        tmp_path,
    )
    assert 'photo = "site.jpg"' in (tmp_path / "project.toml").read_text()
    assert load_project(tmp_path).sites[0].field_sheet.weather == "wind: none; rain: light"
    outputs = [
        word
        for suffix in ("pdf", "docx", "xlsx", "kml")
        for word in ("-o", tmp_path / f"r.{suffix}")
    ]
    flags = ("--client", name, "--paper", "letter", "--logo", tmp_path / "site.jpg")
    assert cli("report", tmp_path, *flags, *outputs).status == 0
    reader, word = PdfReader(tmp_path / "r.pdf"), docx.Document(tmp_path / "r.docx")
    assert (reader.metadata.title, word.paragraphs[1].text) == (tmp_path.name, tmp_path.name)
    assert (reader.pages[0].mediabox.height, word.sections[0].page_height.pt) == (792, 792)
    assert all(page.images for page in (reader.pages[0], reader.pages[-1]))
    assert not name.isascii() or name in pages_of(tmp_path / "r.pdf")[0]
    assert f"Client\t{name}" in [paragraph.text for paragraph in word.paragraphs]
    assert word.tables[-1].cell(0, 1).text == name
    assert len(word.inline_shapes) == 4  # The logo, the curves, the traces and the photo.
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    first, f0_hz = book["Summary"]["A2"], book["Summary"]["C2"].value
    assert (first.value, first.data_type, book["Field sheets"]["B2"].value) == ("=1+1", "s", name)
    assert f0_hz == pytest.approx(STATION.f0_hz, rel=0.05)
    assert "<coordinates>7.20000000,45.10000000<" in (tmp_path / "r.kml").read_text()


def test_a_missing_photo_or_too_few_sites_for_a_grid_cost_nothing_else(cli, tmp_path, project):
    outcome = cli(
        "report", tmp_path, "--logo", "gone.png", "-o", tmp_path / "r.pdf", "-o", tmp_path / "r.tif"
    )
    assert outcome.status == 1
    assert "gone.png: there is no such file" in outcome.err
    assert "at 4 places" in outcome.err
    assert [path.name for path in tmp_path.glob("r.*")] == ["r.pdf"]


def test_every_kind_of_every_setting_has_its_own_sentence():
    def sentences(settings):
        return hv_sentences(
            SimpleNamespace(settings=settings, imported=False, manual_windows=False)
        )

    kinds = {
        "offset_rem": ["r_mean:all", "r_mean:win", "detrend", "detrend:3", "high-pass:0.1", "no"],
        "smooth": ["20", "linear:0.5", "log:10:tri", "proportional:0.2:cos", "none"],
        "taper": ["cos:10", *HVSettings.parameters()["taper"].choices[1:]],
        "merge_type": [
            kind.replace("DEGREES", "30") for kind in HVSettings.parameters()["merge_type"].choices
        ],
    }
    for name, values in kinds.items():
        told = {" ".join(sentences(HVSettings().changed({name: value}))) for value in values}
        assert len(told) == len(values)
        assert not any(re.search(r"_|[a-z]:\w", text) for text in told)


def test_workers_write_the_same_report(tmp_path, project, monkeypatch):
    monkeypatch.setattr("tui_sesame.export.report.tasks._NODES_IN_A_TASK", 1)
    sites = tuple(replace(project.sites[0], name=f"S{number}") for number in range(4))
    for jobs in (1, 2):
        report.write_report(
            replace(project, members=sites), tmp_path, [tmp_path / f"{jobs}.pdf"], jobs=jobs
        )
    texts = pages_of(tmp_path / "2.pdf")
    assert texts == pages_of(tmp_path / "1.pdf")
    assert [text.split()[:2] for text in texts[-4:]] == [[str(n + 4), f"S{n}"] for n in range(4)]


def test_sites_that_fail_are_reported_among_the_rest(cli, tmp_path, project, faults):
    (tmp_path / "bad.saf").write_text("not a recording")
    (good,) = project.sites
    sites = (
        good,
        replace(good, name="Long name " * 12, position=Position(100, 0), notes="Windy. " * 80),
        replace(good, name="split", overrides={"merge_type": "none"}),
        replace(good, name="strict", overrides={"max_sta_lta": 1.01}),
        Site("bad", (Entry(Source((tmp_path / "bad.saf",))),)),
        Site("gone", (Entry(Source((tmp_path / "gone.saf",))),)),
    )
    save_project(replace(project, members=(*sites, *(ArraySite("ring"),))), tmp_path)
    outcome = cli("report", tmp_path, "-o", tmp_path / "r.pdf", "-o", tmp_path / "r.csv")
    assert (outcome.status, faults) == (1, [])
    failed = [line.split(": ")[1] for line in outcome.err.splitlines() if "Wrote" not in line]
    assert failed == ["strict", "bad", "gone", "ring"]
    verdicts = [row["verdict"] for row in rows_of(tmp_path / "r.csv")]
    assert verdicts == ["clear peak"] * 2 + [
        "not merged",
        "failed",
        "failed",
        "file missing",
        "failed",
    ]
    texts = pages_of(tmp_path / "r.pdf")
    assert "H/V section" in texts[1] + texts[2]
    assert "no window passed" in texts[-4]
    assert "Time (s)" in texts[-4]
    assert not re.search(f"{tmp_path}|--[a-z]|Relink|Give ", " ".join(texts))


def test_the_summary_says_when_a_clear_peak_is_suspect(cli, tmp_path, project):
    settings = project.settings.changed({"suspect_above_hz": STATION.f0_hz / 2})
    save_project(replace(project, settings=settings), tmp_path)
    cli("report", tmp_path, "-o", tmp_path / "report.pdf")
    summary = pages_of(tmp_path / "report.pdf")[1]
    assert "At the 1 site with a clear peak" in summary
    assert "At =1+1, f0 is so high that it comes from the top few metres" in summary


def test_a_stale_result_is_never_reported(cli, tmp_path, project):
    list(run_batch(project, tmp_path, jobs=1))
    save_project(replace(project, settings=project.settings.changed({"max_windows": 11})), tmp_path)
    assert cli("report", tmp_path, "-o", tmp_path / "r.csv").status == 0
    assert rows_of(tmp_path / "r.csv")[0]["windows"] == "11"


def test_a_stored_result_outlives_its_recording(cli, tmp_path, project):
    list(run_batch(project, tmp_path, jobs=1))
    (tmp_path / "good.mseed").unlink()
    outcome = cli("report", tmp_path, "-o", tmp_path / "r.pdf")
    assert outcome.status == 0
    assert "warning: =1+1" in outcome.err
    assert all(part in pages_of(tmp_path / "r.pdf")[-1] for part in ("not found", "C6"))


def test_an_array_gets_a_page(cli, tmp_path, faults):
    write_demo_array(tmp_path)
    array = replace(demo_array(tmp_path), overrides={"method": "spac"}, hv_site="")
    save_project(Project(members=(array,)), tmp_path)
    outcome = cli("report", tmp_path, "-o", tmp_path / "r.pdf", "-o", tmp_path / "r.csv")
    assert (outcome.status, faults) == (0, [])
    assert "no Vs profile" in outcome.err
    assert [(row["kind"], row["verdict"]) for row in rows_of(tmp_path / "r.csv")] == [
        ("array", "not inverted")
    ]
    assert "SPAC (Aki 1957)" in pages_of(tmp_path / "r.pdf")[2]
    assert "Valid from" in pages_of(tmp_path / "r.pdf")[-1]


def test_cancelling_leaves_no_file(tmp_path, project):
    def progress(fraction):
        if fraction >= 0.1:
            raise CancelledError

    with pytest.raises(CancelledError):
        report.write_report(project, tmp_path, [tmp_path / "r.pdf"], progress)
    assert not list(tmp_path.glob("*r.pdf*"))


def test_wrong_usage_and_existing_files(cli, tmp_path, project):
    assert cli("report", tmp_path).status == 2
    assert cli("report", tmp_path, "-o", tmp_path / "r.png").status == 2
    (tmp_path / "r.csv").write_text("mine")
    assert "--force" in cli("report", tmp_path, "-o", tmp_path / "r.csv").err
    assert (tmp_path / "r.csv").read_text() == "mine"
    assert cli("report", tmp_path, "-o", tmp_path / "r.csv", "--force").status == 0


def test_the_jangany_line_is_in_geographic_order(cli, tmp_path, reference, faults):
    folder = reference / "survey-jangany"
    assert cli("new", tmp_path, folder, "--coordinates", next(folder.glob("*.csv"))).status == 0
    outcome = cli("report", tmp_path, "-o", tmp_path / "r.pdf", "-o", tmp_path / "r.geojson")
    assert (outcome.status, faults) == (0, [])
    section = next(page for page in pages_of(tmp_path / "r.pdf") if "H/V section" in page)
    assert re.findall(r"L3_0(\d)", section) == list("512346")
    # The table's own UTM coordinates put the two ends 919.5 m apart.
    assert "920 m from north to south" in section
    first = json.loads((tmp_path / "r.geojson").read_bytes())["features"][0]
    assert first["geometry"]["coordinates"] == pytest.approx([45.796127, -22.855688])


def test_a_recording_that_changes_meanwhile_keeps_page_and_table_alike(tmp_path, project):
    def progress(fraction):
        if fraction == 0.1:
            write_recording(synthetic_recording(STATION, duration_s=900), tmp_path / "good.mseed")

    written = report.write_report(project, tmp_path, [tmp_path / "r.pdf"], progress)
    assert "another result" in written.warnings[0].text
    _, summary, _, page = pages_of(tmp_path / "r.pdf")
    assert f"f0 {float(re.search(r'=1.1 ([0-9.]+)', summary)[1]):.3g} Hz" in page
    assert "Time (s)" not in page
