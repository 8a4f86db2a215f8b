"""Bounds on what a file may ask of the machine. Each is far above real use."""

MAX_SAMPLES = 2_000_000_000
"""Per channel, gaps included: 231 days at 100 Hz."""
MAX_CHANNELS = 1_000
"""Per file."""
MAX_LINE_CHARACTERS = 1_000_000
MAX_WHOLE_FILE_BYTES = 1 << 30
"""Of a file that must be held in memory, after unpacking. Plain miniSEED never is."""
MAX_SAMPLING_RATE_HZ = 1e6
MIN_SAMPLING_RATE_HZ = 1e-6
