"""ICES standard graphs: many stocks' summaries in one table, and reference points in another."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.headings import named, plain
from engine.readers.reading import (
    ChoiceNeededError,
    Format,
    Reading,
    ReadOptions,
    SameTableTwiceError,
)
from engine.readers.tables.plain import read_frame
from engine.readers.tables.series import OWN_SCALE_OF_F, forecast_warning
from engine.readers.text.frames import MISSING_WORDS, Frame, frame_of, header_row
from engine.readers.text.grids import Grid
from engine.stock.table import Table

_STOCK = ("fishstock", "stockkeylabel")
_ASSESSMENT = ("assessmentyear", "assessmentcomponent", "assessmentkey")
_POINTS = {
    "fmsy": "f_msy",
    "flim": "f_lim",
    "fpa": "f_pa",
    "blim": "b_lim",
    "bpa": "b_pa",
    "msybtrigger": "msy_btrigger",
}
_USUAL = {  # how a stock describes the columns that we take as SSB and F
    "ssb": ("stocksize", r"(stocksize)?(ssb|spawningstockbiomass)?(tonnes?|t)?"),
    "f": ("fishingpressure", r"(fishingpressure)?(f|fbar|fishingmortality)?(peryear|year1)?"),
}


def is_standard_graphs(grid: Grid) -> bool:
    headings = set(map(plain, grid.rows[header_row(grid, {})])) if grid.rows else set()
    return "assessmentyear" in headings and bool(headings & {*_STOCK, *_POINTS, "year"})


def read_standard_graphs(grids: Sequence[Grid], options: ReadOptions, reading: Reading) -> None:
    frames = [frame_of(grid, options.column, reading.warnings) for grid in grids]
    by_year = [frame for frame in frames if _column(frame, "year") is not None]
    if len(by_year) > 1:
        raise SameTableTwiceError(
            f"{by_year[0].source} and {by_year[1].source} both hold series by year. Hand over one."
        )
    if not by_year:
        raise InputError(f"{frames[0].source} has no series by year. Add the summary table.")
    summary = _one_assessment(by_year[0], options, reading)
    _read_series(summary, options, reading)
    if ages := re.fullmatch(r"\D*(\d{1,3})\s*-\s*(\d{1,3})\+?", _first(summary, "fage")):
        reading.official |= {"f_basis": "mean", "f_ages": [int(ages[1]), int(ages[2])]}
    for frame in frames:
        _read_points(summary if frame is by_year[0] else _rows_of(summary, frame, reading), reading)
    reading.title = f"{_first(summary, *_STOCK)} {_first(summary, 'assessmentyear')}".strip()


def _column(frame: Frame, *names: str) -> int | None:
    return next((at for at, heading in enumerate(frame.headings) if plain(heading) in names), None)


def _distinct(frame: Frame, *names: str) -> list[str]:
    at = _column(frame, *names)
    return [] if at is None else list(dict.fromkeys(frame.columns[at]))


def _first(frame: Frame, *names: str) -> str:
    return next(
        (cell for cell in _distinct(frame, *names) if cell.lower() not in MISSING_WORDS), ""
    )


def _where(frame: Frame, names: Sequence[str], wanted: str) -> Frame | None:
    if (at := _column(frame, *names)) is None:
        return None
    rows = [row for row, cell in enumerate(frame.columns[at]) if cell.lower() == wanted.lower()]
    return frame.keeping(rows) if rows else None


def _one_assessment(frame: Frame, options: ReadOptions, reading: Reading) -> Frame:
    stock = _column(frame, *_STOCK)
    select = {
        frame.headings[stock] if stock is not None and plain(heading) in _STOCK else heading: value
        for heading, value in options.select.items()
    }
    frame = frame.selected(select)
    if stock is not None and len(stocks := _distinct(frame, *_STOCK)) > 1:
        raise ChoiceNeededError(
            f"{frame.source}, table history", "a year", frame.headings[stock], stocks
        )
    advice = _where(frame, ["purpose"], "Advice")
    if advice and advice.rows < frame.rows:
        said = "Only rows whose Purpose is Advice were read."
        reading.warnings.append(Message(said, Severity.NOTE))
    elif not advice and (purpose := _first(frame, "purpose")):
        reading.warnings.append(f"These rows are not adopted advice: their Purpose is {purpose}.")
    frame = advice or frame
    if len(_distinct(frame, "year")) < frame.rows:
        for name in _ASSESSMENT:
            if (at := _column(frame, name)) is not None and len(
                kinds := _distinct(frame, name)
            ) > 1:
                raise ChoiceNeededError(
                    f"{frame.source}, table history", "a year", frame.headings[at], kinds
                )
    return frame


def _read_series(frame: Frame, options: ReadOptions, reading: Reading) -> None:
    used_here = {*_STOCK, *_ASSESSMENT, *_POINTS, "purpose", "fage"}
    kept = [
        at
        for at, heading in enumerate(frame.headings)
        if plain(heading) not in used_here
        and not MISSING_WORDS.issuperset(cell.lower() for cell in frame.columns[at])
    ]
    headings, columns = [frame.headings[at] for at in kept], [frame.columns[at] for at in kept]
    if kept:
        series = replace(frame, name="", headings=headings, columns=columns)
        read_frame(*_with_discards(series, options, reading), reading)
    if (history := reading.tables.get("history")) is None:
        raise InputError(f"{frame.source} has no catch, recruits, SSB or F for that stock.")
    if "catch" in history and (caught := history["year"][~np.isnan(history["catch"])]).size:
        rows = history["year"] <= caught[-1]
        if not rows.all():
            said = forecast_warning(history["year"][~rows], caught[-1])
            reading.warnings.append(Message(said, Severity.NOTE))
        trimmed = {name: column[rows] for name, column in history.items()}
        reading.tables["history"] = Table("history", trimmed, history.source)
    reading.warnings += [OWN_SCALE_OF_F] * ("f" in history)
    for name, (prefix, usual) in _USUAL.items():
        told = [_first(frame, prefix + part) for part in ("description", "units")]
        told = [words for words in told if words and not words.startswith("select")]
        if name in history and not re.fullmatch(usual, plain(" ".join(told))):
            kind = "spawning biomass in tonnes" if name == "ssb" else "a fishing mortality a year"
            reading.warnings.append(
                f"The column {name} is not {kind}: ICES describes it as {', '.join(told)}. It is "
                "read unconverted, so do not compare it with ours."
            )


def _with_discards(
    frame: Frame, options: ReadOptions, reading: Reading
) -> tuple[Frame, ReadOptions]:
    """Where there is no catch, landings and discards are both mapped to it, and so are added."""
    landings, discards = _column(frame, "landings"), _column(frame, "discards")
    has_catch = any(named(heading, options.column) == "catch" for heading in frame.headings)
    if has_catch or landings is None or discards is None:
        return frame, options
    columns = list(frame.columns)
    columns[discards] = [
        "0" if cell.lower() in MISSING_WORDS else cell for cell in columns[discards]
    ]
    lacking = int((np.isnan(frame.numbers(discards)) & (frame.numbers(landings) > 0)).sum())
    said = "There is no catch, so it is the landings plus the discards."
    said += f" {lacking} of its years have landings alone." * bool(lacking)
    reading.warnings.append(Message(said, Severity.WARNING if lacking else Severity.NOTE))
    chosen = {frame.headings[at]: "catch" for at in (landings, discards)}
    return replace(frame, columns=columns), replace(options, column={**options.column, **chosen})


def _rows_of(summary: Frame, points: Frame, reading: Reading) -> Frame | None:
    """The rows of reference points that belong to the chosen assessment."""
    stock = _first(summary, *_STOCK)
    rows = _where(points, _STOCK, stock)
    if rows is None:
        reading.warnings.append(f"{points.source} has no row for {stock or 'this stock'}.")
        return None
    for name in _ASSESSMENT:
        rows = _where(rows, [name], _first(summary, name)) or rows
    if (year := _first(rows, "assessmentyear")) != _first(summary, "assessmentyear"):
        reading.warnings.append(f"The official reference points are those of {year}.")
    return rows


def _read_points(frame: Frame | None, reading: Reading) -> None:
    for heading, name in _POINTS.items():
        if frame is None or (at := _column(frame, heading)) is None:
            continue
        values = frame.numbers(at)
        if (distinct := np.unique(values[values > 0])).size == 1:
            reading.official[name] = float(distinct[0])
        elif distinct.size:
            reading.warnings.append(
                f"{frame.source} gives this stock several values of {frame.headings[at]}, so it is "
                "left out."
            )


ICES_SAG = Format(
    name="ices_sag",
    read=lambda sources, options, reading: read_standard_graphs(sources.grids, options, reading),
    claims=lambda grids, options: list(filter(is_standard_graphs, grids)),
)
