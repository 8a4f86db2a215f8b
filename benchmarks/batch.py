"""`run` on 200 synthetic sites of 30 minutes, beside hvsrpy's batch command on the same cores."""

import shutil
from collections.abc import Iterator

import numpy as np

from benchmarks.equal_work import GRID_STEP_PERCENT, SETTINGS, check_curves, write_synthetic
from benchmarks.frame import Bench, Figure, check_agreement
from tui_sesame.cores import usable_cores
from tui_sesame.formats.recordings.source import Source
from tui_sesame.hv.result import HVResult
from tui_sesame.project.file.storage import save_project
from tui_sesame.project.kinds.site.model import Entry, Site
from tui_sesame.project.kinds.site.stored_result import stored_result
from tui_sesame.project.model import Project
from tui_sesame.project.results.store import ResultStore

_SITES = 200


def measure(bench: Bench) -> Iterator[Figure]:
    project = _write_survey(bench)
    store, cores = ResultStore(bench.folder, project), usable_cores()
    command = bench.ours("run", bench.folder, "--jobs", cores)
    bench.time(bench.peer("hvsrpy_hv.py"), repeats=1)
    peer = [
        *(bench.peers / "bin" / "hvsrpy", "--no_figure", "--nproc", cores),
        *("--preprocessing_settings_file", "preprocessing.json"),
        *("--processing_settings_file", "processing.json"),
        *(f"{site.name}.mseed" for site in project.sites),
    ]
    first, second, theirs = bench.in_turns(
        command, command, peer, before=lambda: shutil.rmtree(store.output_folder, True)
    )
    results = [stored_result(store, site) for site in project.sites]
    peaks_hz = [_peak_hz(bench, result) for result in results]
    check_agreement("f0", [result.f0_hz for result in results], peaks_hz, GRID_STEP_PERCENT)
    agreement = check_curves(bench, [bench.folder / f"{r.name}.mseed" for r in results[::10]])
    detail = f"ours {first}; hvsrpy {theirs}; {agreement}"
    yield Figure("run, 200 sites: speed", theirs.wall_s / first.wall_s, detail=detail)
    ratio = first.wall_s / second.wall_s
    yield Figure("run, unchanged: speed against the first", ratio, detail=str(second))


def _write_survey(bench: Bench) -> Project:
    sites = []
    for number in range(_SITES):
        name = f"S{number:03}"
        path = write_synthetic(bench.folder / f"{name}.mseed", 1800, name, 12 + number / 4)
        sites.append(Site(name, (Entry(Source((path,))),)))
    project = Project("Benchmark", SETTINGS, members=tuple(sites))
    save_project(project, bench.folder)
    return project


def _peak_hz(bench: Bench, ours: HVResult) -> float:
    """From hvsrpy's table, which starts with frequency and ends with the mean and its deviation."""
    table = np.loadtxt(bench.folder / f"{ours.name}.csv", delimiter=",")
    return table[table[:, -2].argmax(), 0]
