import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from tests.charts import gallery
from tests.charts.awkward import awkward_chart
from tests.charts.gallery import single
from tests.export.inspection import text_faults
from tui_sesame.charts.chart import Axis, HeatMap, Look, Points
from tui_sesame.errors import ParameterError, SesameError
from tui_sesame.export import FIGURE_SUFFIXES
from tui_sesame.export.figure import drawing, save_chart, save_pages
from tui_sesame.export.layout import chart_sheet

SIGNATURES = {
    ".png": b"\x89PNG",
    ".ps": b"%!PS-Adobe-3.0\n",
    ".eps": b"%!PS-Adobe-3.0 EPSF",
    ".pdf": b"%PDF",
    ".svg": b"<?xml",
    ".jpg": b"\xff\xd8",
    ".jpeg": b"\xff\xd8",
}
pytestmark = pytest.mark.filterwarnings("error")


def pixels(chart, folder):
    save_chart(chart, folder / "chart.png")
    with Image.open(folder / "chart.png") as image:
        return np.asarray(image.convert("RGB"))


def where(picture, colour):
    return np.nonzero((picture == colour).all(axis=2))


@pytest.mark.parametrize("suffix", FIGURE_SUFFIXES)
def test_the_extension_picks_the_format(tmp_path, suffix):
    path = tmp_path / f"chart{suffix.upper()}"
    save_chart(gallery.sites(), path)
    assert path.read_bytes().startswith(SIGNATURES[suffix])
    assert list(tmp_path.iterdir()) == [path]


def test_a_heat_map_and_its_scale_are_the_right_way_up(tmp_path):
    heat = HeatMap(x=np.arange(2.0), y=np.arange(2.0), values=np.array([[0, 0.5], [0.5, 1]]))
    picture = pixels(single(heat), tmp_path)
    height, width, _ = picture.shape
    (high_rows, high_columns), (low_rows, low_columns) = (
        where(picture, colour) for colour in ((253, 231, 36), (68, 1, 84))
    )
    assert high_rows.max() < height / 2 < low_rows.mean()
    assert low_columns.mean() < width / 2 < high_columns.mean()


def test_a_square_of_sites_is_square_on_paper(tmp_path):
    corners = Points(x=np.array([0, 0, 9, 9.0]), y=np.array([0, 9, 0, 9.0]), colour="blue")
    rows, columns = where(pixels(single(corners, same_scale=True), tmp_path), (0, 0x72, 0xB2))
    assert np.ptp(rows) == pytest.approx(np.ptp(columns), abs=2)


@pytest.mark.parametrize("build", gallery.GALLERY)
@pytest.mark.parametrize(
    "look", [Look(), Look(width_cm=8, height_cm=6), Look(font_size_pt=18, font_family="serif")]
)
def test_no_text_overlaps_or_is_cut_off(build, look):
    words = ("Wide words " * 25, "W" * 300)
    chart = replace(build(), title=words[0], summary=words, footnotes=words, look=look)
    with drawing():
        assert text_faults(chart_sheet(chart)) == []


def test_awkward_charts_are_drawn_without_complaint(tmp_path, caplog):
    for seed in range(12):
        path = tmp_path / f"{seed}{FIGURE_SUFFIXES[seed % 5]}"
        save_chart(awkward_chart(seed), path)
        assert path.read_bytes().startswith(SIGNATURES[path.suffix])
    assert not caplog.records


def test_pages_keep_text_as_it_stands(tmp_path):
    titles = ("$x^2$ \\frac{ 50%", "no font has \U000f0abc")
    save_pages([replace(single(), title=title) for title in titles], tmp_path / "two.pdf")
    first, second = (page.extract_text() for page in PdfReader(tmp_path / "two.pdf").pages)
    assert titles[0] in first
    assert "no font has" in second


@pytest.mark.skipif(not shutil.which("gs"), reason="Ghostscript is not installed")
def test_postscript_pages_fit_a4(tmp_path):
    sizes_cm = ((20, 14), (60, 20), (20, 70))
    charts = [single(x=Axis("x"), look=Look(width_cm=w, height_cm=h)) for w, h in sizes_cm]
    save_pages(charts, tmp_path / "pages.ps")
    command = [
        "gs",
        "-q",
        "-dBATCH",
        "-dNOPAUSE",
        "-dSAFER",
        "-sDEVICE=bbox",
        tmp_path / "pages.ps",
    ]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    boxes = np.array([line.split() for line in re.findall(r"%%BoundingBox: (.*)", said)], dtype=int)
    assert len(boxes) == 3
    assert (boxes[:, :2] >= 14).all()
    assert (boxes[:, 2:] <= (581, 828)).all()
    assert ((boxes[:, 2:] - boxes[:, :2]).max(axis=1) > 500).all()


def test_a_failure_leaves_the_old_file(tmp_path):
    def charts():
        yield single()
        raise SesameError("no second chart")

    (tmp_path / "old.pdf").write_text("old")
    with pytest.raises(SesameError, match="no second chart"):
        save_pages(charts(), tmp_path / "old.pdf")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.pdf", "old")]


def test_wrong_formats_are_refused(tmp_path):
    with pytest.raises(ParameterError, match=r"\.png, \.ps"):
        save_chart(single(), tmp_path / "chart.gif")
    with pytest.raises(ParameterError, match="holds one page"):
        save_pages([single(), single()], tmp_path / "chart.png")
    assert not list(tmp_path.iterdir())


def test_export_needs_no_home_or_display_and_ignores_matplotlibrc(tmp_path):
    (tmp_path / "home").write_text("a file, so nothing can be made under it")
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nbackend: TkAgg\nsavefig.bbox: tight")
    code = (
        "import pathlib, sys\n"
        "from tui_sesame.charts.chart import Chart\n"
        "from tui_sesame.export.figure import save_chart\n"
        "save_chart(Chart('test', '50% _', ()), pathlib.Path('chart.png'))\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    environment = {"HOME": str(tmp_path / "home"), "PATH": os.defpath}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    with Image.open(tmp_path / "chart.png") as image:
        assert image.width == int(20 / 2.54 * 200)
