"""Running a verb on stocks from the command line, and printing its result."""

import inspect
import io
import json
import sys
import textwrap
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import engine
from engine.base import progress, words
from engine.base.errors import InputError, quoted
from engine.base.messages import Severity, for_command
from engine.base.numerals import is_number
from engine.base.options import options_of
from engine.charts.listing import Listing
from engine.cli.parsing import LastStands, Parser, described, flag, placeholder
from engine.exhibits.catalogue import listings
from engine.loading.read import read_stock
from engine.stock.result import Result
from engine.stock.settings import SETTINGS, setting_text
from engine.stock.stock import Stock
from engine.verbs import VERBS, find

_WIDTH = 100
_EDITS = ("sets", "scales", "catch_shares")


def readable(result: Result) -> str:
    built = (build() for build in listings(result, for_command).values())
    blocks = [table_text(listing) for listing in built if listing.printed]
    grave = [for_command(said) for said in result.warned if said.severity >= Severity.DECISIVE]
    blocks[:0] = (textwrap.fill(said, _WIDTH) for said in grave)
    warnings = [said for said in result.warnings if said not in (*result.assumptions, *grave)]
    notes = {
        "Edited": result.edits,
        "Stated": result.stated,
        "Warnings": warnings,
        "Assumed": result.assumptions,
    }
    for heading, sentences in notes.items():
        if sentences:
            wrapped = (
                textwrap.fill(s, _WIDTH, initial_indent="- ", subsequent_indent="  ")
                for s in sentences
            )
            blocks.append("\n".join([heading, *wrapped]))
    return "\n\n".join(blocks).replace(words.MINUS, "-")


def table_text(listing: Listing) -> str:
    columns = []
    for field in listing.fields:
        texts = field.texts
        width = max(
            [*map(len, texts), *map(len, field.heading.split()), min(len(field.heading), 14)]
        )
        columns.append((textwrap.wrap(field.heading, width or 1), texts, width, field.is_text))
    depth = max(len(heading) for heading, *_ in columns)
    padded = [
        [
            cell.ljust(width) if is_text else cell.rjust(width)
            for cell in [*[""] * (depth - len(heading)), *heading, "-" * width, *texts]
        ]
        for heading, texts, width, is_text in columns
    ]
    rows = ("  ".join(row).rstrip() for row in zip(*padded, strict=True))
    return "\n".join([listing.title, *rows, *textwrap.wrap(listing.note, _WIDTH)])


def run(name: str, arguments: Sequence[str]) -> None:
    function = getattr(engine, name) if name in engine.__all__ else find(name)
    given = _parser(name, function).given(arguments)
    paths, as_json = given.pop("paths"), given.pop("json", False)
    figures, write_to = given.pop("figures", None), given.pop("write", None)
    reading = {key: given.pop(key) for key in options_of(read_stock) if key in given}
    if stray := [path for path in paths if is_number(path.rstrip(",")) and not Path(path).exists()]:
        raise InputError(
            f"{quoted(stray[0])} is no file. If it belongs to the option before it, put that "
            'option\'s whole value in quotes, as in --expected-catch "900, 950".'
        )
    # A library that prints (openpyxl does, of odd workbooks) must not spoil the JSON.
    with progress.watched_by(_show_progress), redirect_stdout(io.StringIO()):
        result: Result = function(*_stocks(name, function, paths, reading), **given)
    _show_progress(1, "")
    if "" in (figures, write_to):
        raise InputError(f"--{'figures' if figures == '' else 'write'} needs a path.")
    if figures:
        _write_figures(result, Path(figures))
    if write_to:
        from engine.export.stock_files import write_stock

        write_stock(result.stock, Path(write_to))
    if as_json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        print(readable(result))


def _stock_names(function: Callable[..., Any]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [p.name.upper() for p in parameters if p.kind < inspect.Parameter.KEYWORD_ONLY]


def _parser(name: str, function: Callable[..., Any]) -> Parser:
    stocks = _stock_names(function)
    command = f"yearclass {name.replace('_', '-')}"
    parser = Parser(
        prog=command,
        usage=f"{command} {' '.join(stocks)}{'...' * (len(stocks) == 1)} [options]",
        description=VERBS[name].summary,
    )
    what = "the files, folder or zip of one stock"
    if len(stocks) > 1:
        each = "run, the base" if name == "compare" else "assessment, the earliest"
        what = f"one path for each {each} first; --set and --scale edit the last"
    parser.add_argument("paths", nargs="+", metavar=" ".join(stocks[:2]), help=what)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--figures", metavar="FOLDER", help="write each chart and table there")
    if name == "inspect":
        where = "write the stock as our own tables: to a folder, a .zip or an .xlsx"
        parser.add_argument("--write", metavar="PATH", help=where)
    parser.add_options_of(function, "this verb's options")
    parser.add_options_of(read_stock, "reading and editing")
    group = parser.add_argument_group("settings (these override the files; '' clears one)")
    for key, setting in SETTINGS.items():
        help = described(setting.help, setting_text(key, setting.default))
        group.add_argument(
            flag(key), action=LastStands, metavar=placeholder(setting.kind), help=help
        )
    return parser


def _stocks(
    name: str, function: Callable[..., Any], paths: list[str], reading: dict[str, Any]
) -> list[Stock]:
    if len(_stock_names(function)) == 1:
        return [read_stock(*paths, **reading)]
    parameters = inspect.signature(function).parameters.values()
    takes_more = any(p.kind is inspect.Parameter.VAR_POSITIONAL for p in parameters)
    if len(paths) < 2 or (len(paths) > 2 and not takes_more):
        wanted = "two or more runs" if name == "compare" else "BASE and NEW"
        raise InputError(
            f"{name} needs one path for each of {wanted}, but got {len(paths)}. "
            "Put each assessment's files in a folder or zip of its own."
        )
    unedited = {key: value for key, value in reading.items() if key not in _EDITS}
    return [
        *(read_stock(path, **unedited) for path in paths[:-1]),
        read_stock(paths[-1], **reading),
    ]


def _write_figures(result: Result, folder: Path) -> None:
    from engine.export.figures import result_files
    from engine.export.stock_files import write_files

    write_files(folder, result_files(result))


def _show_progress(share_done: float, doing: str) -> None:
    if sys.stderr.isatty():
        line = f"{doing}: {words.percent(share_done)}" if share_done < 1 else ""
        print(f"\r{line:<70.70}\r", end="", file=sys.stderr, flush=True)
