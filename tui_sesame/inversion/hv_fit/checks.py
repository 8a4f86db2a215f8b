"""What a reader must know before trusting a profile that rests on H/V."""

from collections.abc import Iterator

import numpy as np

from tui_sesame.earth.model import VS30_DEPTH_M
from tui_sesame.findings import Finding, Remedy, doubt, fault
from tui_sesame.inversion.hv_fit.target import HVTarget
from tui_sesame.inversion.result import Fit, InversionResult
from tui_sesame.inversion.settings import InversionSettings

_POOR_LOG_MISFIT, _UNUSABLE_LOG_MISFIT = 0.35, 0.6
"""Of ln(H/V). Real noise differs from a diffuse field by 0.15 to 0.25."""
_PEAK_TOLERANCE = 0.15
"""In ln(frequency). f0 gives the travel time, so Vs is wrong by as much as the peak is missed."""
_DEEP_M = 3 * VS30_DEPTH_M
"""Below this, the top 30 m hold less than half of the travel time that f0 measures."""
_SOIL_M_S = (50.0, 1200.0)
"""From peat to weathered rock."""
_CRUST_RATIO = 1.35
"""Of the top layer's Vs to the soil's mean. It is one deviation of a step in the prior, e^0.3."""


def check_hv_fit(result: Fit) -> Iterator[Finding]:
    """The findings on the fit to H/V, and on what Vs30 rests on."""
    hv_fit = next(fit for fit in result.fits if isinstance(fit.target, HVTarget))
    target, calculated = hv_fit
    assert isinstance(target, HVTarget)
    misfit = float(np.sqrt(np.mean(np.log(calculated / target.observed) ** 2)))
    f0_hz, distance = target.curve.peaks_hz[0], np.log(target.frequency_hz)
    near = np.abs(distance - np.log(f0_hz)) < 3 * _PEAK_TOLERANCE
    missed = float(abs(distance[near][calculated[near].argmax()] - np.log(f0_hz)))
    if misfit > _POOR_LOG_MISFIT or missed > _PEAK_TOLERANCE:
        peak = f", and its peak by {100 * np.expm1(missed):.0f} %" * (missed > _PEAK_TOLERANCE)
        text = f"The model misses the H/V curve by {100 * hv_fit.misfit:.0f} %{peak}."
        remedy = "Check the known values and the ranges, or change $fit_min_hz and $fit_max_hz."
        if isinstance(result, InversionResult):
            text += " The ground may not be flat, or a known value may not belong to this peak."
        else:  # A typed model may only be a poor guess.
            remedy = "Refine the model, or search for one."
        severity = fault if misfit > _UNUSABLE_LOG_MISFIT else doubt
        yield severity("poor_hv_fit", text, Remedy(remedy))
    if not result.curves:
        yield from _check_alone(result)


def _check_alone(result: Fit) -> Iterator[Finding]:
    depth_m = float(result.model.top_m[-1])
    settings = result.settings if isinstance(result, InversionResult) else InversionSettings()
    if depth_m > _DEEP_M:
        yield doubt(
            "top_layers_assumed",
            f"The peak comes from bedrock at {depth_m:.0f} m, and says little of the top 30 m. "
            "Vs30 rests largely on the usual rise of Vs with depth.",
            Remedy("Fit a dispersion curve too.")
            if settings.top_vs_m_s
            else Remedy("Fit a dispersion curve too, or give $top_vs_m_s."),
        )
    mean_m_s = result.model.mean_vs_m_s(depth_m)
    if settings.bedrock_depth_m is None and (settings.top_vs_m_s or 0) > _CRUST_RATIO * mean_m_s:
        yield doubt(
            "known_vs_in_crust",
            f"The known Vs holds only for the top {result.model.thickness_m[0]:.2g} m of this "
            f"model. The soil as a whole has {mean_m_s:.0f} m/s, so Vs30 may be far too low.",
            Remedy("Unless the site has a stiff crust, set $increasing_vs or $bedrock_depth_m."),
        )
    if not _SOIL_M_S[0] <= mean_m_s <= _SOIL_M_S[1]:
        yield doubt(
            "implausible_soil",
            f"With this peak, the known value gives the ground above the bedrock a mean Vs of "
            f"{mean_m_s:.0f} m/s. The peak probably comes from another boundary.",
            Remedy("Check $bedrock_depth_m and its unit."),
        )
