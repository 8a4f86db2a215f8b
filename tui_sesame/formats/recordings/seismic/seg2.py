"""SEG-2 (Pullan 1990). Names, times, places and gains are in free-form keys."""

import math
import re
import struct
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_sesame.findings import doubt, note
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.formats.text.header_values import (
    geographic_position,
    header_key,
    number_in,
    numbers_in,
    tidy_rate,
    time_from,
)
from tui_sesame.geo.position import Position
from tui_sesame.signals.mixing import MixedSamples
from tui_sesame.signals.recording import Channel
from tui_sesame.signals.samples import ArraySamples, Samples

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
METRES_PER_UNIT = {
    "METERS": 1.0,
    "METRES": 1.0,
    "FEET": 0.3048,
    "INCHES": 0.0254,
    "CENTIMETERS": 0.01,
}
_LARGEST_ROUNDING = 2e-4
"""Of a sampling rate. It allows for 0.0003333 s as 3000 Hz, and moves a frequency by 0.02 %."""
_SECONDS_PER_DAY = 86400
_BLOCK_BYTES, _TRACE_MARK, _PACKED = 32, 0x4422, 3
_SAMPLE_TYPES = {1: "i2", 2: "i4", _PACKED: "i2", 4: "f4", 5: "f8"}


def recognises(file: InputFile) -> bool:
    """Whether the file starts with SEG-2's identifier, in either byte order."""
    return file.head[:2] in (b"\x55\x3a", b"\x3a\x55") and 0 in file.head[2:4]


def read(file: InputFile, settings: ReadSettings) -> list[Channel]:
    """Read one channel for each trace, with its DESCALING_FACTOR, STACK and POLARITY applied."""
    try:
        traces, headers = _traces(file.data())
    except (ValueError, struct.error) as error:
        raise file.error(
            f"this SEG-2 file is damaged or cut off ({error}). Copy or export it again."
        ) from error
    if len(set(map(len, traces))) > 1:
        file.report(doubt("file_cut_off", "its traces differ in length; the file may be cut off."))
    return [
        Channel(
            samples=_descaled(ArraySamples(trace), header),
            sampling_rate_hz=_rate_hz(header),
            start_time=_start_time(file, header),
            station=header.get("STATION_NAME") or header.get("STATION_CODE", ""),
            code=code,
            units=header.get("SCALE_UNIT", "mV") if "DESCALING_FACTOR" in header else "",
            position=_position(header),
            header=header,
        )
        for trace, header, code in zip(traces, headers, _codes(headers), strict=True)
    ]


