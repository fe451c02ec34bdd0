"""The command `report`: the briefing of a saved workspace, worked out afresh."""

import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from engine.base import words
from engine.base.errors import InputError
from engine.charts.listing import Listing
from engine.cli.analyse import table_text
from engine.cli.parsing import Parser
from engine.export.briefing.contents import Briefing, briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.export.briefing.outline import Block, Bullets, Paragraph, outline_of
from engine.export.briefing.record import numbers_of
from engine.export.stock_files import write_files
from engine.export.tables import file_stem
from engine.readers.files import gathered
from engine.workspace.contents import Workspace
from engine.workspace.saved import is_workspace, workspace_from_json

_ENDINGS = ", ".join(f".{extension}" for extension in FORMATS)


def run(arguments: Sequence[str]) -> None:
    given = _parser().given(arguments)
    outputs = [Path(path) for path in given.get("output", [])]
    for path in outputs:
        if _extension(path) not in FORMATS:
            raise InputError(f"--output {path}: the name must end in one of {_ENDINGS}.")
    briefing = briefing_of(_workspace(given["workspace"]))
    for path in outputs:
        write_files(path.parent, {path.name: briefing_file(briefing, _extension(path))})
    if "figures" in given:
        from engine.export.briefing.formats import bundle_files

        outputs.append(Path(given["figures"]))
        write_files(outputs[-1], bundle_files(briefing))
    if given.get("json"):
        print(json.dumps(numbers_of(briefing), allow_nan=False))
    else:
        outputs = outputs or [_write_pdf_here(briefing)]
        print(_readable(briefing), f"Wrote {words.listed(map(str, outputs))}", sep="\n\n")


def _parser() -> Parser:
    parser = Parser(
        prog="yearclass report",
        description="Rebuild the briefing of a saved workspace. Without options it prints the "
        "briefing and writes it as a PDF in the current folder.",
    )
    parser.add_argument("workspace", metavar="WORKSPACE", help="the file from Save workspace")
    where = f"write it there, as one of {_ENDINGS}; may be repeated"
    parser.add_argument("-o", "--output", action="append", metavar="FILE", help=where)
    parser.add_argument("--json", action="store_true", help="print its numbers as one JSON object")
    loose = "write each figure and table there, with a workbook of the numbers"
    parser.add_argument("--figures", metavar="FOLDER", help=loose)
    return parser


def _extension(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def _workspace(path: str) -> Workspace:
    files = [] if Path(path).is_dir() else gathered([path])
    if not files or not is_workspace(files[0].data):
        raise InputError(
            f"{path} is not a saved workspace. Make one with Save workspace in the dashboard."
        )
    return workspace_from_json(files[0].data, files[0].name)


def _write_pdf_here(briefing: Briefing) -> Path:
    """Under a name of its own, if a different file has the usual one: that may be the record."""
    data, stem = briefing_file(briefing, "pdf"), file_stem(briefing.title)
    paths = (Path(f"{stem}_{n}.pdf" if n > 1 else f"{stem}.pdf") for n in count(1))
    path = next(p for p in paths if not p.exists() or (p.is_file() and p.read_bytes() == data))
    write_files(path.parent, {path.name: data})
    return path


def _readable(briefing: Briefing) -> str:
    outline = outline_of(briefing)
    parts = ["\n".join([outline.title, *outline.subtitles])]
    for heading, blocks, _ in outline.sections:
        parts.append("\n".join([heading, "=" * len(heading), *filter(None, map(_text, blocks))]))
    return "\n\n".join(parts).replace(words.MINUS, "-")


def _text(block: Block) -> str:
    if isinstance(block, Paragraph):
        return f"{block.lead} {block.text}".strip()
    if isinstance(block, Bullets):
        return "\n- ".join([block.lead, *block.items])
    if isinstance(block, Listing):  # the outline gives its note as a paragraph
        return table_text(replace(block, note=block.footer)).lstrip("\n")
    return block.title
