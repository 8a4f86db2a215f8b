import gzip
import struct
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import obspy
import pytest

from tests.formats.field_files import seg2
from tests.shots.lines import RECEIVERS_M, blow, segy_bytes, su_bytes
from tui_sesame.discovery.line_files import read_line
from tui_sesame.errors import SesameError
from tui_sesame.formats.gathers import segy
from tui_sesame.formats.gathers.reading import read_gathers
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.reading import read_channels
from tui_sesame.shots.settings import LineSettings

OBSPY_DATA = Path(obspy.__file__).parent / "io/segy/tests/data"
TEXT = {"spacing_m": 2, "offset_m": 10, "sampling_rate_hz": 250}
NO_PLACES = {(73, "i"): 0, (81, "i"): 0}


@pytest.fixture(scope="module")
def counts():
    return replace(blow(), samples=np.rint(30000 * blow(noise=0).samples))


@pytest.fixture
def read(tmp_path):
    def read(data, **settings):
        (tmp_path / "shot").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_line([tmp_path / "shot"], LineSettings(**settings))[0]

    return read


def table(samples, separator="\t"):
    return "".join(separator.join(f"{v:.6g}" for v in row) + "\n" for row in samples.T)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "form", [None, (5, "f4"), (6, "f8"), (2, "i4"), (3, "i2")], ids=lambda f: f[1] if f else "su"
)
def test_samples_and_geometry_in_either_byte_order(read, counts, order, form):
    data = segy_bytes(counts, order, *form, extended=1) if form else su_bytes(counts, order)
    (gather,) = read(gzip.compress(data))
    assert np.array_equal(gather.samples, counts.samples)
    assert gather.offsets_m == pytest.approx(RECEIVERS_M + 10)
    assert (gather.sampling_rate_hz, gather.findings) == (250, ())


@pytest.mark.parametrize("order", "<>")
def test_su_whose_length_reads_the_same_in_both_orders(read, order):
    gather = replace(blow(), samples=blow().samples[:, :257])
    assert read(su_bytes(gather, order))[0].samples == pytest.approx(gather.samples, abs=1e-7)


@pytest.mark.parametrize(
    "name", ["00001034.sgy", "1.sgy", "example.y", "ld0042_file_00018.sgy", "planes.segy"]
)
def test_other_programs_files_give_obspys_stored_samples(name):
    """They hold IBM floats in both byte orders, and two sizes of integer."""
    (gather,) = segy.read(InputFile(OBSPY_DATA / f"{name}_first_trace"))
    stored = np.load(OBSPY_DATA / f"{name}_first_trace.npy").ravel()
    assert gather.samples[0] == pytest.approx(stored, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("keywords", "scale"),
    [
        ({"feet": True}, 0.3048),
        ({"per_metre": 0.5, "fields": {(71, "h"): 2}}, 1),
        ({"per_metre": 1, "fields": {(71, "h"): 0}}, 1),
        ({"per_metre": 1, "fields": {**NO_PLACES, (37, "i"): -10 - RECEIVERS_M}}, 1),
        ({"per_metre": 10000, "fields": {(71, "h"): -10000, (89, "h"): 2}}, 30.922),
    ],
    ids=["feet", "scalar multiplies", "no scalar", "offsets only", "arc seconds"],
)
def test_units_and_scalars(read, counts, keywords, scale):
    (gather,) = read(segy_bytes(counts, **keywords))
    assert gather.offsets_m == pytest.approx(scale * (RECEIVERS_M + 10), rel=1e-4)


def test_delay_with_its_scalar_and_between_traces(read, counts):
    assert read(segy_bytes(counts, fields={(109, "h"): -1000, (215, "h"): -10}))[0].start_s == -0.1
    (gather,) = read(su_bytes(counts, fields={(109, "h"): 8 * (RECEIVERS_M == 4), (215, "h"): 9}))
    assert gather.samples[2, 2:] == pytest.approx(counts.samples[2], abs=1e-6)


