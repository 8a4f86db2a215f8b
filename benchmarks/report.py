"""`report` on 300 synthetic sites of 30 minutes, against `run` on the same sites."""

from collections.abc import Iterator

import numpy as np

from benchmarks.equal_work import write_synthetic
from benchmarks.frame import Bench, Figure
from tui_sesame.formats.recordings.source import Source
from tui_sesame.geo.position import Position
from tui_sesame.project.file.storage import save_project
from tui_sesame.project.kinds.site.model import Entry, Site
from tui_sesame.project.model import Project

_SITES = 300


def measure(bench: Bench) -> Iterator[Figure]:
    places = np.random.default_rng(0).uniform(0, 5000, (_SITES, 2)).tolist()
    sites = []
    for number, place in enumerate(places):  # Each differs, or Word would store its pictures once.
        name = f"S{number}"
        path = write_synthetic(bench.folder / f"{name}.mseed", 1800, name, 12 + number / 6)
        sites.append(Site(name, (Entry(Source((path,))),), position=Position(*place)))
    save_project(Project("Survey", members=tuple(sites)), bench.folder)
    running = bench.time(bench.ours("run", bench.folder, "--redo"))
    for suffix in (".pdf", ".docx"):
        output = bench.folder / f"report{suffix}"
        own = bench.time(bench.ours("report", bench.folder, "-o", output, "--force"))
        detail = f"{own}; {output.stat().st_size / 1e6:.0f} MB written; run {running}"
        yield Figure(
            f"report{suffix}, {_SITES} sites / run", own.wall_s / running.wall_s, detail=detail
        )
