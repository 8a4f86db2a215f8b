"""`masw` on the 30 shots of WGHS, against swprocess."""

import json
from collections.abc import Iterator

import numpy as np

from benchmarks.frame import Bench, Figure, check_agreement


def measure(bench: Bench) -> Iterator[Figure]:
    folder = bench.reference / "masw-wghs"
    ours, theirs = bench.in_turns(
        bench.ours("masw", folder, "--json"), bench.peer("swprocess_masw.py", folder)
    )
    own, other = json.loads(ours.stdout), json.loads(theirs.stdout)
    frequency_hz = np.array(own["frequency_hz"])
    band = (frequency_hz >= 10) & (frequency_hz <= 45)
    worst = check_agreement(
        "velocities at 10 to 45 Hz",
        np.array(own["velocity_m_s"], dtype=float)[band],
        np.interp(frequency_hz[band], other["frequency_hz"], other["velocity_m_s"]),
        5,
    )
    yield Figure(
        "MASW of 30 shots, against swprocess",
        theirs.wall_s / ours.wall_s,
        detail=f"ours {ours}; swprocess {theirs}; velocities within {worst:.1f} %",
    )
