"""From paths or uploads to a Stock."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Annotated, Any

import numpy as np

from engine.base import limits
from engine.base.errors import InputError, nearest, quoted
from engine.base.kinds import Number, Text
from engine.base.messages import Message, Severity
from engine.base.options import Option, options_of, with_parameters
from engine.council.check import with_verdict
from engine.equilibrium.allocation import fleets_taking
from engine.loading import bam_points
from engine.loading.benchmarks import recompute
from engine.loading.scale import Editing, on_one_scale, with_doubts_of_edits
from engine.readers.detection import read_any
from engine.readers.files import File, gathered, unpacked
from engine.readers.headings import OUR_COLUMNS, our_name
from engine.readers.reading import ReadOptions, pairs
from engine.stock.edits import ColumnEdit, Edit, SettingsEdit, TableEdit
from engine.stock.inputs import NEEDED
from engine.stock.schema import LANDED
from engine.stock.settings import SETTINGS, overlaid
from engine.stock.stock import Stock
from engine.stock.table import Table

_AVERAGE = Option(
    Number(low=1, high=limits.YEARS, whole=True),
    "average yearly schedules over the last N years (default 5)",
)
_SELECTIVITY = Option(
    Number(low=1, high=limits.YEARS, whole=True),
    "take selectivity as the plain mean of F at age over the last N years",
)
_PLUS_AGE = Option(Number(low=0, whole=True), "fold older ages into this one")
_SELECT = Option(Text(), "COLUMN=VALUE: keep only those rows", each="select")
_COLUMN = Option(Text(), "HEADING=NAME: read that heading as our column NAME", each="column")
_SET = Option(
    Text(), "NAME=VALUE: edit a setting, or every row of a column (or TABLE.COLUMN)", each="set"
)
_CATCH_SHARE = Option(
    Text(),
    "FLEET=SHARE: share F so that the fleet takes that share of the catch",
    each="catch_share",
)
_SCALE = Option(Text(), "COLUMN=FACTOR: multiply every row of a column", each="scale")


def read_stock(
    *paths: str | os.PathLike[str],
    average_years: Annotated[int | None, _AVERAGE] = None,
    selectivity_years: Annotated[int | None, _SELECTIVITY] = None,
    plus_age: Annotated[int | None, _PLUS_AGE] = None,
    selects: Annotated[Sequence[str] | Mapping[str, str], _SELECT] = (),
    columns: Annotated[Sequence[str] | Mapping[str, str], _COLUMN] = (),
    sets: Annotated[Sequence[str] | Mapping[str, object], _SET] = (),
    scales: Annotated[Sequence[str] | Mapping[str, float], _SCALE] = (),
    catch_shares: Annotated[Sequence[str] | Mapping[str, float], _CATCH_SHARE] = (),
    **settings: object,
) -> Stock:
    """Read files, folders or zips as one stock. Keywords override the files' settings.

    Parameters
    ----------
    *paths : str or path
        The files of one assessment, or a folder or zip of them.

    Returns
    -------
    Stock
        Immutable, and checked. Pass it to any other function.

    References
    ----------
    docs/files.md and docs/assessment_files.md say what is read from each format.

    Examples
    --------
    >>> engine.read_stock("sample_stocks/bluefish_2022", scales={"weight": 0.9}).name
    'Bluefish 2022'
    """
    if not paths or not all(isinstance(path, str | os.PathLike) and path != "" for path in paths):
        raise InputError("read_stock needs the path of at least one file or folder.")

    def option(name: str, value: object) -> Any:
        return None if value is None else options_of(read_stock)[name].read(name, value)

    options = ReadOptions(
        average_years=option("average_years", average_years),
        selectivity_years=option("selectivity_years", selectivity_years),
        plus_age=option("plus_age", plus_age),
        select=pairs(option("selects", selects) or (), "select"),
        column=pairs(option("columns", columns) or (), "column"),
    )

    edits_of = pairs(option("sets", sets) or (), "set")

    def edited(stock: Stock) -> Stock:
        stock, tables = stock.with_settings(**settings), stock.tables
        edits: list[Edit] = []
        for name, value in edits_of.items():
            if name in SETTINGS:
                edits.append(SettingsEdit.of(**{name: value}))
            else:
                edits.append(ColumnEdit.of(f"{name}={value}", tables, scale=False))
        edits += [ColumnEdit.of(x, tables, scale=True) for x in option("scales", scales) or ()]
        return stock.edited(*edits)

    stock = with_doubts_of_edits(edited(read_files(gathered(paths), options, edited)))
    if shares := pairs(option("catch_shares", catch_shares) or (), "catch-share"):
        return stock.edited(TableEdit("fleets", fleets_taking(stock, shares)))
    return stock


read_stock.__doc__ = with_parameters(read_stock)


def read_files(
    files: Sequence[File], options: ReadOptions, edited: Editing = lambda stock: stock
) -> Stock:
    """Read files in memory as one stock. `edited` is not applied, but may mend its scale."""
    for heading, name in options.column.items():
        if name and our_name(name) is None:
            raise InputError(
                f"[[--column]] {heading}={name}: we have no column {quoted(name)}. Use one "
                "of ours, or "
                f"index_NAME for an index.{nearest(name, OUR_COLUMNS)}"
            )
    inside = unpacked(files)
    reading = read_any(inside, options)
    recompute(reading)
    stock = Stock(
        tables=reading.tables,
        given=overlaid(overlaid({}, reading.derived), reading.settings),
        official=reading.official,
        recomputed=reading.recomputed,
        format=reading.format,
        title=_title(files, reading.title),
        sources=tuple(dict.fromkeys(file.name.partition("/")[0] for file in files)),
        warnings=tuple(dict.fromkeys(reading.warnings + _gaps(reading.tables))),
        assumptions=tuple(reading.assumptions),
    )
    stock = replace(stock, warnings=(*stock.warnings, *_misfits(stock)))
    stock = on_one_scale(stock, reading.units, edited)
    if stock.format == "bam" and "at_age" in stock.tables:
        stock = bam_points.with_recomputed(stock)
    return with_verdict(_sharing(stock, reading.catch_shares))


def _sharing(stock: Stock, catch_shares: Mapping[str, float]) -> Stock:
    if not catch_shares:
        return stock
    fleets = fleets_taking(stock, catch_shares)
    said = "Each fleet's F was set so that it takes its catch_share at the SPR target, as read."
    return replace(
        stock, tables={**stock.tables, "fleets": fleets}, warnings=(*stock.warnings, said)
    )


def _title(files: Sequence[File], from_reader: str) -> str:
    """The name of the folder or zip, else what the reader found, else the first file's name."""
    folder, *inside = PurePosixPath(files[0].name).parts or ("",)
    is_zip = folder.lower().endswith(".zip")
    title = PurePosixPath(folder).stem if is_zip else folder if inside else from_reader
    return Text().read(title or files[0].stem, "") or "Stock"


