"""miniSEED 2 and 3, through libmseed. A file is indexed by its headers and decoded on demand."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tui_sesame.errors import SesameError, file_error
from tui_sesame.findings import Finding, Remedy, doubt, note
from tui_sesame.formats.disk.access import disk_status
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.sample_output import (
    present_runs,
    seed_codes,
    short_code,
)
from tui_sesame.formats.recordings.seismic import miniseed_blocks as blocks
from tui_sesame.formats.recordings.seismic import miniseed_records as records
from tui_sesame.formats.recordings.seismic.miniseed_blocks import (
    Block,
    ChannelBlock,
    Segment,
    SegmentSamples,
)
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.formats.text.header_values import EPOCH
from tui_sesame.plain_text import counted
from tui_sesame.signals.recording import Channel, Recording, Signal
from tui_sesame.signals.samples import PlacedSamples, Samples, are_whole

_Part = tuple[Segment, Samples]
_FIXED_HEADER_BYTES, _LONGEST_HEADER_BYTES = 48, 256
_SHORTEST_RECORD_BYTES, _LONGEST_USUAL_RECORD_BYTES = 128, 8192
_LONGEST_RECORD_BYTES = 10 << 20  # libmseed reads none longer.
_STEIM2_LARGEST_SAMPLE = 2**28  # Differences must fit 30 bits.


def recognises(file: InputFile) -> bool:
    """Whether the file is a full SEED volume, or a miniSEED record starts in its first 8 kB."""
    is_full_seed = file.head[:6].isdigit() and file.head[6:8] == b"V "
    # Empty or damaged records may come first.
    starts = range(0, _LONGEST_USUAL_RECORD_BYTES + 1, _SHORTEST_RECORD_BYTES)
    return is_full_seed or any(records.record_length(file.head, start) for start in starts)


def read(file: InputFile, settings: ReadSettings) -> list[Channel]:
    """Index the file, and give one channel for each run of samples without a gap."""
    parts: dict[str, list[_Part]] = defaultdict(list)
    damaged = 0
    for block, data in _blocks(file):
        segments, unreadable = blocks.segments_of(block, data)
        damaged += unreadable
        for source_id in dict.fromkeys(segment.source_id for segment in segments):
            own = tuple(segment for segment in segments if segment.source_id == source_id)
            shared = ChannelBlock(block, own)
            parts[source_id] += [(s, SegmentSamples(shared, i)) for i, s in enumerate(own)]
    if not parts and _lacks_blockette_1000(file.head):
        raise file.error(
            "its records have no blockette 1000, so their encoding is not stated. Convert it with "
            "a program that is told the encoding, or read it with ObsPy and write it again."
        )
    if damaged:
        file.report(
            doubt("damaged_records", f"{counted(damaged, 'damaged record')} had to be left out.")
        )
    return [_channel(run) for own in parts.values() for run in _runs(own)]


def _lacks_blockette_1000(head: bytes) -> bool:
    """Whether the first record is of version 2 and lacks the blockette that states its encoding.

    The number 1000, in either byte order, would be at an even offset after the fixed header.
    """
    words = {head[at : at + 2] for at in range(_FIXED_HEADER_BYTES, _SHORTEST_RECORD_BYTES, 2)}
    is_version_2 = bool(records.RECORD_START.match(head)) and not head.startswith(b"MS")
    return is_version_2 and len(words) > 1 and words.isdisjoint((b"\x03\xe8", b"\xe8\x03"))


def _blocks(file: InputFile) -> Iterator[tuple[Block, bytes]]:
    """Each block of complete records, with its bytes. Other bytes are skipped and reported."""
    path, stamp = file.path.absolute(), None
    if file.gzipped:
        try:
            status = disk_status(path)
        except OSError as error:
            raise file_error(file.path, error) from error
        stamp = status.st_size, status.st_mtime_ns
    checked = not blocks.lacks_integrity_values(file.head)
    if not checked:
        file.report(
            doubt(
                "integrity_check_failed",
                "its records fail Steim's integrity check, but were read.",
                Remedy("Look at the traces for damage."),
            )
        )
    offset = skipped_bytes = 0
    while data := blocks.read_bytes(path, stamp, offset, blocks.BLOCK_BYTES):
        if blocks.BLOCK_BYTES < (length := records.record_length(data)) <= _LONGEST_RECORD_BYTES:
            # Version 3 allows long records. One is a block by itself, unless its length is wrong.
            record = blocks.read_bytes(path, stamp, offset, length)
            data = data if records.next_record(data) else record
        size = records.whole_records(data)
        if size:
            whole = records.with_seconds_carried(stored := data[:size])
            if carried := whole != stored:
                text = "some records give a whole second as a fraction, which was carried over."
                file.report(note("second_carried", text))
            yield Block(path, offset, size, zlib.crc32(stored), stamp, checked, carried), whole
        elif _is_unfinished_record(data):
            file.report(
                note(
                    "last_record_cut_off",
                    "the last record is cut off; the complete records were read.",
                )
            )
            break
        else:
            # A header may straddle the end of `data`, so the last bytes are looked at again.
            unsure = _LONGEST_HEADER_BYTES if len(data) == blocks.BLOCK_BYTES else 0
            size = records.next_record(data) or len(data) - unsure
            skipped_bytes += size if data[:size].strip(b"\0 0123456789") else 0
        offset += size
    if skipped_bytes and file.head[6:7] != b"V":
        file.report(
            doubt(
                "unreadable_bytes",
                f"{skipped_bytes} bytes that are not miniSEED records were skipped.",
            )
        )


def _is_unfinished_record(data: bytes) -> bool:
    needed = records.record_length(data) or _LONGEST_HEADER_BYTES
    needed = needed if needed <= _LONGEST_RECORD_BYTES else blocks.BLOCK_BYTES
    return len(data) < needed and bool(data.strip(b"\0")) and not records.next_record(data)


def _runs(parts: list[_Part]) -> list[list[_Part]]:
    """Group segments into runs without a gap.

    Each is compared with the one before it, as libmseed does, so that clock drift makes no gap.
    """
    runs: list[list[_Part]] = []
    for part in sorted(parts, key=lambda part: part[0].start_ns):
        run = next((run for run in runs[-4:] if _follows(run[-1][0], part[0])), None)
        if run:
            run.append(part)
        else:
            runs.append([part])
    return runs


def _follows(earlier: Segment, later: Segment) -> bool:
    """Whether `later` continues `earlier`, within libmseed's default tolerances.

    These are half a sample in time and one part in 10,000 in rate.
    """
    step = (later.start_ns - earlier.end_ns) / 1e9 * earlier.rate_hz
    return abs(step - 1) <= 0.5 and abs(later.rate_hz / earlier.rate_hz - 1) < 1e-4


def _channel(run: list[_Part]) -> Channel:
    first = run[0][0]
    fields = first.source_id.removeprefix("FDSN:").split("_")
    if len(fields) < 6:
        fields = ["", first.source_id, "", "", "", ""]
    *starts, count = accumulate((segment.sample_count for segment, _ in run), initial=0)
    return Channel(
        samples=PlacedSamples([(s, part[1]) for s, part in zip(starts, run, strict=True)], count),
        network=fields[0],
        station="_".join(fields[1:-4]),
        location=fields[-4],
        code="".join(fields[-3:]),
        sampling_rate_hz=first.rate_hz,
        start_time=EPOCH + timedelta(microseconds=round(first.start_ns, -3) // 1000),
    )


def write(recording: Recording, output: BinaryIO) -> list[Finding]:
    """Write miniSEED version 2, which more programs read than version 3. No sample is rounded."""
    findings: list[Finding] = []
    if recording.azimuth_deg % 360:
        remedy = Remedy(
            "Read it with $sensor_azimuth_deg, or convert it with $rotate_deg to have north and "
            "east.",
            sensor_azimuth_deg=recording.azimuth_deg,
            rotate_deg=0,
        )
        findings.append(doubt("azimuth_not_stored", "miniSEED holds no azimuth.", remedy))
    names = (recording.network, 2), (recording.station, 5), (recording.location, 2)
    prefix = "_".join(short_code(name, length, findings) for name, length in names)
    channels = zip(seed_codes(recording), recording.components, strict=True)
    _write_channels(recording, recording.label, prefix, channels, output)
    return findings


def write_channel(channel: Channel, output: BinaryIO) -> None:
    """Write one channel as miniSEED version 2. Its names must be valid SEED codes."""
    prefix = f"{channel.network}_{channel.station}_{channel.location}"
    _write_channels(channel, channel.station, prefix, [(channel.code, channel.samples)], output)


def _write_channels(
    signal: Signal,
    label: str,
    prefix: str,
    channels: Iterable[tuple[str, Samples]],
    output: BinaryIO,
) -> None:
    from pymseed import MS3TraceList, PymseedError

    rate_hz = signal.sampling_rate_hz
    start_ns = ((signal.start_time or EPOCH) - EPOCH) // timedelta(microseconds=1) * 1000
    for code, samples in channels:
        dtype, sample_type, encoding = _encoding(samples)
        for first, values in present_runs(samples):
            try:
                with MS3TraceList() as traces:
                    traces.add_data(
                        f"FDSN:{prefix}_{'_'.join(code)}",
                        values.astype(dtype),
                        sample_type,
                        rate_hz,
                        starttime=start_ns + round(first / rate_hz * 1e6) * 1000,
                    )
                    output.writelines(traces.generate(encoding=encoding, format_version=2))
            except PymseedError as error:
                raise SesameError(
                    f"{label}: miniSEED cannot hold it ({error}). Write SAF instead."
                ) from error


def _encoding(samples: Samples) -> tuple[type, str, Any]:
    """The most compact exact encoding: its NumPy type, libmseed's type letter and its code."""
    from pymseed import DataEncoding

    if all(are_whole(values) for _, values in present_runs(samples)):
        small = max(samples.summary.maximum, -samples.summary.minimum) < _STEIM2_LARGEST_SAMPLE
        return np.int32, "i", DataEncoding.STEIM2 if small else DataEncoding.INT32
    if all(_fit_float32(values) for _, values in present_runs(samples)):
        return np.float32, "f", DataEncoding.FLOAT32
    return np.float64, "d", DataEncoding.FLOAT64


def _fit_float32(values: NDArray[Any]) -> bool:
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32) == values).all())
