"""SEG-Y, and Seismic Unix, which is SEG-Y's traces without its file header.

Byte numbers count from 1, as in the SEG-Y standard (revisions 0 to 2.1). Both byte orders are read.
"""

import re
import struct
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_sesame.findings import Remedy, doubt
from tui_sesame.formats.gathers.components import Component, traces_of_wave
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.text.units import LENGTH
from tui_sesame.geo.position import Position, in_metres
from tui_sesame.shots.gather import Gather, on_one_clock
from tui_sesame.signals.samples import Floats

_TEXT_BYTES, _FILE_HEADER_BYTES, _TRACE_HEADER_BYTES = 3200, 3600, 240
_FIELDS = {
    "record": (9, "i4"), "kind": (29, "i2"), "offset": (37, "i4"), "scalar": (71, "i2"),
    "source": (73, "2i4"), "receiver": (81, "2i4"), "units": (89, "i2"), "delay_ms": (109, "i2"),
    "count": (115, "u2"), "interval_us": (117, "u2"), "time_scalar": (215, "i2"),
}  # fmt: skip
_EXTENSION_FIELDS = {
    "record": (17, "i8"), "source": (97, "2f8"), "receiver": (113, "2f8"), "offset": (129, "f8"),
    "count": (137, "u4"), "interval_us": (145, "f8"), "more_headers": (157, "u2"),
}  # fmt: skip
"""Revision 2's Trace Header Extension 1. A value that is not zero overrides the standard one."""
_TEXT_CODES = ("ascii", "cp037")
_END_OF_TEXT = re.compile(r"(?i)\(\( *SEG *: *End *Text")
_SWAPPED_IN_PAIRS = bytes((2, 1, 4, 3))
_IBM_FLOAT, _IEEE_FLOAT = 1, 5
_SAMPLE_TYPES = {
    _IBM_FLOAT: "u4", 2: "i4", 3: "i2", _IEEE_FLOAT: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4",
    11: "u2", 12: "u8", 16: "u1",
}  # fmt: skip
_UNREAD_FORMATS = (4, 7, 15)
"""Fixed point with gain, which is obsolete, and three-byte integers."""
_DEAD = (2, 3)
_COMPONENTS: dict[int, Component] = {
    **dict.fromkeys((*range(4, 11), *range(18, 23)), "auxiliary"),
    11: "pressure", 12: "vertical", 13: "transverse", 14: "radial",
    15: "vertical", 16: "transverse", 17: "radial",
}  # fmt: skip
"""By trace identification code. Auxiliary are time breaks, sweeps, source signatures and such."""
_COMPONENTS_OF_REVISION_2: dict[int, Component] = _COMPONENTS | dict.fromkeys(
    range(23, 42), "auxiliary"
)
"""It adds data in depth, and electric, magnetic and rotational sensors."""
_INTERPOLATED = 16384
"""Revision 2 adds this to the code of a trace that was not recorded."""
_MOST_SAMPLES = 1 << 27
"""Of one trace. NumPy cannot describe a record of 2 GB."""
_FEET = 2
_ARC_SECONDS, _DEGREES, _DEGREES_MINUTES_SECONDS = 2, 3, 4


@dataclass(frozen=True)
class _Layout:
    """How a file's traces are stored."""

    order: str
    count: int
    sample_format: int = _IEEE_FLOAT
    start: int = 0
    header_bytes: int = _TRACE_HEADER_BYTES
    interval_us: float = 0.0
    """That of the file's header. Revision 2 can state a fraction, such as 62.5."""
    unit_m: float = 1.0
    revision: int = 0
    has_extension: bool = False
    is_fixed: bool = False
    """The file's header overrides the traces' own interval."""

    @property
    def dtype(self) -> np.dtype[Any]:
        """Of one trace."""
        samples = f"{self.count}{_SAMPLE_TYPES[self.sample_format]}"
        fields = {**_FIELDS, "samples": (self.header_bytes + 1, samples)}
        if self.has_extension:
            for name, (byte, kind) in _EXTENSION_FIELDS.items():
                fields[f"extended_{name}"] = (_TRACE_HEADER_BYTES + byte, kind)
        return np.dtype(
            {
                "names": list(fields),
                "formats": [self.order + kind for _, kind in fields.values()],
                "offsets": [byte - 1 for byte, _ in fields.values()],
            }
        )


