"""A miniSEED file as blocks of whole records, each decoded when its samples are wanted."""

import re
import threading
import zlib
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_sesame.errors import SesameError
from tui_sesame.formats.content import opened, read_content
from tui_sesame.signals.samples import ArraySamples, Floats, Samples

BLOCK_BYTES = 1 << 20
CACHE_BYTES = 48 << 20
RECORD_START = re.compile(rb"[0-9 \x00]{6}[DRQM][ \x00]|MS\x03")
_NANOSECONDS = 1e9


@dataclass(frozen=True)
class Block:
    path: Path
    offset: int
    size: int
    checksum: int
    gzip_stamp: tuple[int, int] | None
    """Size and time of a gzipped file, whose unpacked bytes `offset` then counts."""
    checked: bool
    """A record that fails Steim's integrity check is taken to be damaged."""

    def read(self) -> bytes:
        data = read_bytes(self.path, self.gzip_stamp, self.offset, self.size)
        if zlib.crc32(data) != self.checksum:
            raise SesameError(f"{self.path}: has changed since it was opened. Open it again.")
        return data


@dataclass(frozen=True)
class Segment:
    """Consecutive samples of one channel within one block."""

    source_id: str
    start_ns: int
    end_ns: int
    """Of the last sample, by the clock of the last record."""
    rate_hz: float
    count: int


def read_bytes(path: Path, gzip_stamp: tuple[int, int] | None, offset: int, size: int) -> bytes:
    if gzip_stamp:
        return _unpacked(path, gzip_stamp)[offset : offset + size]
    with opened(path) as file:
        file.seek(offset)
        return file.read(size)


@lru_cache(maxsize=3)  # One file per component.
def _unpacked(path: Path, stamp: tuple[int, int]) -> bytes:
    return read_content(path).data


def record_length(data: bytes, offset: int = 0) -> int:
    """In bytes, which may be more than `data` has left. 0 if no record starts there."""
    if not RECORD_START.match(data, offset):
        return 0
    from pymseed.clib import clibmseed, ffi
    from pymseed.logging import begin_operation

    begin_operation()  # Or libmseed would print its complaints.
    pointer = ffi.from_buffer(data) + offset
    return max(0, int(clibmseed.ms3_detect(pointer, len(data) - offset, ffi.new("uint8_t *"))))


def whole_records(data: bytes) -> int:
    """How many bytes at the start of `data` are whole records, one after another."""
    length = record_length(data)
    if length and len(data) >= length and not data.startswith(b"MS"):
        # Version 2 nearly always has records of one length, which can be checked at once.
        count = len(data) // length
        table = np.frombuffer(data, np.uint8, count * length).reshape(count, length)
        alike = (table[:, 6:8] == table[0, 6:8]).all() and (table[:, 54] == table[0, 54]).all()
        if alike and record_length(data, (count - 1) * length) == length:
            return count * length
    return sum(map(len, _records(data)))


def _records(data: bytes) -> Iterator[bytes]:
    offset = 0
    while 0 < (length := record_length(data, offset)) <= len(data) - offset:
        yield data[offset : offset + length]
        offset += length


def segments_of(data: bytes) -> tuple[list[Segment], int]:
    """What a block holds, by its headers, and how many of those were unreadable."""
    traces, damaged = _parse(data, {})
    with traces:
        segments = [
            Segment(_source_id(trace), part.starttime, part.endtime, part.samprate, part.samplecnt)
            for trace in traces
            for part in trace
            if part.samprate > 0 and part.samplecnt > 0  # Log records have no rate.
        ]
    return segments, damaged


def _source_id(trace: Any) -> str:
    try:
        return str(trace.sourceid)
    except UnicodeDecodeError as error:
        return bytes(error.object).decode("latin-1")


def lacks_integrity_values(data: bytes) -> bool:
    """Some loggers never fill in the last sample, which Steim's integrity check compares with."""
    from pymseed import MS3TraceList

    first = list(islice(_records(data), 4))
    troubles = (_trouble_adding(MS3TraceList(), record, {"unpack_data": True}) for record in first)
    return len(first) > 1 and all(trouble == "integrity" for trouble in troubles)


def _parse(data: bytes, options: dict[str, Any], checked: bool = True) -> tuple[Any, int]:
    """A trace list of the sound records in `data`, and the number of the others."""
    from pymseed import MS3TraceList

    accepted = (None,) if checked else (None, "integrity")
    traces = MS3TraceList()
    if _trouble_adding(traces, data, options) in accepted:
        return traces, 0
    records = list(_records(data))
    sound = [r for r in records if _trouble_adding(MS3TraceList(), r, options) in accepted]
    traces = MS3TraceList()
    for record in sound:
        _trouble_adding(traces, record, options)
    return traces, len(records) - len(sound)


def _trouble_adding(traces: Any, data: bytes, options: dict[str, Any]) -> str | None:
    from pymseed import PymseedError, get_error_messages

    try:
        traces.add_buffer(data, **options)
        return "integrity" if any("integrity" in text for text in get_error_messages()) else None
    except (PymseedError, UnicodeDecodeError):
        return "unreadable"


def _decode(block: Block, segments: tuple[Segment, ...]) -> list[NDArray[Any]]:
    """The samples of one channel's segments. Those of a damaged record are NaN."""
    source_id = segments[0].source_id
    pattern = re.sub(r"[^\w:-]", "?", source_id, flags=re.ASCII)
    traces, _ = _parse(block.read(), {"unpack_data": True, "sourceid": pattern}, block.checked)
    with traces:
        parts = [
            (part.starttime, part.take_np_datasamples())
            for trace in traces
            if _source_id(trace) == source_id
            for part in trace
            if part.samprate > 0 and part.numsamples > 0 and part.sampletype != "t"
        ]
    if [(start, len(v)) for start, v in parts] == [(s.start_ns, s.count) for s in segments]:
        return [values for _, values in parts]
    return [_placed(segment, parts) for segment in segments]


def _placed(segment: Segment, parts: list[tuple[int, NDArray[Any]]]) -> Floats:
    placed = np.full(segment.count, np.nan)
    for start_ns, values in parts:
        first = round((start_ns - segment.start_ns) / _NANOSECONDS * segment.rate_hz)
        if 0 <= first <= segment.count - len(values):
            placed[first : first + len(values)] = ArraySamples(values).read_all()
    return placed


class _Cache:
    """The blocks that were decoded last, within `CACHE_BYTES` for the whole process."""

    def __init__(self) -> None:
        self._arrays: OrderedDict[tuple[Block, str], list[NDArray[Any]]] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def arrays(self, block: Block, segments: tuple[Segment, ...]) -> list[NDArray[Any]]:
        key = block, segments[0].source_id
        with self._lock:
            if key not in self._arrays:
                self._arrays[key] = _decode(block, segments)
                self._bytes += sum(array.nbytes for array in self._arrays[key])
            self._arrays.move_to_end(key)
            while self._bytes > CACHE_BYTES and len(self._arrays) > 1:
                self._bytes -= sum(array.nbytes for array in self._arrays.popitem(last=False)[1])
            return self._arrays[key]


_CACHE = _Cache()


class SegmentSamples(Samples):
    """One of `segments`, which are all that a channel has in `block`."""

    def __init__(self, block: Block, segments: tuple[Segment, ...], index: int) -> None:
        self._block, self._segments, self._index = block, segments, index

    def __len__(self) -> int:
        return self._segments[self._index].count

    def read(self, start: int, stop: int) -> Floats:
        values = _CACHE.arrays(self._block, self._segments)[self._index]
        return ArraySamples(values).read(start, stop)
