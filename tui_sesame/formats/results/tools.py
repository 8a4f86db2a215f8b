"""The site tools' results as CSV, as Geopsy's `.spec` and `.grid`, and as records for JSON."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path

import numpy as np

from tui_sesame.errors import ParameterError
from tui_sesame.findings import Naming, findings_record
from tui_sesame.formats.atomic import replacing
from tui_sesame.formats.geopsy.curve import geopsy_curve_lines
from tui_sesame.formats.results.provenance import provenance_lines
from tui_sesame.formats.text.number_table import format_rows
from tui_sesame.hv.tools.damping import Damping
from tui_sesame.hv.tools.particle_motion import ParticleMotion
from tui_sesame.hv.tools.reference_ratio import RATIO_NAMES, ReferenceRatio
from tui_sesame.hv.tools.result import ToolResult
from tui_sesame.hv.tools.rotation import Rotation
from tui_sesame.hv.tools.site_spectra import AmplitudeSpectra, PowerSpectra, Spectra
from tui_sesame.hv.tools.time_lapse import TimeLapse
from tui_sesame.hv.tools.wavelet import WaveletAnalysis
from tui_sesame.signals.recording import COMPONENT_LETTERS, COMPONENT_NAMES
from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.averaging import MeanCurve
from tui_sesame.signals.spectra.noise_models import peterson_models_db


def suffixes_for(kind: type[ToolResult]) -> tuple[str, ...]:
    """The extensions of the tables that this type of result can be written as."""
    own: dict[type, tuple[str, ...]] = {AmplitudeSpectra: (".spec",), Rotation: (".grid",)}
    return (".csv", *own.get(kind, ()))


def files_written(path: Path) -> tuple[Path, ...]:
    """A `.spec` holds one component, so `out.spec` stands for `out_Z.spec` and two more."""
    if path.suffix.lower() != ".spec":
        return (path,)
    return tuple(path.with_stem(f"{path.stem}_{letter}") for letter in COMPONENT_LETTERS)


def write_tool_result(result: ToolResult, path: Path) -> None:
    """The extension picks the format."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        columns = _table(result)
        rows = format_rows(columns.values(), ",", missing="")
        contents = [[*_stamp(result), ",".join(columns), *rows]]
    elif suffix == ".grid" and isinstance(result, Rotation):
        azimuth_deg, frequency_hz, values = _table(result).values()
        contents = [["x y val", *format_rows((frequency_hz, azimuth_deg, values), " ")]]
    elif suffix == ".spec" and isinstance(result, AmplitudeSpectra):
        contents = [
            [*geopsy_curve_lines(result.frequency_hz, curve, windows), *_stamp(result)]
            for curve, windows in zip(result.curves, result.windows, strict=True)
        ]
    else:
        raise ParameterError(f"{path}: end the name in {' or '.join(suffixes_for(type(result)))}.")
    with ExitStack() as files:
        for target, lines in zip(files_written(path), contents, strict=True):
            file = files.enter_context(replacing(target))
            file.write("\n".join([*lines, ""]).encode(errors="replace"))
            file.flush()  # A full disk shows now, before any of the set has taken its place.


def _stamp(result: ToolResult) -> list[str]:
    facts = {
        "name": result.name,
        "content": result.subject,
        "unit": getattr(result, "unit", "") or None,
        "summary": "; ".join(result.summary),
    }
    return provenance_lines(facts | result.tool_values, result.settings, result.findings)


def _table(result: ToolResult) -> Mapping[str, Floats]:
    if isinstance(result, Spectra):
        return {"frequency_hz": result.frequency_hz, **_spectra_columns(result)}
    if isinstance(result, Damping):
        columns = {"time_s": result.decays[0].time_s}
        for name, decay in zip(COMPONENT_NAMES, result.decays, strict=True):
            columns |= {name: decay.signature, f"{name}_fit": decay.fit}
        return columns
    if isinstance(result, ReferenceRatio):
        return _mean_columns(
            result.frequency_hz, dict(zip(RATIO_NAMES, result.curves, strict=True))
        )
    if isinstance(result, WaveletAnalysis):
        curves = {"hv": result.hv, "hv_at_maxima": result.hv_at_maxima}
        return _mean_columns(result.frequency_hz, curves)
    if isinstance(result, ParticleMotion):
        return {"time_s": result.time_s, **dict(zip(COMPONENT_NAMES, result.motion, strict=True))}
    assert isinstance(result, Rotation | TimeLapse)
    axis_name, axis, quantity = _map_names(result)
    return {
        axis_name: np.repeat(axis, len(result.frequency_hz)),
        "frequency_hz": np.tile(result.frequency_hz, len(axis)),
        quantity: result.values.ravel(),
    }


