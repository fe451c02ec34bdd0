"""An immutable table of columns, checked against its layout and put in a standard order."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.base import limits, words
from engine.base.arrays import Ints
from engine.base.errors import InputError, quoted
from engine.base.kinds import Text, typed
from engine.stock.schema import (
    LAYOUTS,
    SEXES,
    TEXT_KEYS,
    UNDATED,
    WHOLE_KEYS,
    bounds,
    has_column,
    value_columns,
)

Column = NDArray[Any]
Columns = Mapping[str, Sequence[Any] | Column]

_LARGEST = 1e30  # beyond any count or weight, and far from overflow in any product of them
_SEX_SPELLINGS = {word: sex for sex in SEXES for word in (sex, sex[0], sex + "s")}


class Table(Mapping[str, Column]):
    """Read-only columns: text, whole-number keys, or floats with NaN for a blank.

    Years and ages rise, and females come first. A blank key is `UNDATED`, or an empty text.
    `source` and `lines` say where the rows came from, for messages.
    """

    def __init__(
        self, name: str, columns: Columns, source: str = "", lines: Sequence[int] = ()
    ) -> None:
        if name not in LAYOUTS:
            raise InputError(f"There is no table {quoted(name)}. Use {', '.join(LAYOUTS)}.")
        self.name = name
        self.source = source
        draft = _Draft(name, source, lines, {})
        draft.take(columns)
        draft.check_values()
        self._columns = draft.in_order()
        for column in self._columns.values():
            column.flags.writeable = False

    def __getitem__(self, column: str) -> Column:
        return self._columns[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table) or self.keys() != other.keys():
            return False
        return all(
            np.array_equal(column, other[name], equal_nan=column.dtype.kind == "f")
            for name, column in self.items()
        )

    @property
    def rows(self) -> int:
        return len(next(iter(self._columns.values())))

    @property
    def place(self) -> str:
        """The table and its file, to open a message with."""
        return _place(self.name, self.source)

    @property
    def value_columns(self) -> list[str]:
        return value_columns(self.name, self)

    @property
    def key_columns(self) -> list[str]:
        return [key for key in LAYOUTS[self.name].keys if key in self]

    def row_keys(self, keys: Sequence[str] = ()) -> list[tuple[Any, ...]]:
        """Each row's values of `keys`, by default all that tell the rows apart."""
        return list(zip(*(self[key].tolist() for key in keys or self.key_columns), strict=True))

    def row_name(self, row: int) -> str:
        """A row by its keys: "sex female, age 3"."""
        return _row_name(self.name, self._columns, row)

    def labels(self, column: str) -> tuple[str, ...]:
        """The distinct values of a text column, in order; none if the column is absent."""
        found = dict.fromkeys(self._columns[column]) if column in self else ()
        return tuple(label for label in found if label != "")

    def where(self, rows: Column) -> "Table | None":
        """The `rows` that are true, as a table; None if there are none."""
        if rows.all() or not rows.any():
            return self if rows.all() else None
        return Table(self.name, {name: each[rows] for name, each in self.items()}, self.source)

    @cached_property
    def undated(self) -> "Table | None":
        """The rows that speak of no year or fleet in particular."""
        key = LAYOUTS[self.name].blank_key
        return self.where(self[key] == _blank(key)) if key in self else self

    def changed(self, columns: Columns) -> "Table":
        return Table(self.name, {**self._columns, **columns}, self.source)

    def to_lists(self) -> dict[str, list[Any]]:
        """The columns as JSON holds them, with None for a blank."""
        return {
            name: [None if cell != cell or cell == blank else cell for cell in column.tolist()]
            for name, column in self._columns.items()
            for blank in [None if column.dtype.kind == "f" else _blank(name)]
        }

    def to_texts(self) -> dict[str, list[str]]:
        """The columns as they would be typed."""
        return {
            name: [
                typed(cell) if isinstance(cell, float) else "" if cell is None else str(cell)
                for cell in cells
            ]
            for name, cells in self.to_lists().items()
        }


def _place(name: str, source: str) -> str:
    return f"{source}, table {name}" if source else f"Table {name}"


def _row_name(name: str, columns: Mapping[str, Column], row: int) -> str:
    cells = ((key, columns[key][row]) for key in LAYOUTS[name].keys if key in columns)
    return ", ".join(f"{key} {cell}" for key, cell in cells if cell != _blank(key))


def _blank(key: str) -> str | int:
    return "" if key in TEXT_KEYS else UNDATED


