"""One synthetic array, a centre and a triangle, as each kind of logger would leave it."""

import struct
from datetime import timedelta

import numpy as np

from tests.arrays.fields import motion, positions
from tests.formats.field_files import START, by_obspy, mseed, seg2, trace

RATE_HZ = 100
PLACES = positions("3 even")
COUNTS = np.rint(300 * motion(PLACES, 120, RATE_HZ, spread_deg=0, azimuth_deg=75)).astype(np.int32)
HORIZONTAL = np.random.default_rng(0).integers(-900, 900, COUNTS.shape[1], dtype=np.int32)


def coordinates(names=("S1", "S2", "S3", "S4")):
    rows = (f"{name},{x:.4f},{y:.4f}\n" for name, (x, y) in zip(names, PLACES, strict=False))
    return "station,x,y\n" + "".join(rows)


def stations(writer=mseed, counts=COUNTS):
    """Three components in each station's file."""
    return {
        f"s{number}.dat": writer(
            trace(values, code, station=f"S{number}")
            for code, values in (("HHE", HORIZONTAL), ("HHZ", row), ("HHN", HORIZONTAL[::-1]))
        )
        for number, row in enumerate(counts, 1)
    }


def sac_stations():
    """A file per component, with metres in the header."""
    return {
        f"S{number}.{code}.sac": by_obspy(
            [trace(values, code, station=f"S{number}", sac={"user7": x, "user8": y})], "SAC"
        )
        for number, (row, (x, y)) in enumerate(zip(COUNTS, PLACES + 100, strict=True), 1)
        for code, values in (("HHE", HORIZONTAL), ("HHZ", row))
    }


def multichannel_seg2(counts=COUNTS):
    return seg2(counts, " " * len(counts))


def win_minute(rows, minute):
    packets = []
    for second in range(60 * minute, 60 * minute + 60):
        body = bytes.fromhex(f"{START + timedelta(seconds=second):%y%m%d%H%M%S}")
        for number, row in enumerate(rows):
            values = row[second * RATE_HZ : (second + 1) * RATE_HZ]
            body += struct.pack(">HHi", number, 2 << 12 | RATE_HZ, values[0])
            body += np.diff(values).astype(">i2").tobytes()
        packets.append(struct.pack(">I", len(body) + 4) + body)
    return b"".join(packets)


def win_stations():
    """A folder per logger and a file per minute, with the vertical third."""
    return {
        f"no{number}/24030910.2{minute}": win_minute((HORIZONTAL, HORIZONTAL[::-1], row), minute)
        for number, row in enumerate(COUNTS, 1)
        for minute in (0, 1)
    }


def cdm(values, first_line="File=24030910.20_24030910.20"):
    rows = (
        f"{index:8d} 00:{index // 6000:02d}:{index % 6000 / 100:06.3f}{value:16.7E}\n"
        for index, value in enumerate(values)
    )
    return f"{first_line}\n{'UNIT=mkine':>40}\n{'V':>30}\n" + "".join(rows)


def cdm_stations():
    return {
        f"V{number}09102{minute}.cdm": cdm(half, f"File=24030910.2{minute}_24030910.2{minute}")
        for number, row in enumerate(COUNTS, 1)
        for minute, half in enumerate(np.split(row, 2))
    }


def multiplexed(counts=COUNTS, rate_hz=RATE_HZ):
    header = f"{len(counts):7d} {1 / rate_hz:.4f}      0.5000E-02 {counts.shape[1]} mkine\n"
    rows = (
        f"{index / rate_hz:14.6f}" + "".join(f"{value:15.7E}" for value in row) + "\n"
        for index, row in enumerate(counts.T)
    )
    return header + "LCCM,Field,r=2m,L22D,Mar.15,2012      :\n" + "".join(rows)
