"""hvsrpy's H/V of each recording as JSON, or with no recording, its two settings files."""

import json
import sys

import hvsrpy
import numpy as np

paths = [argument for argument in sys.argv[1:] if argument != "--unpadded"]
# Its defaults, but for a frequency range that ends below Nyquist.
preprocessing = hvsrpy.HvsrPreProcessingSettings()
processing = hvsrpy.HvsrTraditionalProcessingSettings()
processing.smoothing["center_frequencies_in_hz"] = np.geomspace(0.2, 40, 200)

for path in paths:
    processing.fft_settings = {"n": None} if "--unpadded" in sys.argv else None
    windows = hvsrpy.preprocess(hvsrpy.read([[path]]), preprocessing)
    result = hvsrpy.process(windows, processing)
    f0_hz, _ = result.mean_curve_peak()
    print(json.dumps({"hv": result.mean_curve().tolist(), "f0_hz": f0_hz, "windows": len(windows)}))
if not paths:
    preprocessing.save("preprocessing.json")
    processing.save("processing.json")