def _traces(data: bytes) -> tuple[list[NDArray[Any]], list[dict[str, str]]]:
    """Each trace's samples, and its keys after the file's. Raises ValueError or `struct.error`."""
    order = "<" if data[0] == 0x55 else ">"
    pointer_bytes, count, terminator_bytes = struct.unpack_from(f"{order}HHB", data, 4)
    if not 0 < 4 * count <= pointer_bytes or terminator_bytes not in (1, 2):
        raise ValueError("its first block is impossible")
    starts = struct.unpack_from(f"{order}{count}L", data, _BLOCK_BYTES)
    terminator = data[9 : 9 + terminator_bytes]
    shared = _keys(data[_BLOCK_BYTES + pointer_bytes : starts[0]], order, terminator)
    traces, headers, room = [], [], len(data)
    for start in starts:
        mark, size, _, length, code = struct.unpack_from(f"{order}HHLLB", data, start)
        if mark != _TRACE_MARK or code not in _SAMPLE_TYPES:
            raise ValueError(f"there is no trace of a known format at byte {start}")
        header = shared | _keys(data[start + _BLOCK_BYTES : start + size], order, terminator)
        if number_in(header.get("SAMPLE_INTERVAL", "")) is None:
            raise ValueError("a trace has no SAMPLE_INTERVAL")
        dtype = np.dtype(order + _SAMPLE_TYPES[code])
        wanted = -(-length // 4) * 5 if code == _PACKED else length
        words = np.frombuffer(
            data, dtype, min(wanted, (len(data) - start - size) // dtype.itemsize), start + size
        )
        if (room := room - words.nbytes - size) < 0:
            raise ValueError("its traces overlap")
        native = words.astype(dtype.newbyteorder("="))
        traces.append(_unpacked(native)[:length] if code == _PACKED else native)
        headers.append(header)
    return traces, headers


def _unpacked(words: NDArray[np.int16]) -> NDArray[np.int32]:
    """SEG-D's 20 bits: a word of four exponents of 2, then four mantissas in one's complement."""
    groups = words[: len(words) // 5 * 5].reshape(-1, 5).astype(np.int32)
    exponents, mantissas = groups[:, :1] >> np.array([0, 4, 8, 12]) & 15, groups[:, 1:]
    return np.asarray((mantissas + (mantissas < 0)) << exponents, dtype=np.int32).ravel()


def _keys(block: bytes, order: str, terminator: bytes) -> dict[str, str]:
    """Each string starts with the number of bytes to the next, and holds a key and its value."""
    keys, start = [], 0
    while start + 2 < len(block) and (size := struct.unpack_from(f"{order}H", block, start)[0]):
        keys.append(_key_and_value(block[start + 2 : start + size].partition(terminator)[0]))
        start += size
    return dict(keys)


@lru_cache(maxsize=1024)  # Most strings are the same in every trace.
def _key_and_value(string: bytes) -> tuple[str, str]:
    key, *words = [*re.findall("[!-~]+", string.decode("ascii", "ignore")), ""]
    return header_key(key), " ".join(words).strip()


def _codes(headers: list[dict[str, str]]) -> list[str]:
    """The traces' directions if these all differ, or else their channel numbers."""
    for key in ("REGISTRATION_DIRECTION", "CHANNEL_NUMBER"):
        codes = [header.get(key, "") for header in headers]
        if all(codes) and len(set(codes)) == len(codes):
            return codes
    return [str(number) for number in range(1, len(headers) + 1)]


def _descaled(samples: Samples, header: dict[str, str]) -> Samples:
    """Millivolts of one blow are sample × DESCALING_FACTOR / STACK. Upwards is made positive."""
    factor = number_in(header.get("DESCALING_FACTOR", ""))
    gain = factor / max(number_in(header.get("STACK", "")) or 1, 1) if factor else 1.0
    if number_in(header.get("POLARITY", "")) == -1:
        gain = -gain
    return MixedSamples([(gain, samples)]) if factor or gain < 0 else samples


def _rate_hz(header: dict[str, str]) -> float:
    """The round rate that the interval stands for: 48000 Hz for 0.000020833 s.

    The interval may be wrong by one in its last digit.
    """
    interval_s = number_in(header["SAMPLE_INTERVAL"])
    rate_hz = 1 / interval_s if interval_s else 0.0
    written = re.fullmatch(r"[0.]*([\d.]+)([eE].*)?", header.get("SAMPLE_INTERVAL", "").strip())
    digits = int(written[1].replace(".", "")[:18] or 0) if written else 0
    if digits < 1000 or not 0 < rate_hz < math.inf:  # An interval such as 0.003 s is exact.
        return rate_hz
    return tidy_rate(rate_hz, min(1 / digits, _LARGEST_ROUNDING))


def delay_s(file: InputFile, header: dict[str, str]) -> float:
    """From the time in the header to the first sample. It is negative with a pre-trigger."""
    stated_s = number_in(header.get("DELAY", "")) or 0.0
    if abs(stated_s) < _SECONDS_PER_DAY:
        return stated_s
    file.report(
        doubt("delay_ignored", f"its DELAY of {stated_s:g} s is impossible, and was ignored.")
    )
    return 0.0


def _start_time(file: InputFile, header: dict[str, str]) -> datetime | None:
    for date_key, suffix in (("ACQUISITION_DATE_UTC", "_UTC"), ("ACQUISITION_DATE", "")):
        date = re.findall(r"\d{1,4}|[A-Z]+", header.get(date_key, "").upper())
        if len(date) == 3 and date[1][:3] in _MONTHS:
            date[1] = str(_MONTHS.index(date[1][:3]) + 1)
        fields = numbers_in(" ".join(date if len(date) != 3 or len(date[0]) == 4 else date[::-1]))
        start = time_from(fields + numbers_in(header.get(f"ACQUISITION_TIME{suffix}", ""))[:3])
        if start:
            if not suffix:
                text = "its time is the logger's local time, which may not be UTC."
                file.report(note("local_time", text))
            microseconds = number_in(header.get(f"ACQUISITION_TIME_MICROSECONDS{suffix}", "")) or 0
            return start + timedelta(seconds=delay_s(file, header), microseconds=microseconds % 1e6)
    return None


def _position(header: dict[str, str]) -> Position | None:
    if len(degrees := numbers_in(header.get("GPS_POSITION", ""))) >= 2:
        return geographic_position(degrees[0], degrees[1])
    return location(header, "RECEIVER_LOCATION")


def location(header: dict[str, str], key: str) -> Position | None:
    """The place in metres that a key gives as one to three numbers in the file's UNITS."""
    scale = METRES_PER_UNIT.get(header.get("UNITS", "").upper(), 1.0)
    place = [scale * value for value in numbers_in(header.get(key, ""))]
    if not place:
        return None
    return Position(place[0], place[1] if place[1:] else 0.0, place[2] if place[2:] else None)
