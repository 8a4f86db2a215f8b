"""A miniSEED file as blocks of whole records, each decoded when its samples are needed."""

import re
import threading
import zlib
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from tui_sesame.errors import SesameError
from tui_sesame.formats.disk.access import opened
from tui_sesame.formats.recordings.seismic.miniseed_records import (
    split_records,
    with_seconds_carried,
)
from tui_sesame.formats.text.content import read_content
from tui_sesame.signals.samples import ArraySamples, Floats, Samples, SampleSummary

BLOCK_BYTES = 1 << 18
"""Small enough that an excerpt of a long record does not decode hours of it."""
CACHE_BYTES = 112 << 20
"""For the whole process. A day of three 32-bit components at 100 Hz (99 MB) fits."""
_NANOSECONDS = 1e9
_MOST_INDEXED_BLOCKS = 4096


class Block(NamedTuple):
    """Where a run of whole records is in a file."""

    path: Path
    offset: int
    size: int
    checksum: int
    """The CRC-32 of its bytes, which shows whether the file has changed."""
    gzip_stamp: tuple[int, int] | None
    """The size and modification time of a gzipped file. `offset` then counts unpacked bytes."""
    checked: bool
    """Whether a record that fails Steim's integrity check is treated as damaged."""
    carried: bool
    """Whether `with_seconds_carried` changes it."""


class Segment(NamedTuple):
    """Consecutive samples of one channel within one block."""

    source_id: str
    start_ns: int
    end_ns: int
    """The time of the last sample, from the time in the last record's header."""
    rate_hz: float
    sample_count: int


_indexed: dict[Block, tuple[list[Segment], int]] = {}


def read_bytes(path: Path, gzip_stamp: tuple[int, int] | None, offset: int, size: int) -> bytes:
    """Read up to `size` bytes from `offset`, after unpacking if `gzip_stamp` is given."""
    if gzip_stamp:
        return _unpacked(path, gzip_stamp)[offset : offset + size]
    with opened(path) as file:
        file.seek(offset)
        return file.read(size)


@lru_cache(maxsize=3)  # One file per component.
def _unpacked(path: Path, stamp: tuple[int, int]) -> bytes:
    return read_content(path).data


@lru_cache(maxsize=2)  # Channels share a block, and each decodes it in turn.
def _bytes_of(block: Block) -> bytes:
    """The block's bytes. Raises if they have changed since the file was indexed."""
    data = read_bytes(block.path, block.gzip_stamp, block.offset, block.size)
    if zlib.crc32(data) != block.checksum:
        raise SesameError(f"{block.path}: has changed since it was opened. Open it again.")
    return with_seconds_carried(data) if block.carried else data


def segments_of(block: Block, data: bytes) -> tuple[list[Segment], int]:
    """The segments in a block, from its headers, and the number of unreadable records."""
    # A file is indexed for grouping and again for loading. The checksum is part of the key.
    if (known := _indexed.get(block)) is None:
        if len(_indexed) >= _MOST_INDEXED_BLOCKS:
            _indexed.clear()
        known = _indexed[block] = _index(data)
    return known


def _index(data: bytes) -> tuple[list[Segment], int]:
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
    """Whether the first records, up to four, all fail Steim's integrity check.

    The check compares the last decoded sample with a stored copy. Some loggers never store that
    copy, so all their records fail although they are sound.
    """
    from pymseed import MS3TraceList

    first = list(islice(split_records(data), 4))
    problems = (_add_records(MS3TraceList(), record, {"unpack_data": True}) for record in first)
    return len(first) > 1 and all(problem == "integrity" for problem in problems)


def _parse(data: bytes, options: dict[str, Any], checked: bool = True) -> tuple[Any, int]:
    """A trace list of the sound records in `data`, and the number of the others."""
    from pymseed import MS3TraceList

    accepted = (None,) if checked else (None, "integrity")
    traces = MS3TraceList()
    if _add_records(traces, data, options) in accepted:
        return traces, 0
    records = list(split_records(data))
    sound = [r for r in records if _add_records(MS3TraceList(), r, options) in accepted]
    traces = MS3TraceList()
    for record in sound:
        _add_records(traces, record, options)
    return traces, len(records) - len(sound)


