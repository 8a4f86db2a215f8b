"""hvsrpy's H/V of one recording as JSON, or with no recording, its two settings files."""

import json
import sys

import hvsrpy
import numpy as np

# Its defaults, but for a frequency range that ends below Nyquist.
preprocessing = hvsrpy.HvsrPreProcessingSettings()
processing = hvsrpy.HvsrTraditionalProcessingSettings()
processing.smoothing["center_frequencies_in_hz"] = np.geomspace(0.2, 40, 200)

if sys.argv[1:]:
    windows = hvsrpy.preprocess(hvsrpy.read([[sys.argv[1]]]), preprocessing)
    result = hvsrpy.process(windows, processing)
    f0_hz, _ = result.mean_curve_peak()
    print(json.dumps({"hv": result.mean_curve().tolist(), "f0_hz": f0_hz, "windows": len(windows)}))
else:
    preprocessing.save("preprocessing.json")
    processing.save("processing.json")
