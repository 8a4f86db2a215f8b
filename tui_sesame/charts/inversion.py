"""A Vs profile beside the curves that it fits, and its resonance beside a site's H/V."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tui_sesame.charts.captions import parameters_footnote
from tui_sesame.charts.chart import (
    SERIES_MARKERS,
    Axis,
    BandLayer,
    Bundle,
    Chart,
    Colour,
    Layer,
    Line,
    Look,
    Panel,
    Points,
    Rule,
)
from tui_sesame.charts.hv import frequency_axis
from tui_sesame.earth.model import LayeredModel
from tui_sesame.earth.rayleigh import ellipticity
from tui_sesame.earth.sh_transfer import DAMPING_RATIO, sh_f0_hz, sh_transfer
from tui_sesame.findings import faults_in, warnings_in
from tui_sesame.hv.result import HVResult
from tui_sesame.inversion.hv_fit.target import HVTarget
from tui_sesame.inversion.result import INTERVAL_PERCENT, Fit, InversionResult
from tui_sesame.inversion.run import HISTORY_STEP
from tui_sesame.inversion.summary import assumptions, each_misfit, further_classes
from tui_sesame.inversion.target import DispersionTarget, TargetFit
from tui_sesame.signals.samples import Floats

_BAND_DEPTHS = 240
_WIDEST_STEP = 0.23  # In ln(frequency). A wider one is where points were left out.
_DEEPEST_LINEAR_M = 200.0  # A deeper linear axis would squeeze the top 30 m out of sight.
_BRANCH_COLOURS: tuple[Colour, ...] = ("ink", "blue", "orange", "purple", "cyan", "brown")
_RESONANCE_HZ = np.geomspace(0.2, 40, 400)


def inversion_chart(
    name: str,
    result: InversionResult | None,
    trial: Fit | None = None,
    *,
    running: bool = False,
) -> Chart:
    """The observed and calculated curves, beside the Vs profile.

    Args:
        name: Starts the title.
        result: An inversion, or None to draw only `trial`.
        trial: A model that the user typed.
        running: Also draws each run's misfit, and leaves out the verdict and the footnotes.
    """
    shown = result or trial
    if shown is None:
        raise ValueError("There is neither a result nor a trial model to draw.")
    kinds = dict.fromkeys(fit.target.kind for fit in shown.fits if fit.target.is_curve)
    fit_panels = (_FIT_PANELS[kind](shown, result, trial) for kind in kinds)
    panels = (*fit_panels, _profile_panel(shown, result, trial))
    if result and running:
        run = f"Run {len(result.histories)} of {result.settings.runs}"
        progress = f"{'Best so far' if result.settings.fit_hv else run}: {result.headline}"
        return Chart(
            "inversion",
            f"{name}: searching",
            ((_history_panel(result),), panels),
            (progress,),
            row_weights=(2, 3),
        )
    summary = [result.headline, result.verdict] if result else []
    if result and not faults_in(result.findings):
        summary.append(further_classes(result))
    summary += filter(None, [each_misfit(shown)])
    if trial:
        summary.append(f"Trial: Vs30 {trial.vs30_m_s:.0f} m/s, misfit {100 * trial.misfit:.2f} %")
    state = "trial model" if not result else "Vs profile"
    if result and result.stopped_early:
        state += ", stopped early"
    footnotes = _footnotes(result) if result else ()
    return Chart("inversion", f"{name}: {state}", (panels,), tuple(summary), footnotes)


def _dispersion_panel(shown: Fit, result: Fit | None, trial: Fit | None) -> Panel:
    layers = observed_points(shown.fits)
    layers += [_model_line(*_calculated_modes(fit), fit is trial) for fit in (result, trial) if fit]
    return Panel(Axis("Frequency (Hz)", log=True), Axis("Phase velocity (m/s)"), tuple(layers))


def observed_points(fits: Sequence[TargetFit]) -> list[Layer]:
    """The dispersion curves among the targets. Each mode of each curve has its own marker."""
    targets = [fit.target for fit in fits if isinstance(fit.target, DispersionTarget)]
    branches = [(target, branch) for target in targets for branch in target.branches]
    is_plain = len(branches) == 1 and targets[0].label == "Rayleigh"
    is_plain = is_plain and not targets[0].curve.mode.any()
    layers: list[Layer] = []
    for number, (target, branch) in enumerate(branches):
        observed, mode = target.observed[branch], target.curve.mode[branch[0]]
        spread = None if target.uncertainty is None else target.uncertainty[branch]
        name = f"{target.label}, mode {mode}" if mode else target.label
        layers.append(
            Points(
                x=target.frequency_hz[branch],
                y=observed,
                y_low=None if spread is None else observed - spread,
                y_high=None if spread is None else observed + spread,
                marker=SERIES_MARKERS[number % len(SERIES_MARKERS)],
                colour=_BRANCH_COLOURS[number % len(_BRANCH_COLOURS)],
                label="observed" if is_plain else name,
                key=f"observed {name}" if number else "observed",
            )
        )
    return layers


def _calculated_modes(fit: Fit) -> tuple[Floats, Floats]:
    """Frequency and velocity along every mode of every curve, with NaN between them."""
    pieces = [
        np.column_stack([[target.frequency_hz[branch], calculated[branch]], [np.nan, np.nan]])
        for target, calculated in fit.fits
        if isinstance(target, DispersionTarget)
        for branch in target.branches
    ]
    frequency_hz, velocity_m_s = np.hstack(pieces)[:, :-1]
    return frequency_hz, velocity_m_s


def _hv_panel(shown: Fit, result: Fit | None, trial: Fit | None) -> Panel:
    """The points that were fitted, with a gap at each machine's line, under the models' curves."""
    target = next(fit.target for fit in shown.fits if fit.target.kind == HVTarget.kind)
    gaps = np.flatnonzero(np.diff(np.log(target.frequency_hz)) > _WIDEST_STEP) + 1
    hz = np.insert(target.frequency_hz, gaps, np.nan)
    layers = [Line(x=hz, y=np.insert(target.observed, gaps, np.nan), label="observed", key="H/V")]
    layers += [
        _model_line(each.target.frequency_hz, each.calculated, fit is trial)
        for fit in filter(None, (result, trial))
        for each in fit.fits
        if each.target.kind == HVTarget.kind
    ]
    return Panel(frequency_axis(target.frequency_hz), Axis("Total H/V", low=0), tuple(layers))


_FIT_PANELS: dict[str, Callable[[Fit, Fit | None, Fit | None], Panel]] = {
    DispersionTarget.kind: _dispersion_panel,
    HVTarget.kind: _hv_panel,
}
"""The panel for each kind of target that is a curve."""


def _model_line(x: Floats, y: Floats, is_trial: bool) -> Line:
    if is_trial:
        return Line(
            x=x, y=y, label="trial", key="trial", colour="green", pattern="dashed", width_pt=1.6
        )
    return Line(x=x, y=y, label="model", key="best", colour="red", width_pt=1.8)


def _profile_panel(shown: Fit, result: InversionResult | None, trial: Fit | None) -> Panel:
    bottom_m = max(fit.shown_depth_m for fit in (result, trial) if fit)
    log = bottom_m > _DEEPEST_LINEAR_M
    top_m = 1.0 if log else 0.0
    layers: list[Layer] = []
    if result and len(result.profiles) > 1:
        depth_m = (np.geomspace if log else np.linspace)(top_m, bottom_m, _BAND_DEPTHS)
        low, high = result.vs_band_m_s(depth_m)
        layers.append(
            BandLayer(
                along=depth_m,
                low=low,
                high=high,
                upright=True,
                label=f"{INTERVAL_PERCENT} % range" if result.is_posterior else "acceptable",
                key="band",
                colour="blue",
            )
        )
    layers.append(
        Rule(
            y=shown.resolved_depth_m,
            label="resolved",
            key="resolved",
            colour="grey",
            pattern="dotted",
        )
    )
    layers += [
        _model_line(*profile_steps(fit.model, top_m, bottom_m), fit is trial)
        for fit in (result, trial)
        if fit
    ]
    depth_axis = Axis("Depth (m)", log=log, low=top_m, high=bottom_m, inverted=True)
    return Panel(Axis("Vs (m/s)", low=0), depth_axis, tuple(layers))


def profile_steps(model: LayeredModel, top_m: float, bottom_m: float) -> tuple[Floats, Floats]:
    """Vs and depth at the corners of the model's line."""
    depth_m = np.append(np.maximum(model.top_m, top_m), bottom_m)
    return np.repeat(model.vs_m_s, 2), np.repeat(depth_m, 2)[1:-1]