def test_shots_in_one_file_with_auxiliary_traces_and_a_cut_end(read, counts):
    first = su_bytes(counts, fields={(29, "h"): np.where(RECEIVERS_M == 46, 4, 1)})
    gathers = read(first + su_bytes(blow(56)) + su_bytes(blow(56))[:-100])
    assert [(len(g.samples), g.source_m[0]) for g in gathers] == [(23, -10), (24, 56), (23, 56)]
    assert {f.code for f in gathers[0].findings} == {"auxiliary_traces", "file_cut_off"}


def test_offsets_that_contradict_the_coordinates_are_reported(read, counts):
    (gather,) = read(su_bytes(counts, fields={(37, "i"): RECEIVERS_M + 20}))
    assert [finding.code for finding in gather.findings] == ["offsets_differ"]


@pytest.mark.parametrize(
    ("name", "blows"),
    [("20180307_031245000.0.seg2", 8), ("20130107_103041000.CET.3c.cont.0.seg2.gz", 1)],
)
def test_seg2_samples_equal_obspys(name, blows):
    """The first is in the packed format of 20 bits. ObsPy leaves the division by STACK out."""
    path = OBSPY_DATA.parents[2] / "seg2/tests/data" / name
    with warnings.catch_warnings(action="ignore"):
        stream = obspy.read(path)
    for channel, trace in zip(read_channels(path), stream, strict=True):
        expected = trace.data * trace.stats.calib / blows
        assert channel.samples.read(0, len(trace)) == pytest.approx(expected)


def test_seg2_has_its_delay_scaling_and_places(reference, read):
    path = reference / "masw-wghs/26.dat"
    (gather,) = read_gathers(path)
    with warnings.catch_warnings(action="ignore"):
        trace = obspy.read(path)[3]
    assert gather.samples[3] == pytest.approx(trace.data * trace.stats.calib, rel=1e-6)
    assert gather.start_s == pytest.approx(-0.5, abs=0.001)
    assert gather.offsets_m == pytest.approx(51 - RECEIVERS_M)
    (in_feet,) = read(path.read_bytes().replace(b"UNITS METERS", b"UNITS FEET  "))
    assert in_feet.offsets_m == pytest.approx(0.3048 * gather.offsets_m)


@pytest.mark.parametrize(
    "heading",
    [
        "",
        "Site 4, line 2, 24 channels\nDate: 12 05 2024\n\n"
        + "\t".join(f"Ch {n}" for n in range(24)),
        "\t".join(map(str, range(1, 25))),
        "\t".join(map(str, RECEIVERS_M)),
        "Line 2\n24 250 2.0\n2024 5 12 10",
    ],
    ids=["bare", "title", "numbers", "places", "title of numbers"],
)
@pytest.mark.parametrize("source_m", [-10, 56])
def test_text_with_the_source_at_either_end(read, heading, source_m):
    (gather,) = read(f"{heading}\n{table(blow(source_m).samples)}", **TEXT)
    assert gather.samples == pytest.approx(blow(source_m).samples, abs=1e-5)
    assert gather.offsets_m == pytest.approx(abs(RECEIVERS_M - source_m))


def test_text_with_times_decimal_commas_and_uneven_spacing(read, counts):
    rows = np.vstack([4.0 * np.arange(counts.samples.shape[1]) - 20, counts.samples[:7] / 8])
    text = "Time (ms);" + ";".join("ABCDEFG") + "\n" + table(rows, ";").replace(".", ",")
    (gather,) = read(text, spacing_m="1,1,2,2,5,5", offset_m=3, source_end="first")
    assert (gather.sampling_rate_hz, gather.start_s) == (250, pytest.approx(-0.02))
    assert gather.offsets_m == pytest.approx([3, 4, 5, 7, 9, 14, 19])


def test_given_geometry_replaces_the_files_and_says_so(read, counts):
    (same,) = read(su_bytes(counts), spacing_m=2, offset_m=10)
    (other,) = read(su_bytes(counts), spacing_m=1, offset_m=4)
    assert same.findings == ()
    assert other.offsets_m == pytest.approx(4 + np.arange(24))
    assert [f.code for f in other.findings] == ["spacing_overridden", "offset_overridden"]


