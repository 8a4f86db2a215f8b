"""The whole `hv` process on an hour, a day and ten days at 100 Hz, beside hvsrpy."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.equal_work import (
    GRID_STEP_PERCENT,
    HOUR_S,
    check_curves,
    settings_flags,
    write_synthetic,
)
from benchmarks.frame import Bench, Figure, SkippedError, Timing, check_agreement


def measure(bench: Bench) -> Iterator[Figure]:
    try:
        hour = bench.reference / "geopsy-classic" / "UT.STN11.A2_C150.miniseed"
        work = "hv, 1 hour"
    except SkippedError:
        hour = write_synthetic(bench.folder / "hour.mseed", HOUR_S)
        work = "hv, 1 synthetic hour"
    ours, theirs, detail = _side_by_side(bench, hour)
    yield Figure(f"{work}: speed", theirs.wall_s / ours.wall_s, detail=detail)
    yield Figure(f"{work}: share of hvsrpy's memory", ours.peak_mb / theirs.peak_mb)

    day = write_synthetic(bench.folder / "day.mseed", 24 * HOUR_S)
    ours, theirs, detail = _side_by_side(bench, day)
    yield Figure("hv, 24 hours: speed", theirs.wall_s / ours.wall_s, detail=detail)
    yield Figure("hv, 24 hours: memory", ours.peak_mb, "MB")

    long = bench.time(_ours(bench, write_synthetic(bench.folder / "ten-days.mseed", 240 * HOUR_S)))
    check_agreement("ten times a day's windows", _site(long)["windows"], 14400, 0)
    check_agreement("ten days of one day's noise", _site(long)["hv"], _site(ours)["hv"], 0.001)
    ratio = long.wall_s / ours.wall_s
    yield Figure("hv, 10 days: time against 24 hours", ratio, detail=str(long))
    yield Figure("hv, 10 days: memory", long.peak_mb, "MB")


def _side_by_side(bench: Bench, recording: Path) -> tuple[Timing, Timing, str]:
    ours, theirs = bench.in_turns(_ours(bench, recording), bench.peer("hvsrpy_hv.py", recording))
    site, peer = _site(ours), json.loads(theirs.stdout)
    check_agreement("windows", site["windows"], peer["windows"], 0)
    check_agreement("f0", site["f0_hz"], peer["f0_hz"], GRID_STEP_PERCENT)
    agreement = check_curves(bench, [recording])
    return ours, theirs, f"ours {ours}; hvsrpy {theirs}; {agreement}"


def _ours(bench: Bench, recording: Path) -> list[object]:
    return bench.ours("hv", recording, "--json", *settings_flags())


def _site(timing: Timing) -> dict:
    return json.loads(timing.stdout)["sites"][0]
