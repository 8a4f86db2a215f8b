"""hvsrpy's H/V of one recording at 36 azimuths as JSON, with the time of that step alone."""

import json
import sys
import time

import hvsrpy
import numpy as np

processing = hvsrpy.HvsrAzimuthalProcessingSettings()
processing.smoothing["center_frequencies_in_hz"] = np.geomspace(0.2, 40, 200)
processing.azimuths_in_degrees = np.arange(0, 180, 5)

windows = hvsrpy.preprocess(hvsrpy.read([[sys.argv[1]]]), hvsrpy.HvsrPreProcessingSettings())
started_s = time.perf_counter()
result = hvsrpy.process(windows, processing)
processing_s = time.perf_counter() - started_s
curves = result.mean_curve_by_azimuth().tolist()
print(json.dumps({"hv": curves, "windows": len(windows), "processing_s": processing_s}))
