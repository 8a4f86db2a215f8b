"""`tui-sesame invert`: from dispersion curves to a Vs profile."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tui_sesame.cli import console, options
from tui_sesame.cli.flags import as_flag
from tui_sesame.cli.plots import show_chart
from tui_sesame.cli.profile_text import curve_options, layer_rows
from tui_sesame.findings import faults_in, warnings_in
from tui_sesame.inversion.settings import InversionSettings

if TYPE_CHECKING:
    from tui_sesame.charts.chart import Chart
    from tui_sesame.inversion.result import InversionResult


@click.command(
    "invert", cls=options.Command, short_help="Invert dispersion curves or H/V for Vs and Vs30."
)
@click.argument("curves", metavar="[CURVE]...", type=options.PATH, nargs=-1)
@curve_options
@click.option(
    "--ranges",
    "ranges_path",
    type=options.PATH,
    metavar="FILE",
    help="A str_range.dat, or a table of each layer's least and greatest thickness and Vs. "
    "Without it the layering is an unknown too.",
)
@click.option(
    "--params",
    type=options.PATH,
    metavar="FILE",
    help="Settings from our TOML, a project with one array, or a disp_sma1_2.prm.",
)
@click.option(
    "--hv",
    "hv_paths",
    type=options.PATH,
    multiple=True,
    metavar="PATH",
    help="An H/V curve, a recording or a station's folder. With no CURVE it is fitted. With one it "
    "is compared with the model's resonance, unless --fit-hv is given.",
)
@click.option("--f0", "f0_hz", type=float, metavar="HZ", help="Fit this resonance frequency too.")
@click.option("--jobs", type=click.IntRange(1, 256), metavar="N", help="Runs at a time.")
@options.output_option(
    ".csv, .json, Geopsy's .model or a figure; a name that ends in vel_cal.dat, disp_cal.dat or "
    "err_estm.dat"
)
@options.force_option
@options.json_option
@options.ascii_option
@options.picture_option
@options.settings_options(InversionSettings)
def command(
    curves: tuple[Path, ...],
    columns: str,
    wave: str,
    mode: str,
    ranges_path: Path | None,
    params: Path | None,
    hv_paths: tuple[Path, ...],
    f0_hz: float | None,
    jobs: int | None,
    outputs: tuple[Path, ...],
    force: bool,
    as_json: bool,
    ascii_only: bool,
    **flags: object,
) -> int:
    """Find the Vs profile and Vs30 that explain dispersion curves, an H/V curve, or both.

    Each CURVE is what `array` writes, a dispersion.dat, Geopsy's curves of one or more modes, a
    .target, a .max, or a table of frequency, period or wavelength against phase velocity or
    slowness. All are fitted together. The range of Vs30 is a 95 % interval.

    H/V alone needs one known value, such as --bedrock-depth.
    """
    from tui_sesame.discovery.single import holds_one_component
    from tui_sesame.export.results.inversion import (
        check_profile_output,
        profile_chart,
        save_profile,
    )
    from tui_sesame.project.kinds.array.inversion import COMPILATION_NOTICE, compilation_due
    from tui_sesame.project.kinds.array.loose_curve import InversionRequest

    if not curves and not hv_paths:
        raise click.UsageError("Give a dispersion CURVE, or an H/V curve or a recording with --hv.")
    if hv_paths and holds_one_component(hv_paths[0]):
        # The shell turns `--hv ST01.*` into one value and further arguments.
        recordings = tuple(filter(holds_one_component, curves))
        curves = tuple(path for path in curves if path not in recordings)
        hv_paths += recordings
    for path in outputs:
        check_profile_output(path)
    typed = options.typed_values(InversionSettings, flags)
    request = InversionRequest(
        curves,
        columns,
        ranges_path,
        hv_paths,
        f0_hz,
        parameter_file=params,
        typed=typed,
        wave=wave,
        mode=mode,
    )
    inversion = request.prepared()
    options.check_replaceable(outputs, force, inversion.inputs)
    if curves and compilation_due(inversion.site):
        console.inform(COMPILATION_NOTICE)
    with console.progress_bar("Searching") as progress:
        result = inversion.result(jobs, progress)
    name, measured = inversion.site.name, inversion.measured
    _print_result(result, profile_chart(result, name, measured), as_json, ascii_only)
    return options.write_each(outputs, lambda path: save_profile(result, path, name, measured))


def _print_result(result: InversionResult, chart: Chart, as_json: bool, ascii_only: bool) -> None:
    from tui_sesame.formats.results.profiles import inversion_record
    from tui_sesame.inversion.summary import assumptions, class_rows

    if as_json:
        console.say_json(inversion_record(result, as_flag))
    else:
        console.say(chart.title)
        show_chart(chart, ascii_only)
        console.say_table(layer_rows(result.model), indent="  ")
        for sentence in assumptions(result):
            console.say(sentence)
        if not faults_in(result.findings):
            console.say_table([list(row) for row in class_rows(result)], indent="  ")
        for line in chart.summary:
            console.say(line)
        if len({curve.wave for curve in result.curves}) < len(result.curves):
            console.say("The curves of a wave are lettered in the order in which they were given.")
    for warning in warnings_in(result.findings, as_flag):
        console.warn(warning)
