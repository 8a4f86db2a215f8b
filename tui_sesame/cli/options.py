"""Options that commands share, and the flags that come from declared parameters."""

import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from tui_sesame.cli import console
from tui_sesame.cli.flags import as_flag
from tui_sesame.errors import SesameError
from tui_sesame.export.results import check_suffix
from tui_sesame.parameters import Parameter, Settings

Function = TypeVar("Function", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
"""Unchecked: a bad input is our error to word, and must not stop the rest of a batch."""

files_argument = click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
force_option = click.option("--force", is_flag=True, help="Replace files that exist.")
ascii_option = click.option("--ascii", "ascii_only", is_flag=True, help="Draw with ASCII only.")
PICTURE = "tui_sesame.picture"
"""The key in click's `Context.meta` that says whether charts are printed as pictures."""
picture_option = click.option(
    "--picture",
    is_flag=True,
    expose_value=False,
    callback=lambda context, _, given: context.meta.update({PICTURE: given}),
    help="Draw a real picture, in a terminal with Sixel or Kitty graphics.",
)


class _ParameterOption(click.Option):
    """Left out, it gives None, so that a preset or a parameter file shows through."""

    def __init__(self, declarations: object, *, parameter: Parameter, **attributes: Any) -> None:
        flag = as_flag(parameter.name)
        default = parameter.show(parameter.default)
        if parameter.kind == "switch":
            flag = f"{flag}/--no-{flag[2:]}"
        else:
            unit = {"%": "PERCENT", "s": "SECONDS", "°": "DEGREES"}.get(parameter.unit)
            numeric = parameter.kind in ("number", "integer")
            attributes["metavar"] = unit or parameter.unit.upper() or ("N" if numeric else "VALUE")
        values = f" Values: {parameter.allowed}." if parameter.choices else ""
        super().__init__(
            [flag, parameter.name],
            default=None,
            help=f"{parameter.help}{values}" + (f" [default: {default}]" if default else ""),
            shell_complete=lambda _ctx, _param, typed: [
                choice for choice in parameter.choices if choice.startswith(typed)
            ],
            **attributes,
        )
        self.group = parameter.group


class Command(click.Command):
    """A command whose help opens with examples and its common flags. `--help-all` explains all."""

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        """With `--help-all`."""
        return [*super().get_params(ctx), _HELP_ALL]

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """What it does, examples, the common flags, the rest of the text, and the other flags."""
        from inspect import cleandoc

        from tui_sesame.cli.guides import GUIDES

        guide, sections = GUIDES[self.name or ""], self._sections(ctx)
        summary, *paragraphs = cleandoc(self.help or "").split("\n\n")
        self.format_usage(ctx, formatter)
        _write_paragraphs(formatter, [summary])
        with formatter.section("Examples"):
            for purpose, arguments in guide.examples.items():
                formatter.write(
                    f"  # {purpose}\n  {f'tui-sesame {self.name} {arguments}'.strip()}\n"
                )
        if ctx.meta.get(_ALL_FLAGS) or not guide.common:
            _write_paragraphs(formatter, paragraphs)
            for title, own in sections.items():
                with formatter.section(title):
                    formatter.write_dl(list(own.values()))
            return
        records = {flag: record for own in sections.values() for flag, record in own.items()}
        with formatter.section("Common options"):
            formatter.write_dl([records[flag] for flag in guide.common.split()], col_max=24)
        _write_paragraphs(formatter, paragraphs)
        with formatter.section("Other options, which --help-all explains"):
            others = " ".join(flag for flag in records if flag not in guide.common.split())
            for line in textwrap.wrap(others, formatter.width - 2, break_on_hyphens=False):
                formatter.write(f"  {line}\n")

    def _sections(self, ctx: click.Context) -> dict[str, dict[str, tuple[str, str]]]:
        """Under the heading of each group, each option's help by its long flag."""
        sections: dict[str, dict[str, tuple[str, str]]] = {"Options": {}}
        for option in self.params:
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                group = sections.setdefault(getattr(option, "group", "Options"), {})
                group[max(option.opts, key=len)] = record
        return sections


def _write_paragraphs(formatter: click.HelpFormatter, paragraphs: Iterable[str]) -> None:
    for paragraph in paragraphs:
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(paragraph)


def _show_all_flags(ctx: click.Context, _: click.Parameter, given: bool) -> None:
    if given and not ctx.resilient_parsing:
        ctx.meta[_ALL_FLAGS] = True
        click.echo(ctx.get_help())
        ctx.exit()


_ALL_FLAGS = "tui_sesame.all_flags"
_HELP_ALL = click.Option(
    ["--help-all"], is_flag=True, is_eager=True, expose_value=False, callback=_show_all_flags
)


def settings_options(
    settings_class: type[Settings], without: Collection[str] = ()
) -> Callable[[Function], Function]:
    """One flag per parameter. Take them as `**flags` and pass those to `typed_values`."""

    def decorate(function: Function) -> Function:
        for parameter in reversed(list(settings_class.parameters().values())):
            if parameter.name not in without:
                function = click.option(cls=_ParameterOption, parameter=parameter)(function)
        return function

    return decorate


def typed_values(settings_class: type[Settings], flags: Mapping[str, object]) -> dict[str, object]:
    """The flags of this class that the user typed, for `Settings.changed`."""
    return {n: flags[n] for n in settings_class.parameters() if flags.get(n) is not None}


def output_option(formats: str) -> Callable[[Function], Function]:
    """The flag `-o`. `formats` lists the extensions, for the help."""
    return click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        type=PATH,
        help=f"Write this file; may repeat. Its extension picks the format: {formats}.",
    )


def check_suffixes(outputs: Iterable[Path], suffixes: Collection[str]) -> None:
    """Refuse a format that the command cannot write, before any work is done."""
    for path in outputs:
        check_suffix(path, suffixes)


def check_replaceable(
    outputs: Iterable[Path], force: bool, inputs: Iterable[Path] = (), *, converting: bool = False
) -> None:
    """Refuse to replace a file without --force, and an input or a recording even with it.

    A command that is `converting` recordings compares each output with its source later.
    """
    from tui_sesame.formats.disk.access import file_on_disk

    sources = [path for path in set(map(file_on_disk, inputs)) if path.exists()]
    for path in outputs:
        if not path.exists():
            continue
        if any(path.samefile(source) for source in sources):
            raise SesameError(
                f"{path}: this is an input, which is never changed. Use another name."
            )
        if not converting:
            from tui_sesame.discovery.overwriting import refuse_to_replace_recording

            refuse_to_replace_recording(path)
        if not force:
            raise SesameError(f"{path}: already exists. Add --force to replace it.")


def write_each(outputs: Iterable[Path], write: Callable[[Path], None]) -> int:
    """Write every output, even if one fails. Returns the exit status."""
    status = 0
    for path in outputs:
        try:
            write(path)
            console.inform(f"Wrote {path}")
        except SesameError as error:
            console.error(error.finding)
            status = 1
    return status
