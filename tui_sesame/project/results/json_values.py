"""Results as plain JSON values. Null stands for NaN."""

import math
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np

from tui_sesame.findings import Finding
from tui_sesame.project.results.stamps import Json


def to_json(value: Any) -> Any:
    """Dataclasses become dictionaries, and arrays lists."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Finding):
        return value.stored()
    if hasattr(value, "__dataclass_fields__"):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, np.ndarray) and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return to_json(value.tolist())
    if isinstance(value, dict):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    return value


def findings_from(stored: Iterable[Json]) -> tuple[Finding, ...]:
    """The findings that `to_json` stored."""
    return tuple(map(Finding.from_stored, stored))
