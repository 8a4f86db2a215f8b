"""A model's curves as files: CSV, JSON, and the model itself in Geopsy's layout."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from tui_sesame.findings import Naming, findings_record
from tui_sesame.formats.atomic import write_text
from tui_sesame.formats.models.geopsy import MODEL_SUFFIX, model_text
from tui_sesame.formats.results.profiles import layer_records, target_record
from tui_sesame.formats.results.provenance import provenance_lines
from tui_sesame.formats.text.number_table import format_rows
from tui_sesame.inversion.forward.result import ModelResult
from tui_sesame.signals.samples import Floats
from tui_sesame.version import __version__

MODEL_RESULT_SUFFIXES = (".csv", ".json", MODEL_SUFFIX)
_RATIOS = ("hv", "sh_transfer", "ellipticity")


def model_record(result: ModelResult, naming: Naming | None) -> dict[str, Any]:
    """The result as plain values for strict JSON. Null stands where a mode does not exist."""
    return {
        "name": result.name,
        **_facts(result),
        "layers": layer_records(result.model),
        **{name: _listed(getattr(result, name)) for name in ("frequency_hz", *_RATIOS)},
        "rayleigh_m_s": [_listed(mode) for mode in result.rayleigh_m_s],
        "love_m_s": [_listed(mode) for mode in result.love_m_s],
        "targets": [target_record(fit) for fit in result.fits],
        "settings": result.settings.values(),
        **findings_record(result.findings, naming),
        "version": __version__,
    }


def _facts(result: ModelResult) -> dict[str, object]:
    return {
        "vs30_m_s": result.vs30_m_s,
        **{f"{key}_class": name for key, name in result.site_classes.items()},
        "hv_peak_hz": result.hv_peak_hz,
        "sh_f0_hz": result.sh_f0_hz,
    }


def _listed(values: Floats) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]


def write_model_result(result: ModelResult, path: Path) -> None:
    """Write the format of one of `MODEL_RESULT_SUFFIXES`."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_text(path, json.dumps(model_record(result, None), allow_nan=False) + "\n")
    else:
        write_text(path, model_text(result.model) if suffix == MODEL_SUFFIX else _csv(result))


def _csv(result: ModelResult) -> str:
    columns = {name: getattr(result, name) for name in ("frequency_hz", *_RATIOS)}
    for wave, modes in (("rayleigh", result.rayleigh_m_s), ("love", result.love_m_s)):
        columns |= {f"{wave}_{mode}_m_s": values for mode, values in enumerate(modes)}
    misfits = {f"misfit_{label}": misfit for label, misfit in result.misfits.items()}
    facts = {"model": result.name, **_facts(result), **misfits}
    stamp = provenance_lines(facts, result.settings, result.findings)
    rows = format_rows(columns.values(), ",", missing="")
    return "\n".join([*stamp, ",".join(columns), *rows, ""])