def _add_records(traces: Any, data: bytes, options: dict[str, Any]) -> str | None:
    """Add records to a trace list. Returns the problem: "integrity", "unreadable" or None."""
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
    traces, _ = _parse(_bytes_of(block), {"unpack_data": True, "sourceid": pattern}, block.checked)
    with traces:
        # Copies, since keeping libmseed's own buffers, grown and then shrunk, fragments the heap.
        parts = [
            (part.starttime, _compact_copy(part.np_datasamples))
            for trace in traces
            if _source_id(trace) == source_id
            for part in trace
            if part.samprate > 0 and part.numsamples > 0 and part.sampletype != "t"
        ]
    if [(start, len(v)) for start, v in parts] == [(s.start_ns, s.sample_count) for s in segments]:
        return [values for _, values in parts]
    return [_segment_with_gaps(segment, parts) for segment in segments]


def _compact_copy(values: NDArray[Any]) -> NDArray[Any]:
    """A copy, in 16 bits if the values fit.

    Ambient noise usually fits, and allocating memory takes as long as decoding does.
    """
    if values.dtype.kind == "i" and values.min() >= -(2**15) and values.max() < 2**15:
        return values.astype(np.int16)
    return values.copy()


def _segment_with_gaps(segment: Segment, parts: list[tuple[int, NDArray[Any]]]) -> Floats:
    placed = np.full(segment.sample_count, np.nan)
    for start_ns, values in parts:
        first = round((start_ns - segment.start_ns) / _NANOSECONDS * segment.rate_hz)
        if 0 <= first <= segment.sample_count - len(values):
            placed[first : first + len(values)] = ArraySamples(values).read_all()
    return placed


@dataclass(frozen=True, eq=False)
class ChannelBlock:
    """The segments of one channel in one block. They are decoded and cached together."""

    block: Block
    segments: tuple[Segment, ...]


class _Cache:
    """Decoded blocks, least recently used first. An entry is also freed with its recording."""

    def __init__(self) -> None:
        self.held: WeakKeyDictionary[ChannelBlock, list[NDArray[Any]]] = WeakKeyDictionary()
        self.most_bytes = CACHE_BYTES
        self._added_bytes = 0
        self._lock = threading.Lock()

    def arrays_of(self, part: ChannelBlock) -> list[NDArray[Any]]:
        """The samples of each segment of `part`, decoded now if they are not in the cache."""
        with self._lock:
            arrays = self.held.pop(part, None)
            if arrays is None:
                arrays = _decode(part.block, part.segments)
                self._make_room(sum(array.nbytes for array in arrays))
            self.held[part] = arrays
            return arrays

    def _make_room(self, size_bytes: int) -> None:
        """Drop the oldest entries, but only once per sixteenth of the cache, since it is slow."""
        share_bytes = self.most_bytes // 16
        self._added_bytes += size_bytes
        if self._added_bytes <= share_bytes:
            return
        self._added_bytes, room = size_bytes, self.most_bytes - share_bytes
        for older, arrays in reversed(list(self.held.items())):
            room -= sum(array.nbytes for array in arrays)
            if room < 0:
                del self.held[older]


_CACHE = _Cache()


def limit_cache(most_bytes: int) -> None:
    """Keep fewer decoded samples. A longer record is then decoded again for each pass over it."""
    _CACHE.most_bytes = most_bytes


class SegmentSamples(Samples):
    """The samples of one segment, decoded on demand."""

    def __init__(self, part: ChannelBlock, index: int) -> None:
        self._part, self._index = part, index

    def __len__(self) -> int:
        return self._part.segments[self._index].sample_count

    def read(self, start: int, stop: int) -> Floats:
        """The samples from `start` up to `stop`. Those of a damaged record are NaN."""
        return self._decoded().read(start, stop)

    def peek(self, start: int, stop: int) -> NDArray[Any]:
        """Counts as the cache holds them."""
        return self._decoded().peek(start, stop)

    def _summarise(self) -> SampleSummary:
        return self._decoded().summary

    def _decoded(self) -> ArraySamples:
        return ArraySamples(_CACHE.arrays_of(self._part)[self._index])