def recognises(file: InputFile, data: bytes) -> bool:
    """Whether the headers in `data`, from the file's start, describe traces of equal length."""
    return _layout(file, data) is not None


def read(file: InputFile, wave: str = "rayleigh") -> list[Gather]:
    """A gather for each run of traces that have the same source and field record."""
    data = file.data()
    layout = _layout(file, data)
    assert layout is not None
    count, is_cut_off = _whole_traces(data, layout)
    traces = np.frombuffer(data, layout.dtype, count, layout.start)
    if not _are_of_one_length(traces, layout):
        raise file.error("its traces differ in length. Export them with one length.")
    if is_cut_off:
        file.report(doubt("file_cut_off", "ends inside a trace; the whole traces were read."))
    names_by_kind = _COMPONENTS_OF_REVISION_2 if layout.revision == 2 else _COMPONENTS
    components = [names_by_kind.get(kind, "unstated") for kind in _kinds(traces, layout).tolist()]
    traces = traces[traces_of_wave(file, components, wave)]
    records = _stated(traces, "record")
    starts = (np.diff(_stated(traces, "source"), axis=0) != 0).any(axis=1)
    # Some programs count traces in the field record number.
    if len(np.unique(records)) < len(traces):
        starts |= np.diff(records) != 0
    starts |= _layout_restarts(_stated(traces, "receiver"))
    runs = np.split(traces, np.flatnonzero(starts) + 1)
    names = [f"{file.path.name} ({number})" for number in range(1, len(runs) + 1)]
    return [
        _gather(file, name if len(runs) > 1 else file.path.name, run, layout)
        for name, run in zip(names, runs, strict=True)
    ]


def seismic_unix_bytes(gather: Gather) -> bytes:
    """A blow as a little-endian SU file, with its places to the millimetre."""
    traces = np.zeros(len(gather.samples), _Layout("<", gather.samples.shape[1]).dtype)
    traces["samples"], traces["count"] = gather.samples, gather.samples.shape[1]
    traces["interval_us"] = round(1e6 / gather.sampling_rate_hz)
    traces["delay_ms"], traces["scalar"] = round(1000 * gather.start_s), -1000
    traces["source"] = np.rint(1000 * np.asarray(gather.source_m))
    traces["receiver"] = np.rint(1000 * np.asarray(gather.receivers_m))
    return traces.tobytes()


def _stated(traces: NDArray[Any], name: str) -> Floats:
    """A field of each trace: that of Extension 1, or else the standard one with its scalar."""
    values = traces[name].astype(float)
    if name in ("source", "receiver"):
        values *= _scales(traces["scalar"])[:, None]
    if f"extended_{name}" not in (traces.dtype.names or ()):
        return values
    extended = traces[f"extended_{name}"]
    return np.where(np.isfinite(extended) & (extended != 0), extended, values)


def _kinds(traces: NDArray[Any], layout: _Layout) -> NDArray[Any]:
    kinds = traces["kind"]
    return np.where(kinds > 0, kinds % _INTERPOLATED, kinds) if layout.revision == 2 else kinds


def _are_of_one_length(traces: NDArray[Any], layout: _Layout) -> bool:
    more_headers = layout.header_bytes // _TRACE_HEADER_BYTES - 1
    if layout.has_extension and set(traces["extended_more_headers"].tolist()) - {0, more_headers}:
        return False
    # A length that does not fit in two bytes is written as zero, cut short or at the limit.
    allowed = (0, layout.count, layout.count & 0xFFFF, min(layout.count, 0xFFFF))
    return bool(np.isin(_stated(traces, "count"), allowed).all())


