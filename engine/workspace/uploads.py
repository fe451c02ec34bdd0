"""A heap of uploaded files sorted into stocks, and put into a workspace."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from engine.base import progress
from engine.base.errors import InputError
from engine.loading.assessments import assessments_among
from engine.loading.read import read_files
from engine.readers.detection import kind_of
from engine.readers.files import File, unpacked
from engine.readers.headings import age_of, named
from engine.readers.reading import ReadOptions, SameTableTwiceError
from engine.readers.text.frames import header_row
from engine.readers.text.grids import Grid, grids_of
from engine.stock.kinship import final_year
from engine.stock.stock import Stock
from engine.workspace.contents import Workspace
from engine.workspace.saved import is_workspace, workspace_from_json


def opened(workspace: Workspace, files: Sequence[File], options: ReadOptions) -> Workspace:
    """The workspace with the stocks in `files` added, or the saved workspace that is among them."""
    return saved_workspace(files) or workspace.with_sorted(stocks_in(files, options))


def saved_workspace(files: Sequence[File]) -> Workspace | None:
    if not (saved := [file for file in files if is_workspace(file.data)]):
        return None
    if len(files) > 1:
        raise InputError(f"{saved[0].name} is a saved workspace. Open it on its own.")
    return workspace_from_json(saved[0].data, saved[0].name)


def stocks_in(files: Sequence[File], options: ReadOptions) -> list[Stock]:
    """Each assessment among the files, the earliest first where years tell."""
    stocks = _read_each(_groups(files), options)
    years = [final_year(stock) for stock in stocks]
    if None in years:
        return stocks
    return [stock for _, stock in sorted(zip(years, stocks, strict=True), key=lambda p: p[0] or 0)]


def unknown_headings(files: Sequence[File]) -> list[str]:
    """The headings that a user could map to our columns. A program's own files have none."""
    inside = unpacked(files)
    if any(map(kind_of, inside)):
        return []
    found: dict[str, None] = {}
    for grid in (grid for file in inside for grid in _readable_grids(file) if grid.rows):
        row = grid.rows[header_row(grid, {})]
        across = sum(map(bool, map(age_of, row))) > 1
        cells = [each[0] for each in grid.rows[:60]] if across else row
        if len(row) > 1:
            found |= {
                cell: None for cell in cells if cell and not (named(cell, {}) or age_of(cell))
            }
    return list(found)


def _readable_grids(file: File) -> list[Grid]:
    try:
        return grids_of(file)
    except InputError:  # reading the stock will say why, if the file matters
        return []


def _groups(files: Sequence[File]) -> list[list[File]]:
    """A folder or a zip is a stock of its own; loose files belong together."""
    groups: dict[object, list[File]] = {}
    for at, file in enumerate(files):
        folder, *inside = PurePosixPath(file.name).parts
        is_zip = file.data.startswith(b"PK") and not file.is_workbook
        groups.setdefault(folder if inside else at if is_zip else None, []).append(file)
    return list(groups.values())


def _read_each(groups: Sequence[list[File]], options: ReadOptions) -> list[Stock]:
    stocks = []
    for done, files in enumerate(groups):
        progress.report(done / len(groups), f"Reading {done + 1} of {len(groups)}")
        # A file keeps its decoded text, which for many large reports is better let go.
        stocks += _read_group([replace(file) for file in files], options)
    return stocks


def _read_group(files: list[File], options: ReadOptions) -> list[Stock]:
    try:
        return [read_files(files, options)]
    except SameTableTwiceError:
        parts, strays = assessments_among(unpacked(files))
        if not parts:
            raise
    stocks = _read_each(parts, options)
    if not strays:
        return stocks
    names = ", ".join(file.name for file in strays)
    said = f"Not read, since nothing tells which assessment they belong to: {names}."
    return [replace(stock, warnings=(*stock.warnings, said)) for stock in stocks]
