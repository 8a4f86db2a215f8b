"""JOB.json: ObsPy's conventional f-k, band by band. Prints the median velocity of each band."""

import json
import math
import sys
from pathlib import Path

import numpy as np
import obspy
from obspy.signal.array_analysis import array_processing

job = json.loads(Path(sys.argv[1]).read_text())
stream = obspy.Stream([obspy.read(name).select(component="Z")[0] for name in job["files"]])
for trace in stream:
    east_m, north_m = job["positions_m"][trace.stats.station]
    trace.stats.coordinates = {"x": east_m / 1000, "y": north_m / 1000, "elevation": 0.0}

velocities_m_s = []
for frequency_hz in job["frequency_hz"]:
    reach_s_km = 1000 * job["reach_rad_m"] / (2 * math.pi * frequency_hz)
    picks = array_processing(
        stream,
        win_len=job["block_length_s"],
        win_frac=0.5,
        sll_x=-reach_s_km,
        slm_x=reach_s_km,
        sll_y=-reach_s_km,
        slm_y=reach_s_km,
        sl_s=2 * reach_s_km / (job["nodes_per_side"] - 1),
        semb_thres=-1e9,
        vel_thres=-1e9,
        frqlow=frequency_hz - job["bandwidth_hz"] / 2,
        frqhigh=frequency_hz + job["bandwidth_hz"] / 2,
        stime=max(trace.stats.starttime for trace in stream),
        etime=min(trace.stats.endtime for trace in stream),
        prewhiten=0,
        coordsys="xy",
        timestamp="julsec",
    )
    velocities_m_s.append(1000 / float(np.median(picks[:, 4])))
print(json.dumps(velocities_m_s))
