"""GSE2: for each run of samples a WID2 line, the data as CM6 or integers, and a checksum."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import BinaryIO

import numpy as np

from tui_sesame.findings import Finding, Remedy, doubt, note
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.sample_output import (
    present_runs,
    seed_codes,
    short_code,
)
from tui_sesame.formats.recordings.seismic import cm6
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.formats.text.header_values import EPOCH, geographic_position, number_in, time_in
from tui_sesame.signals.recording import Channel, Recording
from tui_sesame.signals.samples import ArraySamples, Integers, PlacedSamples, Samples, are_whole
from tui_sesame.signals.stretches import where_true

# A line of CM6 can begin with the letters of a keyword, but holds no blank.
_WID2 = re.compile(r"(?m)^WID2 +\d.*")
_CHK2 = re.compile(r"\nCHK2 +([-+]?\d{1,12})")
_WID2_COLUMNS = {
    "TIME": (5, 28), "STATION": (29, 34), "CHANNEL": (35, 38), "AUXID": (39, 43),
    "SUB_FORMAT": (44, 47), "SAMPS": (48, 56), "SAMPRATE": (57, 68), "CALIB": (69, 79),
    "CALPER": (80, 87), "INSTYPE": (88, 94), "HANG": (95, 100), "VANG": (101, 105),
}  # fmt: skip
_STA2_COLUMNS = {
    "NETWORK": (5, 14), "LAT": (15, 24), "LON": (25, 35), "ELEV": (49, 54), "EDEPTH": (55, 60),
}  # fmt: skip
_UNKNOWN_ELEVATION_KM = -0.999
_LARGEST_SAMPLE = 2**25  # Other programs decode second differences of up to 2^27.
_MOST_SAMPLES_PER_BLOCK = 1 << 23


def recognises(file: InputFile) -> bool:
    """Whether the file has a WID2 line."""
    return bool(_WID2.search(file.text_head))


def read(file: InputFile, settings: ReadSettings) -> list[Channel]:
    """Read one channel for each WID2 line. A wrong checksum is reported, and the data are kept."""
    text = file.text()
    starts = [match.start() for match in _WID2.finditer(text)]
    if not starts:
        raise file.error(
            "has no WID2 line, so it is not GSE2.",
            remedy=Remedy("Check the file and $file_format."),
        )
    channels, line = [], text.count("\n", 0, starts[0]) + 1
    for start, stop in zip(starts, [*starts[1:], len(text)], strict=True):
        heading, marker, body = text[start:stop].partition("\nDAT2")
        if marker:
            channels.append(_channel(file, _header(heading), body, line))
        else:
            file.report(
                doubt("file_cut_off", f"the channel at line {line} is cut off before its samples.")
            )
        line += text.count("\n", start, stop)
    return channels


def _header(heading: str) -> dict[str, str]:
    wid2, *others = heading.split("\n")
    sta2 = next((line for line in others if line.startswith("STA2")), "")
    return {
        key: line[start:stop].strip()
        for line, columns in ((wid2, _WID2_COLUMNS), (sta2, _STA2_COLUMNS))
        for key, (start, stop) in columns.items()
    }


def _channel(file: InputFile, header: dict[str, str], body: str, line: int) -> Channel:
    if header["SUB_FORMAT"].upper() not in ("CM6", "INT") or not header["SAMPS"].isdecimal():
        raise file.error(
            f'expected CM6 or INT and a sample count in columns 45 to 56, found "'
            f'{header["SUB_FORMAT"]} {header["SAMPS"]}". Export the file again as GSE2 with CM6.',
            line,
        )
    azimuth_deg, elevation_km = number_in(header["HANG"]), number_in(header["ELEV"])
    depth_km = number_in(header["EDEPTH"])
    has_elevation = elevation_km is not None and elevation_km != _UNKNOWN_ELEVATION_KM
    return Channel(
        samples=_samples(file, header, body, line),
        sampling_rate_hz=number_in(header["SAMPRATE"]) or 0.0,
        start_time=time_in(header["TIME"]),
        station=header["STATION"],
        network=header["NETWORK"],
        code=header["CHANNEL"],
        # Old files repeat the station's name here; only a short code tells sensors apart.
        location=header["AUXID"] if len(header["AUXID"]) <= 2 else "",
        azimuth_deg=azimuth_deg if azimuth_deg is not None and azimuth_deg >= 0 else None,
        depth_m=1000 * depth_km if depth_km is not None and depth_km >= 0 else None,
        position=geographic_position(
            number_in(header["LAT"]),
            number_in(header["LON"]),
            round((elevation_km or 0) * 1000, 6) if has_elevation else None,
        ),
        header={key: value for key, value in header.items() if value},
    )


def _samples(file: InputFile, header: dict[str, str], body: str, line: int) -> Samples:
    count, code = int(header["SAMPS"]), header["CHANNEL"]
    end = _CHK2.search(body)
    if end and file.headers_only and 0 < count < len(body):
        return PlacedSamples([], count)
    # Without a checksum line the file was cut, perhaps within a number or that line's keyword.
    data = body[: end.start() if end else body.rfind("\n") + 1]
    try:
        is_cm6 = header["SUB_FORMAT"].upper() == "CM6"
        values = cm6.decode(data) if is_cm6 else np.array(data.split(), np.int32).astype(np.int64)
    except (ValueError, OverflowError):
        raise file.error(
            f"the samples of channel {code} are not valid {header['SUB_FORMAT']}. "
            "Copy or export the file again.",
            line,
        ) from None
    if end and is_cm6 and len(values) < count and not cm6.has_checksum(values, int(end[1])):
        raise file.error(  # Each sample builds on those before, so all after the loss are wrong.
            f"channel {code} has {len(values)} of its {count} samples and a wrong checksum, so "
            "lines were lost within it. Copy or export the file again.",
            line,
        )
    if len(values) < count:
        file.report(
            doubt(
                "length_differs_from_header",
                f"channel {code} holds {len(values)} of its {count} samples, which were used.",
            )
        )
    elif end:
        values = _checksum_verified(file, code, values, count, int(end[1]))
    return ArraySamples(values.astype(np.int32))


def _checksum_verified(
    file: InputFile, code: str, values: Integers, count: int, stated: int
) -> Integers:
    """The samples that the checksum covers, or else the `count` that the header announces."""
    if cm6.has_checksum(values[:count], stated):
        return values[:count]
    if cm6.has_checksum(values, stated):
        file.report(
            note(
                "length_corrected",
                f"channel {code} announces {count} samples; all its {len(values)} were used.",
            )
        )
        return values
    file.report(
        doubt(
            "wrong_checksum",
            f"the checksum of channel {code} is wrong. It was read anyway.",
            Remedy("Look at the trace for damage."),
        )
    )
    return values[:count]


def write(recording: Recording, output: BinaryIO) -> list[Finding]:
    """Write GSE2 with CM6 compression.

    CM6 holds integers. Other samples are scaled and rounded, and CALIB holds the scale.
    """
    findings: list[Finding] = []
    rounding_step = _rounding_step(recording)
    step = rounding_step or 1.0
    if rounding_step:
        text = f"GSE2 holds integers, so samples were rounded to multiples of {step:g}."
        findings.append(note("samples_rounded", text))
    station = short_code(recording.station, 5, findings)
    location = short_code(recording.location, 2, findings)
    sta2 = _sta2(recording, findings)
    rate_hz = recording.sampling_rate_hz
    azimuths_deg = -1, recording.azimuth_deg % 360, (recording.azimuth_deg + 90) % 360
    calibration = step * (number_in(recording.header.get("CALIB", "")) or 1)
    for code, samples, azimuth_deg in zip(
        seed_codes(recording), recording.components, azimuths_deg, strict=True
    ):
        for first, values in _blocks(samples, step):
            start = (recording.start_time or EPOCH) + timedelta(seconds=first / rate_hz + 0.0005)
            wid2 = (
                f"WID2 {start:%Y/%m/%d %H:%M:%S}.{start.microsecond // 1000:03} {station:5} {code} "
                f"{location:4} CM6 {len(values):8} {f'{rate_hz:11.6f}'[:11]} {calibration:10.2e} "
                f"{1:7.3f} {'':6} {azimuth_deg:5.1f} {0 if azimuth_deg < 0 else 90:4.1f}"
            )
            output.write(f"{wid2}\n{sta2}\nDAT2\n".encode() + cm6.encode(values))
            output.write(f"CHK2 {cm6.checksum(values):8}\n\n".encode())
    return findings


def _rounding_step(recording: Recording) -> float | None:
    """The power of ten to round to that keeps most digits. None if no rounding is needed."""
    peak = max(max(s.summary.maximum, -s.summary.minimum) for s in recording.components)
    runs = (values for samples in recording.components for _, values in present_runs(samples))
    if peak < _LARGEST_SAMPLE and all(map(are_whole, runs)):
        return None
    return float(10.0 ** np.ceil(np.log10(peak / _LARGEST_SAMPLE)))


def _blocks(samples: Samples, step: float) -> Iterator[tuple[int, Integers]]:
    for start in range(0, len(samples), _MOST_SAMPLES_PER_BLOCK):
        values = samples.read(start, min(start + _MOST_SAMPLES_PER_BLOCK, len(samples)))
        for low, high in where_true(~np.isnan(values)):
            yield start + int(low), np.rint(values[low:high] / step).astype(np.int64)


def _sta2(recording: Recording, findings: list[Finding]) -> str:
    position = recording.position
    latitude, longitude, system, elevation = -99.0, -999.0, "", "-.999"
    if position and position.geographic:
        latitude, longitude, system = position.y, position.x, "WGS-84"
        if position.elevation_m is not None:
            elevation = f"{position.elevation_m / 1000:.3f}".replace("-0.", "-.")[:5]
    network = short_code(recording.network, 9, findings)
    return f"STA2 {network:9} {latitude:9.5f} {longitude:10.5f} {system:12} {elevation:>5} -.999"
