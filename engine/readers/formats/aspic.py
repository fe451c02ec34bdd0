"""ASPIC's input (versions 5 and 7), and the estimates in its .fit file."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.readers.files import File
from engine.readers.reading import FileKind, Format, Reading, ReadOptions, Sources
from engine.readers.tables.series import (
    History,
    add_index,
    history_table,
    known_years,
    ratio,
    series,
    total,
)
from engine.readers.text.stream import Stream, ends_early, number_in, numbers_in, text_of

Lines = Sequence[tuple[int, str]]

_TYPES = ("CC", "CE", "I0", "I1", "I2", "B0", "B1", "B2")
_ESTIMATES = {"MSY": "msy", "K": "k", "Bmsy": "b_msy", "Fmsy": "f_msy"}
_HEADER_ROWS = 22  # of version 5


def is_input(head: str) -> bool:
    mode = r"""\s*["']?(FIT|BOT|IRF)["']?[ \t]*(#.*)?\n|\s*ASPIC-V7"""
    return bool(re.match(mode, head, re.IGNORECASE))


def is_fit(head: str) -> bool:
    return bool(re.search(r"(?m)^\s*ASPIC -- A Surplus", head)) and "BOOTSTRAP ANALYSIS" not in head


def read_aspic(file: File, fit: File | None, reading: Reading) -> None:
    numbered = enumerate(text_of(file).split("\n"), 1)
    lines = [(at, line.strip()) for at, line in numbered if line.strip()[:1] not in ("", "#")]
    count, years, body = _header(file.name, lines)
    history: History = {"catch": {}}
    catches, rows = [], iter(body)
    for _ in range(count):
        name, kind, table = _series(file.name, rows, years)
        stated, (index, *rest) = table[0].astype(int), np.where(table[1:] < 0, np.nan, table[1:])
        if kind[0] == "C":
            catches.append(series(stated, catch := rest.pop(0)))
            index = ratio(catch, index) if kind == "CE" else index
        add_index(history, name, series(stated, index), series(stated, rest[0]) if rest else None)
        history["catch"] |= dict.fromkeys(stated.tolist(), np.nan)
        if kind != "CC":
            how = (
                "catch over effort" if kind == "CE" else "an index of the year, without its timing"
            )
            reading.warnings.append(f"Series {quoted(name)}, of type {kind}, is read as {how}.")
    history["catch"] |= (summed := total(catches))
    if len(catches) > 1:
        reading.warnings.append(f"The catch is the sum over {len(catches)} series.")
    if any(len(known_years(catch)) < len(summed) for catch in catches):
        reading.warnings.append("A series' missing catch adds nothing to that year's sum.")
    reading.tables["history"] = history_table(history, file.name)
    reading.title = _quoted_name(lines[1][1])[:80]
    if fit:
        _read_fit(fit, reading)


def _header(source: str, lines: Lines) -> tuple[int, int, Lines]:
    """The numbers of series and of years, and the lines that hold the series."""
    if lines[0][1].upper().startswith("ASPIC-V7"):
        start = next((at + 1 for at, (_, line) in enumerate(lines) if line.upper() == "DATA"), 0)
        if start < 6:
            raise ends_early(source, "before its line DATA")
        of_years = of_series = Stream(source, lines[4:5])
    else:
        if len(lines) <= (start := _HEADER_ROWS):
            raise ends_early(source, "before its first series")
        of_years, of_series = Stream(source, lines[21:22]), Stream(source, lines[11:12])
    years = of_years.whole("the number of years", 1, limits.YEARS)
    return of_series.whole("the number of series", 1, limits.FLEETS), years, lines[start:]


def _series(source: str, rows: Iterator[tuple[int, str]], years: int) -> tuple[str, str, Floats]:
    """A name, a type, and values [column, year]: year, index, a catch and a CV if it has them."""

    def line(what: str) -> tuple[int, str]:
        if (found := next(rows, None)) is None:
            raise ends_early(source, f"in {what}")
        return found

    name = _quoted_name(line("its series")[1])
    at, written = line(what := f"the series {quoted(name)}")
    if (kind := written.strip("\"'")[:2].upper()) not in _TYPES:
        raise InputError(
            f"{source}, row {at}: {quoted(written)} is not a type of series. Use one of "
            f"{', '.join(_TYPES)}, and check the number of years."
        )
    width, table = 3 if kind[0] == "C" else 2, list[list[float]]()
    for _ in range(years):
        at, written = line(what)
        cells = re.split(r"\s*,\s+|\s+", written.partition("#")[0].strip())
        table.append(numbers_in(cells[: width + 1], f"{source}, row {at}"))
        year = table[-1][0]
        follows = year.is_integer() and 0 <= year <= 9999 and year == table[0][0] + len(table) - 1
        if len(cells) < width or not follows:
            raise InputError(
                f"{source}, row {at}: {what} needs the next year and {width - 1} values here. Add "
                "what is missing, with -1 for no value, or check that the file does not end early."
            )
    has_cvs = source.lower().endswith(".a7inp") and all(len(row) > width for row in table)
    return name, kind, np.array([row[: width + has_cvs] for row in table]).T


def _quoted_name(line: str) -> str:
    match = re.match(r"""(["'])(.*?)\1""", line)
    return (match[2] if match else line.partition("#")[0]).strip()


def _read_fit(fit: File, reading: Reading) -> None:
    text = text_of(fit)
    if (code := re.search(r"error code +(\d+)", text)) and code[1].strip("0"):
        reading.warnings.append(f"{fit.name} was not read: the fit failed, with {code[0]}.")
        return
    for label, name in _ESTIMATES.items():
        line = re.search(rf"(?m)^{label}[ \t](.*)", text)
        figures = (number_in(word) for word in (line[1].split() if line else ()))
        if (figure := next((each for each in figures if each is not None), None)) is not None:
            reading.official[name] = figure
    if not {"msy", "f_msy"} <= reading.official.keys():
        raise ends_early(fit.name, "before its estimates of MSY and Fmsy")
    if reading.title[:40] not in text:
        reading.warnings.append(f"{fit.name} has another title than the input: is it the same run?")


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    read_aspic(sources.files["aspic input"][0], sources.first("aspic fit"), reading)


_ALONE = "holds only estimates. Add the ASPIC input file"
ASPIC = Format(
    name="aspic",
    read=_read,
    kinds=(
        FileKind("aspic input", lambda file, head: is_input(head)),
        FileKind("aspic fit", lambda file, head: is_fit(head), False, if_alone=_ALONE),
    ),
)