def _history_panel(result: InversionResult) -> Panel:
    """The runs one after another, each falling from its random start, and the best of them."""
    percent = 100 * np.concatenate([[*history, np.nan] for history in result.histories])
    tried = HISTORY_STEP * np.arange(len(percent))
    layers = (
        Bundle(x=tried, y=percent[np.newaxis], key="runs", colour="grey"),
        Line(x=tried, y=np.fmin.accumulate(percent), key="least misfit", colour="red"),
    )
    return Panel(Axis("Models tried", low=0), Axis("Misfit (%)", log=True), layers)


def _footnotes(result: InversionResult) -> tuple[str, ...]:
    shown = result.profiles[0]
    layers = [f"{m:.3g} m at {m_s:.0f}" for m, m_s in zip(*shown[:2], strict=True)][:-1]
    ranges = [
        f"{layer.min_thickness_m:g}-{layer.max_thickness_m:g} m at " * (number < len(result.ranges))
        + f"{layer.min_vs_m_s:g}-{layer.max_vs_m_s:g}"
        for number, layer in enumerate(result.ranges, 1)
    ]
    limits = f"{'Proposed' if result.ranges_proposed else 'Given'} ranges: {'; '.join(ranges)}."
    limit = (
        "the greatest depth that is resolved"
        if result.settings.fit_hv
        else "half the longest wavelength"
    )
    return (
        f"Model, Vs in m/s: {'; '.join(layers)}; half-space at {shown.vs_m_s[-1]:.0f}. Below the "
        f"dotted line, at {limit}, the data hardly constrain Vs.",
        " ".join(assumptions(result)),
        *([] if result.ranges_proposed and result.is_posterior else [limits]),
        *(f"Warning: {warning}" for warning in warnings_in(result.findings, None)),
        parameters_footnote(result.settings),
    )