def _whole_traces(data: bytes, layout: _Layout) -> tuple[int, bool]:
    """Their number, and whether the file is cut off. Revision 2 may have text after the traces."""
    room, size = len(data) - layout.start, layout.dtype.itemsize
    if layout.revision == 2:
        stated = _number(data, layout.order, 3513, "u8")
        trailers = _number(data, layout.order, 3529, "i4")
        if trailers and stated:
            return min(stated, room // size), room < stated * size
        # Without their number, the trailer starts with the first stanza in the place of a trace.
        for count in range(1, room // size + 1) if trailers else ():
            end = layout.start + count * size
            opens_stanza = data[end : end + 2] in ("((".encode(code) for code in _TEXT_CODES)
            left = len(data) - end
            if left == trailers * _TEXT_BYTES or (opens_stanza and not left % _TEXT_BYTES):
                return count, False
    return room // size, room % size > 0


def _layout_restarts(receivers: NDArray[Any]) -> NDArray[np.bool_]:
    """After which traces the first receiver's place comes again, as in blows that were joined."""
    is_first = (receivers == receivers[0]).all(axis=1)
    return np.asarray(is_first[1:] & ~is_first[:-1])


def _layout(file: InputFile, data: bytes) -> _Layout | None:
    if file.text_head and b"\0" not in data[: _FILE_HEADER_BYTES + _TRACE_HEADER_BYTES]:
        return None
    for order in "><":
        if layout := _segy_layout(file, data, order):
            return layout
    fitting = [each for order in "><" if (each := _su_layout(data, order))]
    # A count such as 1028 reads the same in both orders. Samples in the wrong order are wild.
    return min(fitting, key=lambda each: _wildness(data, each), default=None)


def _number(data: bytes, order: str, byte: int, kind: str = "u2") -> int:
    part = data[byte - 1 : byte - 1 + int(kind[1])]
    return int.from_bytes(part, "big" if order == ">" else "little", signed=kind[0] == "i")


def _segy_layout(file: InputFile, data: bytes, order: str) -> _Layout | None:
    sample_format = _number(data, order, 3225)
    if sample_format not in (*_SAMPLE_TYPES, *_UNREAD_FORMATS):
        return None
    revision = max(data[3500:3502], default=0)  # Writers differ on which byte holds it.
    revision = revision if revision in (1, 2) else 0
    if revision == 2 and data[3296:3300] == _SWAPPED_IN_PAIRS:
        raise file.error("its bytes are swapped in pairs. Export it as big-endian SEG-Y.")
    start = _first_trace_byte(data, order, revision)
    if len(data) <= start + _TRACE_HEADER_BYTES:
        return None
    in_file, in_trace = _number(data, order, 3221), _number(data, order, start + 115)
    agree = in_file == in_trace > 0
    if sample_format in _UNREAD_FORMATS:
        if not agree:
            return None
        raise file.error(
            f"its SEG-Y sample format {sample_format} cannot be read. Export it as IEEE floats."
        )
    layout = _Layout(
        order=order,
        count=in_trace or in_file,
        sample_format=sample_format,
        start=start,
        interval_us=float(_number(data, order, 3217)),
        unit_m=LENGTH.factor("ft") if _number(data, order, 3255) == _FEET else 1.0,
        revision=revision,
    )
    if revision == 2:
        layout = _with_revision_2(data, layout)
    if not 0 < layout.count <= min(len(data), _MOST_SAMPLES):
        return None
    whole, is_cut_off = _whole_traces(data, layout)
    return layout if whole and (agree or not is_cut_off) else None


def _first_trace_byte(data: bytes, order: str, revision: int) -> int:
    """Counted from 0. Extended textual headers may come before the traces."""
    if revision == 2 and (stated := _number(data, order, 3521, "u8")) >= _FILE_HEADER_BYTES:
        return stated
    extended = _number(data, order, 3505, "i2")
    start = _FILE_HEADER_BYTES + _TEXT_BYTES * max(extended, 0)
    if not revision:
        # These bytes are unassigned, but segyio writes extended headers without a revision.
        count = _number(data, order, 3221)
        fitting = (b for b in (_FILE_HEADER_BYTES, start) if _number(data, order, b + 115) == count)
        return next(fitting, _FILE_HEADER_BYTES)
    # A negative number means that the last one says that it is the last.
    for byte in range(start, len(data), _TEXT_BYTES) if extended < 0 else ():
        record = data[byte : byte + _TEXT_BYTES]
        if any(_END_OF_TEXT.search(record.decode(code, "replace")) for code in _TEXT_CODES):
            return byte + _TEXT_BYTES
    return start


def _with_revision_2(data: bytes, layout: _Layout) -> _Layout:
    """With the wider fields for the length and the interval, and any further trace headers."""
    order, extension = layout.order, layout.start + _TRACE_HEADER_BYTES
    # Revision 2.1 gave the last two of these bytes to the survey's type.
    more_headers = _number(data, order, 3507, "u2" if all(data[3500:3502]) else "u4")
    name = data[extension + 232 : extension + 240]
    has_extension = more_headers > 0 and name in ("SEG00001".encode(code) for code in _TEXT_CODES)
    wide_count = _number(data, order, 3269, "u4")
    count = wide_count if wide_count > 0xFFFF else layout.count or wide_count
    if has_extension:
        count = _number(data, order, extension + 137, "u4") or count
        more_headers = _number(data, order, extension + 157) or more_headers
    (interval_us,) = struct.unpack_from(f"{order}d", data, 3272)
    return replace(
        layout,
        count=count,
        header_bytes=_TRACE_HEADER_BYTES * (1 + min(more_headers, 0xFFFF)),
        interval_us=interval_us if 1e-3 < interval_us < 1e9 else layout.interval_us,
        has_extension=has_extension,
        is_fixed=_number(data, order, 3503) == 1,
    )


def _su_layout(data: bytes, order: str) -> _Layout | None:
    """Seismic Unix has no signature, so the second trace must repeat the first one's length."""
    layout = _Layout(order, _number(data, order, 115))
    if layout.count < 8:
        return None
    size = layout.dtype.itemsize
    repeats = data[114:118] == data[size + 114 : size + 118] and len(data) >= 2 * size
    return layout if repeats and len(set(data[:_TRACE_HEADER_BYTES])) > 2 else None


def _wildness(data: bytes, layout: _Layout) -> float:
    """How many powers of two the first traces' samples typically step by."""
    bits = np.frombuffer(data, layout.dtype, 2)["samples"].view(f"{layout.order}u4")
    return float(np.abs(np.diff((bits >> 23 & 0xFF).astype(int))).mean())


def _gather(file: InputFile, name: str, traces: NDArray[Any], layout: _Layout) -> Gather:
    interval_us = _interval_us(file, traces, layout)
    raw = traces["samples"].reshape(len(traces), -1)
    with np.errstate(invalid="ignore"):
        samples = _from_ibm(raw) if layout.sample_format == _IBM_FLOAT else raw.astype(float)
    samples[np.isin(_kinds(traces, layout), _DEAD)] = 0
    scale = _scales(traces["time_scalar"]) if layout.revision else 1
    rate_hz = 1e6 / interval_us if interval_us else 0.0
    samples, start_s = on_one_clock(samples, traces["delay_ms"] * scale / 1000, rate_hz)
    receivers_m, source_m = _places_m(file, traces, layout.unit_m)
    return Gather(
        name=name,
        samples=samples,
        sampling_rate_hz=rate_hz,
        start_s=start_s,
        receivers_m=receivers_m,
        source_m=source_m,
    )


def _interval_us(file: InputFile, traces: NDArray[Any], layout: _Layout) -> float:
    """That of the traces, or else of the file. Zero if neither states one."""
    in_traces, in_file = set(_stated(traces, "interval_us").tolist()) - {0}, layout.interval_us
    if layout.is_fixed and in_file:
        used = in_file
    elif len(in_traces) > 1:
        raise file.error("its traces differ in sampling rate. Export them at one rate.")
    else:
        used = min(in_traces, default=in_file)
        if in_file and used.is_integer() and abs(used - in_file) < 1:  # It may have been rounded.
            used = in_file
    if others := [each for each in (in_file, *in_traces) if each and abs(each - used) >= 1]:
        text = f"states sampling intervals of {used:g} and {others[0]:g} µs; the first was used."
        remedy = Remedy("If that is wrong, give $sampling_rate_hz.")
        file.report(doubt("intervals_differ", text, remedy))
    return float(used)


def _from_ibm(bits: NDArray[Any]) -> Floats:
    """A sign bit, an exponent of 16 with a bias of 64, and a fraction of 24 bits."""
    exponent = (bits >> 24 & 0x7F).astype(int)
    size = np.ldexp((bits & 0xFFFFFF).astype(float), 4 * (exponent - 64) - 24)
    return np.asarray(np.where(bits >> 31, -size, size))


def _scales(scalars: NDArray[Any]) -> Floats:
    """A positive scalar multiplies, a negative one divides, and zero means one."""
    size = np.maximum(np.abs(scalars.astype(float)), 1)
    return np.asarray(np.where(scalars < 0, 1 / size, size))


def _places_m(file: InputFile, traces: NDArray[Any], unit_m: float) -> tuple[Floats, Floats]:
    """The receivers and the source, from their coordinates or else from the offsets."""
    scales = _scales(traces["scalar"])
    points = np.vstack([_stated(traces, "receiver"), _stated(traces, "source")[0]])
    stated_m = _stated(traces, "offset") * unit_m  # The standard applies no scalar to offsets.
    if not np.ptp(points[:-1], axis=0).any():
        if np.ptp(stated_m) and scales[0] != 1:
            text = "has only offsets, which were read without its coordinate scalar, as SEG-Y says."
            remedy = Remedy("If the spacing is then wrong, give $spacing_m and $offset_m.")
            file.report(doubt("offsets_unscaled", text, remedy))
        return np.column_stack([stated_m, np.zeros(len(traces))]), np.zeros(2)
    units = traces["units"][0]
    if units in (_ARC_SECONDS, _DEGREES, _DEGREES_MINUTES_SECONDS):
        points = _degrees(points, units)
        if (np.abs(points) > (360, 90)).any():
            return np.zeros((len(traces), 2)), np.zeros(2)
        points = np.array(in_metres([Position(x, y, geographic=True) for x, y in points]))
    else:
        points *= unit_m
    offsets_m = np.linalg.norm(points[:-1] - points[-1], axis=1)
    # Offsets are whole numbers, and some programs do scale them.
    misses_m = [np.abs(np.abs(stated_m) * scale - offsets_m).max() for scale in (1, scales)]
    if stated_m.any() and min(misses_m) > 1 + 0.02 * offsets_m.max():
        file.report(
            doubt(
                "offsets_differ",
                f"its offsets differ by up to {misses_m[0]:.3g} m from those of its coordinates, "
                "which were used.",
                Remedy("If the coordinates are wrong, give $spacing_m and $offset_m."),
            )
        )
    return points[:-1], points[-1]


def _degrees(points: Floats, units: int) -> Floats:
    if units != _DEGREES_MINUTES_SECONDS:
        return points / 3600 if units == _ARC_SECONDS else points
    size = np.abs(points)  # DDDMMSS.ss
    return np.asarray(np.sign(points) * (size // 1e4 + size // 100 % 100 / 60 + size % 100 / 3600))