def _spectra_columns(result: Spectra) -> dict[str, Floats]:
    columns = {}
    if isinstance(result, PowerSpectra):
        for name, level_db in zip(COMPONENT_NAMES, result.levels_db, strict=True):
            columns[f"{name}_db"] = level_db
        if result.physical:
            models = peterson_models_db(result.frequency_hz)
            columns |= zip(("peterson_low_db", "peterson_high_db"), models, strict=True)
        return columns
    return _mean_columns(
        result.frequency_hz, dict(zip(COMPONENT_NAMES, result.curves, strict=True))
    )


def _mean_columns(frequency_hz: Floats, curves: Mapping[str, MeanCurve]) -> dict[str, Floats]:
    columns = {"frequency_hz": frequency_hz}
    for name, curve in curves.items():
        columns |= {name: curve.mean, f"{name}_factor": curve.factor}
    return columns


def _map_names(result: Rotation | TimeLapse) -> tuple[str, Floats, str]:
    if isinstance(result, TimeLapse):
        return "time_s", result.time_s, "hv"
    return "azimuth_deg", result.azimuth_deg, "amplitude" if result.unit else "hv"


def tool_record(result: ToolResult, naming: Naming | None) -> dict[str, object]:
    """A tool's result for JSON. It holds arrays, and NaN for what is not known."""
    return {
        "name": result.name,
        **_record_body(result),
        "settings": result.settings.values() | result.tool_values,
        **findings_record(result.findings, naming),
    }


def _record_body(result: ToolResult) -> dict[str, object]:
    if isinstance(result, Spectra):
        line_keys = ("frequency_hz", "damping_percent", "components", "industrial")
        return {
            "windows": max(result.windows),
            "component_windows": dict(zip(COMPONENT_NAMES, result.windows, strict=True)),
            "unit": result.unit,
            "machine_lines": [
                {key: getattr(line, key) for key in line_keys} for line in result.machine_lines
            ],
            **_table(result),
        }
    if isinstance(result, Damping):
        return _damping_record(result)
    if isinstance(result, ReferenceRatio):
        found = {
            name: peak and {"frequency_hz": peak.frequency_hz, "amplitude": peak.amplitude}
            for name, peak in zip(RATIO_NAMES, result.peaks, strict=True)
        }
        return _with_table(result, "windows", "reference") | {"peaks": found}
    if isinstance(result, WaveletAnalysis):
        return _with_table(result, "windows", "unit", "time_s", "vertical", "horizontal")
    if isinstance(result, ParticleMotion):
        shape = ("azimuth_deg", "axis_ratio", "incidence_deg", "rectilinearity")
        return _with_table(result, "windows", "unit", "band_hz", *shape)
    assert isinstance(result, Rotation | TimeLapse)
    axis_name, axis, quantity = _map_names(result)
    if isinstance(result, TimeLapse):
        own: dict[str, object] = {"industrial": result.industrial, "step_f0_hz": result.f0_hz}
    else:
        own = {
            "unit": result.unit or None,
            "at_f0": result.at_f0 and asdict(result.at_f0),
            "most_polarised": result.strongest and asdict(result.strongest),
            "f0_over_azimuths": result.f0_over_azimuths and asdict(result.f0_over_azimuths),
        }
    grid = {"frequency_hz": result.frequency_hz, axis_name: axis, quantity: result.values}
    return {"windows": result.windows, **own, **grid}


def _with_table(result: ToolResult, *names: str) -> dict[str, object]:
    return {name: getattr(result, name) for name in names} | dict(_table(result))


def _damping_record(result: Damping) -> dict[str, object]:
    components = {
        name: {
            "damping_percent": decay.damping_percent if decay.resonant else None,
            "frequency_hz": decay.frequency_hz if decay.resonant else None,
            "sustained": decay.sustained,
            "segments": decay.segments,
            "signature": decay.signature,
            "fit": decay.fit,
        }
        for name, decay in zip(COMPONENT_NAMES, result.decays, strict=True)
    }
    return {
        "windows": result.windows,
        "frequency_hz": result.frequency_hz,
        "industrial": result.industrial,
        "time_s": result.decays[0].time_s,
        **components,
    }