def resonance_chart(name: str, model: LayeredModel, measured: HVResult | None = None) -> Chart:
    """The model's SH transfer function and Rayleigh ellipticity, over a site's H/V if given."""
    hz = measured.frequency_hz if measured else _RESONANCE_HZ
    transfer, f0_hz = sh_transfer(model, hz), sh_f0_hz(model)
    tallest = float(transfer.max())
    summary = [f"Model's SH f0 {f0_hz:.3g} Hz" if f0_hz else "The model has no SH resonance"]
    layers: list[Layer] = []
    if measured and measured.merged:
        curve = measured.curve
        tallest = max(tallest, float(np.nanmax(curve.mean)))
        layers += [
            BandLayer(along=hz, low=curve.low, high=curve.high, key="spread", colour="grey"),
            Line(x=hz, y=curve.mean, label="H/V", key="mean", width_pt=2),
        ]
        summary.append(_compared(measured, f0_hz))
    layers += resonance_lines(hz, transfer, ellipticity(model, hz))
    # Ellipticity is infinite where the vertical motion vanishes, so it must not set the scale.
    panel = Panel(frequency_axis(hz), Axis("Ratio", low=0, high=1.3 * tallest), tuple(layers))
    return Chart(
        "resonance",
        f"{name}: model" + (f" and H/V of {measured.name}" if measured else "'s resonance"),
        ((panel,),),
        summary=("; ".join(summary),),
        footnotes=(
            f"SH transfer: surface over outcrop for vertical shear waves, with "
            f"{100 * DAMPING_RATIO:g} % damping. Ellipticity: horizontal over vertical motion of "
            "the fundamental Rayleigh mode. Compare the frequencies of the peaks; neither curve "
            "predicts the height of H/V.",
        ),
        look=Look(height_cm=12),
    )


def resonance_lines(hz: Floats, transfer: Floats, ratio: Floats) -> tuple[Line, Line]:
    """An SH transfer function and an ellipticity."""
    return (
        Line(x=hz, y=transfer, label="SH transfer", key="SH", colour="red", pattern="dashed"),
        Line(
            x=hz,
            y=ratio,
            label="ellipticity",
            key="ellipticity",
            colour="blue",
            pattern="dotted",
            width_pt=1.5,
        ),
    )


def with_resonance(chart: Chart, model: LayeredModel, measured: HVResult) -> Chart:
    """An `inversion_chart` with the resonance in a row below it."""
    below = resonance_chart("", model, measured)
    return replace(
        chart,
        rows=chart.rows + below.rows,
        summary=chart.summary + below.summary,
        footnotes=below.footnotes + chart.footnotes,
        row_weights=(3, 2),
        look=Look(height_cm=22),
    )


def _compared(measured: HVResult, model_f0_hz: float | None) -> str:
    if measured.f0_hz is None:
        return "H/V has no peak"
    if measured.industrial:
        return f"H/V f0 {measured.f0_hz:.3g} Hz is probably a machine's"
    apart = f" (model {100 * (model_f0_hz / measured.f0_hz - 1):+.0f} %)" if model_f0_hz else ""
    return f"H/V f0 {measured.f0_hz:.3g} Hz{apart}"
