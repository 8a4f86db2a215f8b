"""The entry point: finds the command, and turns every failure into a message and a status."""

import gc
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from types import FrameType
from typing import TYPE_CHECKING

import click

from tui_sesame.cli import console
from tui_sesame.cli.failures import DEBUG
from tui_sesame.cli.wildcards import with_wildcards_expanded
from tui_sesame.errors import CancelledError, ParameterError, describe
from tui_sesame.process_tuning import ONE_THREAD, tune_memory
from tui_sesame.version import __version__

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# In the order of the help. Each is a module here with a `command`, imported only when it runs.
COMMANDS = (
    "open",
    "demo",
    "info",
    "hv",
    "spectra",
    "rotate",
    "damping",
    "new",
    "run",
    "report",
    "array",
    "masw",
    "invert",
    "model",
    "windows",
    "hvproc",
    "convert",
)
_INTERRUPTED_STATUS = 128 + signal.SIGINT
_BROKEN_PIPE_STATUS = 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"tui_sesame.cli.commands.{cmd_name}").command
        return command

    def shell_complete(self, ctx: click.Context, incomplete: str) -> "list[CompletionItem]":
        """What begins no command is a path to open."""
        from click.shell_completion import CompletionItem

        return super().shell_complete(ctx, incomplete) or [CompletionItem(incomplete, type="file")]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args[:1] == ["help"] and not os.path.lexists("help"):
            if args[1:] and args[1] not in COMMANDS:
                raise click.UsageError(f"There is no command {args[1]!r}.", ctx)
            args = [*args[1:2], "--help"]
        named = args and args[0] in (*COMMANDS, "-h", "--help", "--version")
        if not named and not ctx.resilient_parsing:
            args = ["open", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # Click would turn it into status 1, which means a failed input.
            return _pipe_closed()


def _pipe_closed() -> int:
    # Python flushes stdout again on exit, which would complain a second time.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return _BROKEN_PIPE_STATUS


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    subcommand_metavar="[PATH... | COMMAND [ARGS]...]",
)
@click.version_option(__version__, prog_name="tui-sesame")
def program() -> None:
    """H/V spectral ratios, array dispersion curves and Vs profiles from ambient vibration.

    With a project, a folder or recordings in place of a command, opens the workbench.
    New here? Try `tui-sesame demo`. `tui-sesame help COMMAND` shows examples.
    Add --debug to any command to see tracebacks.
    """


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status: 0 done, 1 input failed, 2 wrong usage."""
    console.json_printed.set(False)
    debug = "--debug" in arguments
    arguments = [argument for argument in arguments if argument != "--debug"]
    if os.name == "nt":
        arguments = with_wildcards_expanded(arguments)
    try:
        status = program.main(arguments, "tui-sesame", standalone_mode=False, obj={DEBUG: debug})
        sys.stdout.flush()
    except click.ClickException as error:
        usage = isinstance(error, click.UsageError) and error.ctx is not None
        path = error.ctx.command_path if usage and error.ctx else ""  # type: ignore[attr-defined]
        _fail(error.format_message() + (f" See `{path} --help`." if usage else ""), arguments)
        return error.exit_code
    except (click.Abort, CancelledError, KeyboardInterrupt):
        console.error("interrupted. Files that were finished are kept; run it again to go on.")
        return _INTERRUPTED_STATUS
    except BrokenPipeError:
        return _pipe_closed()
    except Exception as error:
        if debug:
            raise
        _fail(console.worded(describe(error)), arguments)
        return 2 if isinstance(error, ParameterError) else 1
    return status if isinstance(status, int) else 0


def _fail(message: str, arguments: list[str]) -> None:
    """Print the error that ended a command. A script that asked for JSON gets it as JSON too."""
    console.error(message)
    if "--json" in arguments and not console.json_printed.get():
        with suppress(OSError):
            console.say_json({"errors": [{"path": "", "message": message}]})


def _interrupt(signal_number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def main() -> None:
    """The `tui-sesame` program: prepare the process, run the command line and exit."""
    for variable, value in ONE_THREAD.items():
        os.environ.setdefault(variable, value)
    for stream in ("stdout", "stderr"):  # None, if the shell closed it.
        if getattr(sys, stream) is None:
            setattr(sys, stream, open(os.devnull, "w"))  # noqa: PTH123, SIM115
    # Unwind as for Ctrl+C, so that temporary files go. A signal that nohup ignores stays ignored.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _interrupt)
    tune_memory()
    status = run(sys.argv[1:])
    gc.freeze()  # At exit, no garbage is worth collecting.
    sys.exit(status)