@dataclass
class _Draft:
    """A table on its way in."""

    name: str
    source: str
    lines: Sequence[int]
    columns: dict[str, Column]

    @property
    def place(self) -> str:
        return _place(self.name, self.source)

    @property
    def keys(self) -> list[str]:
        return [key for key in LAYOUTS[self.name].keys if key in self.columns]

    def refusal(self, column: str, row: int, problem: str) -> InputError:
        line = f"row {self.lines[row]}" if len(self.lines) else ""
        keys = _row_name(self.name, self.columns, row)
        where = f"{line} ({keys})" if line and keys else line or keys or f"row {row + 1}"
        return InputError(f"{self.place}, column {column}, {where}: {problem}")

    def take(self, columns: Columns) -> None:
        layout = LAYOUTS[self.name]
        if absent := [column for column in layout.required if column not in columns]:
            raise InputError(f"{self.place} has no column {absent[0]}. Add one with that heading.")
        if unknown := [column for column in columns if not has_column(self.name, column)]:
            raise InputError(f"{self.place} cannot have a column {quoted(unknown[0])}.")
        lengths = {len(column) for column in columns.values()}
        if len(lengths) > 1 or lengths == {0}:
            raise InputError(f"{self.place} needs at least one row, and columns of one length.")
        limits.within(lengths.pop(), limits.ROWS, f"rows in {self.place}")
        values = value_columns(self.name, columns)
        if layout.age_columns:
            values.sort(key=int)
            self._check_run("age", np.array([int(age) for age in values]))
        for column in [key for key in layout.keys if key in columns] + values:
            self.columns[column] = self._converted(column, columns[column])
        if (key := layout.blank_key) in self.columns and np.all(self.columns[key] == _blank(key)):
            del self.columns[key]

    def check_values(self) -> None:
        for name in value_columns(self.name, self.columns):
            if (column := self.columns[name]).dtype == object:
                continue
            low, high = bounds(self.name, name)
            if (huge := np.flatnonzero(np.abs(column) > _LARGEST)).size:
                raise self.refusal(name, huge[0], "that is too large. Use a larger unit.")
            if (bad := np.flatnonzero((column < low) | (column > high))).size:
                allowed = f"from {low} to {high}" if math.isfinite(high) else f"of {low} or more"
                hint = ", not a percentage" if (low, high) == (0, 1) else ""
                problem = f"{column[bad[0]]:g} is not allowed. Enter a number {allowed}{hint}."
                raise self.refusal(name, bad[0], problem)

    def in_order(self) -> dict[str, Column]:
        codes = [self._sorting_code(key) for key in self.keys]
        order = np.lexsort(codes[::-1])
        repeats = np.all([np.diff(code[order]) == 0 for code in codes], axis=0)
        if repeats.any():
            row = order[1:][repeats][0]
            problem = "an earlier row has the same keys. Remove the repeated row."
            raise self.refusal(self.keys[-1], row, problem)
        self.columns = {name: column[order] for name, column in self.columns.items()}
        if "age" in self.keys and self.name != "movement":
            self._check_run("age", np.unique(self.columns["age"]))
        is_filled = LAYOUTS[self.name].has_every_year and "fleet" not in self.columns
        if "year" in self.columns and (dated := self.columns["year"] != UNDATED).any():
            first, last = self.columns["year"][dated].min(), self.columns["year"].max()
            span = f"They run from {first} to {last}: check for a mistyped year."
            limits.within(last - first + 1, limits.YEARS, f"years in {self.place}", span)
        return self._with_every_year() if is_filled else self.columns

    def _converted(self, name: str, cells: Sequence[Any] | Column) -> Column:
        layout = LAYOUTS[self.name]
        is_own = name in layout.keys or name in layout.values
        if name in TEXT_KEYS and is_own:
            return self._text(name, cells)
        try:
            column = np.array(cells, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            column = np.empty((0, 0))
        if column.ndim != 1:
            raise InputError(f"{self.place}, column {name}: every cell must be a number.")
        if name not in WHOLE_KEYS or not is_own:
            return column
        most = 9999 if name == "year" else 1e9
        whole = (column == np.round(column)) & (column >= 0) & (column <= most)
        if name == layout.blank_key:
            column[np.isnan(column)] = UNDATED
            whole |= column == UNDATED
        if (bad := np.flatnonzero(~whole)).size:
            found = "it is blank" if np.isnan(column[bad[0]]) else f"{column[bad[0]]:g} is not one"
            problem = f"enter a whole number from 0 to {words.whole(most)}; {found}."
            raise self.refusal(name, bad[0], problem)
        return column.astype(np.int64)

    def _text(self, name: str, cells: Sequence[Any] | Column) -> Column:
        raw = ["" if cell is None else str(cell) for cell in cells]
        clean = {text: Text().read(text, name) for text in dict.fromkeys(raw)}
        for text, label in clean.items():
            if name == "sex":
                clean[text] = _SEX_SPELLINGS.get(label.lower(), "")
            if not clean[text] and name not in (LAYOUTS[self.name].blank_key, "kind"):
                remedy = "female or male" if name == "sex" else "a name"
                problem = f"{quoted(text)} is not allowed. Enter {remedy}."
                raise self.refusal(name, raw.index(text), problem)
        most = limits.FLEETS if name == "fleet" else limits.REGIONS
        what = "fleets" if name == "fleet" else "regions"
        limits.within(len(set(clean.values()) - {""}), most, f"{what} in {self.place}")
        return np.array([clean[text] for text in raw], dtype=object)

    def _sorting_code(self, key: str) -> Ints:
        column = self.columns[key]
        if key in WHOLE_KEYS - {"draw"}:
            return column
        labels = SEXES if key == "sex" else dict.fromkeys(["", *column.tolist()])
        rank = {label: place for place, label in enumerate(labels)}
        return np.array([rank[label] for label in column.tolist()], dtype=np.int64)

    def _check_run(self, key: str, rising: Ints) -> None:
        if rising.size == 0:
            raise InputError(f"{self.place} has no ages. Head a column with each age.")
        limits.within(rising.size, limits.AGES, f"ages in {self.place}")
        if (gaps := np.flatnonzero(np.diff(rising) != 1)).size:
            raise InputError(
                f"{self.place} skips {key} {rising[gaps[0]] + 1}. Ages must be consecutive: add it."
            )

    def _with_every_year(self) -> dict[str, Column]:
        year = self.columns["year"]
        years = np.arange(year.min(), year.max() + 1)
        filled = {"year": years}
        rows = year - years[0]
        if "region" in self.columns:
            regions = np.array(list(dict.fromkeys(self.columns["region"])), dtype=object)
            rows = rows + (self._sorting_code("region") - 1) * years.size
            filled = {"region": regions.repeat(years.size), "year": np.tile(years, regions.size)}
        for name in value_columns(self.name, self.columns):
            filled[name] = np.full(filled["year"].size, np.nan)
            filled[name][rows] = self.columns[name]
        return filled
