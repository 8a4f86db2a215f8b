"""A synthetic recording, spelled out as text without the program's own writers."""

import numpy as np

RATE_HZ = 50
SAMPLES = np.random.default_rng(4).integers(-900, 900, (2000, 3)) * [1, 2, 5]
"""Vertical, north and east, each with a size of its own."""
QUICK = ("--window-length", "10", "--no-antitrigger", "--freq-spacing", "log:1:20:16")


def rows(form="{z} {n} {e}"):
    return "".join(
        form.format(z=z, n=n, e=e, s=i / RATE_HZ, minutes=i / RATE_HZ / 60) + "\n"
        for i, (z, n, e) in enumerate(SAMPLES.tolist())
    )


def saf(path, body=None, **keys):
    keys = {"STA_CODE": "S1", "START_TIME": "2020 1 2 3 4 0", "SAMP_FREQ": RATE_HZ} | keys
    header = "".join(f"{key} = {value}\n" for key, value in keys.items())
    path.write_text(f"{header}####-----\n{body or rows()}", encoding="utf-8")
    return path
