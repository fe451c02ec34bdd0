"""The command `yearclass`."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from engine.base.errors import InputError
from engine.base.version import __version__
from engine.cli.parsing import Parser, flag
from engine.verbs import COMMANDS

_YOUNG_OBJECTS = 20_000
_OTHER_COMMANDS = {
    "serve": "open the dashboard",
    "compile": "compile the numerical kernels now, so that no start waits for them",
    "report": "rebuild the briefing of a saved workspace",
}


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # the process is ours
        arguments = sys.argv[1:]
        # Imports make many objects and little garbage, and what is left at the end needs no search.
        gc.set_threshold(_YOUNG_OBJECTS)
        atexit.register(gc.freeze)
    # Our matrices are small, and on a busy machine OpenBLAS's threads only wait for each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    commands = _OTHER_COMMANDS | {n.replace("_", "-"): verb.summary for n, verb in COMMANDS.items()}
    parser = Parser(prog="yearclass", description="Why did the catch limit move?")
    parser.add_argument("--version", action="version", version=f"yearclass {__version__}")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in commands.items():
        choices.add_parser(name, help=summary.replace("%", "%%"), add_help=False)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")  # a Windows console may lack a letter of a stock's name
    try:
        # Only the chosen command's module is imported, so that --help is instant.
        command = parser.parse_args(arguments[:1]).command
        if command in _OTHER_COMMANDS:
            import_module(f"engine.cli.{command}").run(arguments[1:])
        else:
            import_module("engine.cli.analyse").run(command.replace("-", "_"), arguments[1:])
        sys.stdout.flush()
    except InputError as error:
        from engine.stock.settings import SETTINGS

        options = ", ".join(flag(name) for name in error.names if name in SETTINGS)
        print(f"yearclass: {error!s}" + f" (Options: {options})" * bool(options), file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