@pytest.mark.parametrize("lacking", TEXT)
def test_text_without_its_geometry_names_only_what_is_missing(read, counts, lacking):
    with pytest.raises(SesameError, match="shot: does not state") as raised:
        read(table(counts.samples), **{key: v for key, v in TEXT.items() if key != lacking})
    assert raised.value.finding.parameters == (lacking,)


def test_headers_of_zeros_are_no_geometry(read, counts):
    with pytest.raises(SesameError) as raised:
        read(segy_bytes(counts, fields=NO_PLACES))
    assert raised.value.finding.parameters == ("spacing_m", "offset_m")


def test_a_long_record_is_passive_unless_it_holds_a_blow(read):
    noise = np.random.default_rng(0).standard_normal((24, 3000))
    with_blow = 1e-4 * noise + np.pad(blow().samples, ((0, 0), (0, 2675)))
    assert read(su_bytes(replace(blow(), samples=noise)))[0].is_passive
    assert not read(su_bytes(replace(blow(), samples=with_blow)))[0].is_passive


def test_revision_2_gives_an_exact_interval_and_a_survey_type(counts, read):
    data = segy_bytes(replace(counts, sampling_rate_hz=16000))
    assert read(data)[0].sampling_rate_hz == pytest.approx(1e6 / 62)
    data[3500:3502], data[3508:3510] = (2, 1), (0, 1)
    struct.pack_into(">d", data, 3272, 62.5)
    assert read(data)[0].sampling_rate_hz == 16000


def revision_2(data, fields):
    """`fields` maps (first byte from 1, struct code) to a value of the file's header."""
    data[3500] = 2
    for (byte, code), value in fields.items():
        struct.pack_into(f">{code}", data, byte - 1, value)
    return data


@pytest.mark.parametrize("code", ["ascii", "cp037"])
def test_the_extension_of_a_trace_header_overrides_its_rounded_values(read, counts, code):
    """The file allows three more headers, and each trace has one."""
    places_m, plain = 0.75 * np.arange(24), segy_bytes(counts, per_metre=1)
    data = revision_2(plain[:3600], {(3507, "I"): 3})
    for place_m, trace in zip(places_m, np.reshape(plain[3600:], (24, -1)), strict=True):
        extension = bytearray(232) + "SEG00001".encode(code)
        struct.pack_into(">4d", extension, 96, -2.5, 7, place_m + 1, 7)
        struct.pack_into(">d4xH", extension, 144, 4000.25, 1)
        data += trace[:240].tobytes() + extension + trace[240:].tobytes()
    (gather,) = read(data)
    assert np.array_equal(gather.samples, counts.samples)
    assert gather.offsets_m == pytest.approx(places_m + 3.5)
    assert (gather.sampling_rate_hz, gather.findings) == (1e6 / 4000.25, ())


def test_revision_2_has_traces_of_over_65535_samples(read, counts):
    samples = np.random.default_rng(0).integers(-99, 99, (6, 70_000))
    short = segy_bytes(replace(counts, samples=samples[:, : 70_000 - 65_536]), ">", 8, "i1")
    data = revision_2(short[:3600], {(3269, "I"): 70_000})
    for trace, row in zip(np.reshape(short[3600:], (6, -1)), samples, strict=True):
        data += trace[:240].tobytes() + row.astype("i1").tobytes()
    assert np.array_equal(read(data)[0].samples, samples)


@pytest.mark.parametrize(("traces", "trailers"), [(24, 2), (24, -1), (0, 2), (0, -1)])
def test_text_after_the_traces_is_no_trace(read, counts, traces, trailers):
    data = revision_2(segy_bytes(counts), {(3513, "Q"): traces, (3529, "i"): trailers})
    (gather,) = read(data + b"((SEG: UserData))".ljust(6400))
    assert np.array_equal(gather.samples, counts.samples)
    assert gather.findings == ()


@pytest.mark.parametrize(
    ("fields", "last_text"),
    [
        ({(3505, "h"): 0, (3521, "Q"): 10_000}, b""),
        ({(3505, "h"): -1}, b"((SEG: EndText))"),
        ({(3505, "h"): -1}, "((seg:endtext))".encode("cp037")),
        ({(3501, "B"): 0}, b""),
    ],
    ids=["offset", "last stanza", "in any case", "no revision"],
)
def test_the_first_trace_is_found_after_extended_text(read, counts, fields, last_text):
    data = revision_2(segy_bytes(counts, extended=2), fields)
    data[6800 : 6800 + len(last_text)] = last_text
    assert np.array_equal(read(data)[0].samples, counts.samples)