def _gaps(tables: Mapping[str, Table]) -> list[str]:
    """What the model by age will miss."""
    if (at_age := tables.get("at_age")) is None:
        return []
    needed = [name for name in NEEDED if name not in tables]  # selectivity may be a table
    said = [f"{at_age.place} has no column {name}." for name in needed if name not in at_age]
    for name in (name for name in at_age.value_columns if name not in LANDED):
        if (blank := np.flatnonzero(np.isnan(at_age[name]))).size:
            said.append(f"{at_age.place}, column {name} is blank at {at_age.row_name(blank[0])}.")
    return said


def _misfits(stock: Stock) -> Iterator[Message]:
    """Dated rows that are allowed, but more likely a slip than meant."""
    fleets, forecast = stock.tables.get("fleets"), stock.tables.get("forecast")
    said = []
    if fleets and "selectivity" in stock.tables:
        known = stock.tables["selectivity"].labels("fleet")
        said += [
            f"{fleets.place} names {quoted(fleet)}, which has no rows in the table selectivity. "
            f"Add them, or use one of {', '.join(known)}."
            for fleet in fleets.labels("fleet")
            if fleet not in known
        ]
    if fleets and fleets.undated and len(fleets.undated.labels("fleet")) < len(stock.axes.fleets):
        said.append(
            f"{fleets.place}: only some fleets have a row with a blank year, which means every "
            "year and sets the reference points. If it means the year above, fill that in."
        )
    if forecast and (first := forecast["year"].min()) < stock.terminal_year:
        said.append(
            f"{forecast.place}: {first} is before the [[terminal_year]], {stock.terminal_year}, so "
            "its row was not used. Correct the year, or remove the row."
        )
    return (Message(each, Severity.DECISIVE) for each in said)