def test_bytes_swapped_in_pairs_are_refused(read, counts):
    data = revision_2(segy_bytes(counts), {(3297, "I"): 0x01020304})
    assert np.array_equal(read(data)[0].samples, counts.samples)
    with pytest.raises(SesameError, match="shot: its bytes are swapped in pairs"):
        read(np.frombuffer(data, "u2").byteswap().tobytes())


@pytest.mark.parametrize(("fixed", "rate_hz"), [(0, 250), (1, 500)])
def test_intervals_that_differ_are_reported(read, counts, fixed, rate_hz):
    (gather,) = read(revision_2(segy_bytes(counts), {(3273, "d"): 2000, (3503, "H"): fixed}))
    assert gather.sampling_rate_hz == rate_hz
    assert [finding.code for finding in gather.findings] == ["intervals_differ"]


def seg2_line(samples, keys):
    """`keys` maps a key to its value in each trace."""
    keys = {"SOURCE_LOCATION": ["-10"] * len(samples), **keys}
    own = [dict(zip(keys, values, strict=True)) for values in zip(*keys.values(), strict=True)]
    return seg2(samples, " " * len(samples), own)


@pytest.mark.parametrize(("wave", "first"), [("rayleigh", 1), ("love", 2)])
def test_of_several_components_the_waves_own_is_read(read, counts, wave, first):
    places_m = np.repeat(2.0 * np.arange(6), 4)
    gather = replace(counts, receivers_m=np.column_stack([places_m, np.zeros(24)]))
    # Pressure, an interpolated vertical, cross-line, and a vertical electric field.
    in_segy = revision_2(segy_bytes(gather, fields={(29, "h"): [11, 16396, 13, 27] * 6}), {})
    kinds = ["SV_HORIZONTAL_GEOPHONE", "VERTICAL_GEOPHONE 1", "SH_HORIZONTAL_GEOPHONE", ""]
    keys = {"RECEIVER": kinds * 6, "TRACE_TYPE": ["", "", "", "UPHOLE"] * 6}
    in_seg2 = seg2_line(counts.samples, keys | {"RECEIVER_LOCATION": list(map(str, places_m))})
    for data in (in_segy, in_seg2):
        (own,) = read(data, wave=wave)
        assert np.array_equal(own.samples, counts.samples[first::4])
        assert own.offsets_m == pytest.approx(10 + places_m[::4])


@pytest.mark.parametrize(
    ("kind", "suited", "other"), [(12, "rayleigh", "love"), (13, "love", "rayleigh")]
)
def test_receivers_that_cannot_record_the_wave_are_reported(read, counts, kind, suited, other):
    data = segy_bytes(counts, fields={(29, "h"): kind})
    assert read(data, wave=suited)[0].findings == ()
    assert [f.code for f in read(data, wave=other)[0].findings] == ["component_unsuited"]


def test_seg2_traces_get_one_polarity_and_the_size_of_one_blow(read, counts):
    signs, blows = np.resize([1, -1], 24), np.resize([1, 2, 5], 24)
    keys = {"POLARITY": signs, "STACK": blows, "DESCALING_FACTOR": [0.5] * 24}
    data = seg2_line(counts.samples * (signs * blows)[:, None], keys)
    assert read(data, spacing_m=2, offset_m=10)[0].samples == pytest.approx(counts.samples / 2)


def test_seg2_traces_of_several_sources_are_not_given_the_first(read, counts):
    keys = {"RECEIVER_LOCATION": list(map(str, RECEIVERS_M)), "SOURCE_LOCATION": -1 - RECEIVERS_M}
    data = seg2_line(counts.samples, keys)
    with pytest.raises(SesameError, match="does not state the source's place"):
        read(data)
    assert "sources_differ" in [f.code for f in read(data, offset_m=10)[0].findings]
