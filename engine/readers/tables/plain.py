"""Plain tables, from CSV files and workbooks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.kinds import Text
from engine.base.messages import Message, Severity
from engine.base.numerals import Decimal, could_be_either, could_be_thousands, is_number
from engine.base.units import says_percent
from engine.readers.headings import (
    CATCH_SHARE,
    F_30,
    F_40,
    SPAWN_TIME,
    age_of,
    chosen_key,
    in_brackets,
    is_bound,
    is_bound_of_an_index,
    is_listed,
    is_unit,
    named,
    plain,
    slug,
    unit_text,
)
from engine.readers.reading import HeadingsInDoubtError, Reading, ReadOptions, SameTableTwiceError
from engine.readers.tables.reshape import refuse_repeats, upright, without_totals
from engine.readers.tables.settings_table import is_settings, read_settings
from engine.readers.tables.stated_units import (
    COUNT,
    MASS,
    Headed,
    in_our_units,
    is_another_quantity,
    is_share,
    measure_of,
)
from engine.readers.tables.titles import titled_units, units_left_out
from engine.readers.text.frames import Frame, frame_of, header_row, refuse_unsaved, without_codes
from engine.readers.text.grids import Grid
from engine.readers.text.header import MISSING_WORDS
from engine.stock.schema import LAYOUTS, TEXT_KEYS, has_column, value_columns
from engine.stock.table import Table

TABLE_NAMES = {plain(name): name for name in LAYOUTS}
STAND_IN_F = 0.1

_LIMITS = ("ofl", "abc", "acl")
_NOT_KEPT_AS_COLUMNS = {
    "history": _LIMITS,
    "at_age": (SPAWN_TIME, F_40, F_30),
    "fleets": (CATCH_SHARE,),
}
_MAY_BE_NEGATIVE = ("catch_correlation", "recruitment")
_IN_A_NAME = re.compile(r"(?:^|_)(by_year|selectivity|fleets|official|forecast)(_\d+|_copy)*$")
_OF_MORE = re.compile(r"(^|_)(and|with|history|by_fleets)(_|$)")
_DISCARDS = re.compile(r"(total|dead)?discards?(t|mt|tonnes)?")
_OR_ADD = ", or several to add them up"
_RESULTS = frozenset({"ssb", "biomass", *_LIMITS})


def read_grid(grid: Grid, options: ReadOptions, reading: Reading) -> bool:
    """Add a grid's tables or settings to `reading`. False if it holds nothing that we know."""
    if is_settings(grid):
        read_settings(grid, reading)
        return True
    notes: list[str] = []
    try:
        frame = frame_of(grid, options.column, notes)
    except InputError:
        if _looks_like_ours(grid, options.column):
            raise
        return False
    _ask_of_groups(grid, frame, options)
    frame = upright(frame.selected(options.select), options.column)
    known = read_frame(_under_our_name(frame, options.column), options, reading)
    reading.warnings += notes if known else []
    return known


def read_frame(frame: Frame, options: ReadOptions, reading: Reading) -> bool:
    """Add the tables in a frame of one column a quantity. False if it holds none."""
    names = [named(heading, options.column) for heading in frame.headings]
    if (role := role_of(frame, names)) is None:
        return False
    columns = _Columns(without_totals(frame, role, names, reading.warnings), role, options, reading)
    columns.assign(names)
    if not value_columns(role, columns.taken) and not columns.is_named:
        return False
    columns.read()
    return True


def is_named_as_ours(grid: Grid) -> bool:
    headings = grid.rows[header_row(grid, {})] if grid.rows else []
    return _role_named(grid.name, [named(heading, {}) for heading in headings]) is not None


def _role_named(name: str, names: Sequence[str | None]) -> str | None:
    """Others call a series of recruits "recruitment", and a projection's results "forecast"."""
    role = TABLE_NAMES.get(plain(name))
    is_another = {
        "recruitment": "component" not in names,
        "forecast": "year" not in names or not _RESULTS.isdisjoint(names),
        "by_year": "age" not in names and "year" in names and "quantity" not in names,
    }
    return None if is_another.get(role or "") else role


def _under_our_name(frame: Frame, chosen: Mapping[str, str]) -> Frame:
    """A table that only its name tells may be saved as cod_by_year or fleets_2024."""
    names, found = [named(h, chosen) for h in frame.headings], _IN_A_NAME.search(slug(frame.name))
    if not found or "year" not in names or _OF_MORE.search(slug(frame.name)):
        return frame
    has_keys = {"fleet", "age"}.intersection(LAYOUTS[found[1]].keys) <= set(names)
    has_years = len(set(frame.columns[names.index("year")])) > 1
    is_it = has_keys and has_years and _role_named(found[1], names)
    return replace(frame, name=found[1]) if is_it else frame


def role_of(frame: Frame, names: Sequence[str | None]) -> str | None:
    """The table that a frame is: by its file's or sheet's name, else by its columns."""
    by_age = any(map(age_of, frame.headings))
    role = _role_named(frame.name, names)
    if role and not (role == "selectivity" and "fleet" not in names):
        return role
    if "from" in names and "to" in names:
        return "movement"
    if "component" in names and {"kind", "item"} & {*names} and "age" not in names:
        return "recruit_pool" if "item" in names else "recruitment"
    if "age" in names:
        if "draw" in names:
            return "draws"
        if "fleet" in names and "maturity" not in names:
            return "selectivity"
        return "catch_correlation" if by_age else "at_age"
    if "year" in names:
        is_catch = re.search("catch|caa", plain(frame.name)) and not re.search(
            "weight|wt|waa", plain(frame.name)
        )
        return "history" if not by_age else "catch_at_age" if is_catch else None
    if "fleet" in names:
        return "fleets" if {"f", CATCH_SHARE} & {*names} else None
    return "regions" if "region" in names else None


def add_table(reading: Reading, table: Table) -> None:
    """Add a table, joining it by its keys to one of that name that is already there."""
    earlier = reading.tables.setdefault(table.name, table)
    if earlier is table:
        return
    keys = [key for key in LAYOUTS[table.name].keys if key in table or key in earlier]
    clash = [name for name in table.value_columns if name in earlier]
    clash += [key for key in keys if key not in table or key not in earlier]
    if clash:
        raise SameTableTwiceError(
            f"{earlier.source} and {table.source} both hold the table {table.name}, and clash in "
            f"the column {clash[0]}. Hand over one assessment's files at a time."
        )
    rows = [
        list(zip(*(part[key].tolist() for key in keys), strict=True)) for part in (earlier, table)
    ]
    place = {row: at for at, row in enumerate(dict.fromkeys(rows[0] + rows[1]))}
    columns: dict[str, Any] = dict(zip(keys, zip(*place, strict=True), strict=True))
    for part, its_rows in zip((earlier, table), rows, strict=True):
        for name in part.value_columns:
            columns[name] = np.full(len(place), np.nan)
            columns[name][[place[row] for row in its_rows]] = part[name]
    reading.tables[table.name] = Table(table.name, columns, f"{earlier.source} and {table.source}")


def typed_table(name: str, cells: Mapping[str, Sequence[str]]) -> Table:
    """A table typed or pasted into a grid on screen, under the same checks as a file's."""
    columns = [[cell.strip() for cell in column] for column in cells.values()]
    filled = [row for row, texts in enumerate(zip(*columns, strict=True)) if any(texts)]
    if not filled:
        raise InputError(f"Table {name} needs at least one row.")
    lines = range(1, len(columns[0]) + 1)
    frame = Frame("Your edit", name, list(cells), list(columns), lines, Decimal.UNSURE)
    reading = Reading()
    typed = _Columns(frame.keeping(filled), name, ReadOptions(), reading, has_codes=False)
    typed.taken = {heading: [at] for at, heading in enumerate(cells)}
    typed.read()
    return reading.tables[name]


def _ask_of_groups(grid: Grid, frame: Frame, options: ReadOptions) -> None:
    names = [named(heading, options.column) for heading in frame.headings]
    role = role_of(frame, names)
    for heading, columns in grid.unclear:
        name = named(heading, {}) or ""
        is_answered = name in names or any(chosen_key(each, options.column) for each in columns)
        if role and name in LAYOUTS[role].values and not is_answered:
            several = _OR_ADD * (name == "catch")
            raise HeadingsInDoubtError(
                f"{grid.source}: {quoted(heading)} stands over several columns, and none is headed "
                f"Value or Total: {', '.join(map(quoted, columns))}. Map one to {name}{several} "
                f"([[--column HEADING={name}]]).",
                columns,
            )


def _looks_like_ours(grid: Grid, chosen: Mapping[str, str]) -> bool:
    """Whether a fault in this grid is a fault in the stock, and not in some file beside it."""
    if is_named_as_ours(grid):
        return True
    rows = grid.rows[:60]
    is_prose = len(rows) > 1 and not any(is_number(cell) for row in rows for cell in row)
    known = ({named(cell, chosen) for cell in row} - {None} for row in rows)
    return not is_prose and any(len(names) > 1 for names in known)


@dataclass
class _Columns:
    """A frame on its way to being the table `role`."""

    frame: Frame
    role: str
    options: ReadOptions
    reading: Reading
    has_codes: bool = True  # such as -9 for a missing value
    taken: dict[str, list[int]] = field(default_factory=dict)  # our name -> the frame's columns
    titled: dict[str, str] = field(default_factory=dict)  # our name -> the unit in the title

    @property
    def place(self) -> str:
        return f"{self.frame.source}, table {self.role}"

    @property
    def is_named(self) -> bool:
        return TABLE_NAMES.get(plain(self.frame.name)) == self.role

    def warn(self, sentence: str) -> None:
        self.reading.warnings.append(f"{self.frame.source}: {sentence}")

    def assign(self, names: Sequence[str | None]) -> None:
        """Decide which of the frame's columns are read, and as what."""
        if self.role == "history":
            names = self._with_cvs(names)
        is_in_parts = self.role == "history" and "catch" not in names and "landings" in names
        discards = self._discards(names) if is_in_parts else []
        if is_in_parts:
            names = ["catch" if name == "landings" else name for name in names]
        if self.role == "catch_correlation" and not self.frame.headings[0] and "age" not in names:
            names = ["age", *names[1:]]
        extras = _NOT_KEPT_AS_COLUMNS.get(self.role, ())
        for at, name in enumerate(names):
            heading = self.frame.headings[at]
            if LAYOUTS[self.role].age_columns and (age := age_of(heading)):
                name = str(age[0])
            if LAYOUTS[self.role].any_columns and name != "year":
                name = self._own_name(at)
            if name == LAYOUTS[self.role].blank_key and self._is_set_aside(heading):
                continue
            if is_bound_of_an_index(name or "", names) and heading not in self.options.column:
                continue
            is_chosen = chosen_key(heading, self.options.column) is not None
            if name and not is_chosen and is_another_quantity(self.role, name, heading):
                continue
            if name == "sex" and chosen_key(heading, self.options.select):
                self.warn("one sex was selected, so every recruit is counted as of that sex.")
                continue
            if name and (has_column(self.role, name) or name in extras):
                self.taken.setdefault(name, []).append(at)
        for name, columns in self.taken.items():
            self.taken[name] = self._one_of(name, columns)
        if "catch" in self.taken:
            self.taken["catch"] += discards

    def read(self) -> None:
        frame, used = self.frame, {at for columns in self.taken.values() for at in columns}
        unused = [at for at in range(len(frame.headings)) if at not in used]
        keys = [self.taken[key][0] for key in LAYOUTS[self.role].keys if key in self.taken]
        absent = [key for key in LAYOUTS[self.role].required[:1] if key not in self.taken]
        if absent and self.is_named:
            raise InputError(
                f"{self.place} has no column {absent[0]}. Add one with that heading, or map one "
                f"to it ([[--column HEADING={absent[0]}]])."
            )
        refuse_repeats(frame, keys, unused, self.place)
        unread = [frame.headings[at] for at in unused]
        if unread := [h for h in unread if chosen_key(h, self.options.select) is None]:
            listed = ", ".join(quoted(heading) for heading in dict.fromkeys(unread))
            grade = Severity.NOTE if all(map(is_bound, unread)) else Severity.WARNING
            if LAYOUTS[self.role].age_columns and any(map(self._holds_a_part, unused)):
                grade = Severity.DECISIVE  # it may be an age
            said = f"these columns were not read: {listed}. To read one, map it ([[--column]])."
            self.reading.warnings.append(Message(f"{frame.source}: {said}", grade))
        stating = {name: self._stating(at[0]) for name, at in self.taken.items()}
        self.titled = titled_units(frame, self.role, stating)
        self.reading.warnings += units_left_out(frame, self.titled)
        self.frame = replace(frame, source=self.place)
        columns = {name: self._cells(name, at) for name, at in self.taken.items()}
        self.frame = frame
        self._take_single_figures(columns)
        self._take_catch_shares(columns)
        self._check_plus_group()
        if "year" in columns and {0, 99} <= set(columns["year"]) and 50 not in columns["year"]:
            raise InputError(f"{self.place}, column year: write each year with all four digits.")
        if self.role == "history" and (limits := [name for name in _LIMITS if name in columns]):
            self._add("official", {"year": columns["year"]} | {n: columns.pop(n) for n in limits})
            if not value_columns(self.role, columns):
                return
        self._add(self.role, columns)

    def _with_cvs(self, names: Sequence[str | None]) -> list[str | None]:
        """A column headed CV is that of the index to its left."""
        found = list(names)
        for at, heading in enumerate(self.frame.headings[1:], 1):
            index = (found[at - 1] or "").partition("index_")[2]
            is_cv = index and {*slug(heading).split("_")} - {"index", *index.split("_")} == {"cv"}
            is_free = not found[at] and chosen_key(heading, self.options.column) is None
            if is_cv and is_free and f"cv_{index}" not in found:
                found[at] = f"cv_{index}"
        return found

    def _discards(self, names: Sequence[str | None]) -> list[int]:
        """The column to add to landings, where there is no catch."""
        found = [
            at
            for at, heading in enumerate(self.frame.headings)
            if _DISCARDS.fullmatch(plain(heading)) and not names[at]
            if chosen_key(heading, self.options.column) is None and not says_percent(heading)
        ]
        if len(found) != 1:
            self.warn("there is no catch, so landings stand for it; discards are left out.")
            return []
        self.warn("there is no catch, so it is landings plus discards, all taken to be dead.")
        return found

    def _holds_a_part(self, at: int) -> bool:
        is_total = plain(self.frame.headings[at]) in ("", "total", "sum", "all", "totalcatch")
        return not is_total and any(map(is_number, self.frame.columns[at]))

    def _own_name(self, at: int) -> str | None:
        """The name of a series that the user names. A column of remarks is none."""
        heading, cells = self.frame.headings[at], self.frame.columns[at]
        refuse_unsaved(cells, self.place)
        is_remarks = any(cells) and not any(map(is_number, cells))
        is_left_out = self.options.column.get(heading) == ""
        return None if is_remarks or is_left_out else Text().read(heading, "")

    def _is_set_aside(self, heading: str) -> bool:
        """A year dates the rows only of a table that is named as ours, and if none was selected."""
        is_selected = chosen_key(heading, self.options.select) is not None
        return is_selected or not (self.is_named or self.role == "recruitment")

    def _add(self, name: str, columns: Mapping[str, Any]) -> None:
        add_table(self.reading, Table(name, columns, self.frame.source, self.frame.lines))

    def _one_of(self, name: str, columns: list[int]) -> list[int]:
        """Of several columns that could be `name`: the user's, the total, or the most exact."""
        headings, cells = self.frame.headings, self.frame.columns
        chosen = [at for at in columns if chosen_key(headings[at], self.options.column)]
        if chosen and name == "catch":
            return chosen
        totals = [at for at in columns if "total" in slug(headings[at]).split("_")]
        exact = [at for at in columns if plain(headings[at]) == plain(name)]
        asides = [in_brackets(headings[at]) for at in exact]
        if all(aside and not is_unit(aside) for aside in asides):  # as in "SSB (last year's run)"
            exact = []
        listed = [at for at in columns if is_listed(headings[at])]
        is_bare = any(slug(headings[at]) == name for at in exact)
        columns = chosen or (exact if is_bare else totals) or exact or listed or columns
        if any(tuple(cells[at]) != tuple(cells[columns[0]]) for at in columns[1:]):
            first, second = (quoted(headings[at]) for at in columns[:2])
            raise HeadingsInDoubtError(
                f"{self.place}: the columns {first} and {second} could both be {name}. "
                f"Remove one, or map one to it{_OR_ADD * (name == 'catch')} "
                f"([[--column HEADING={name}]]).",
                [headings[at] for at in columns],
            )
        return columns[:1]

    def _cells(self, name: str, columns: list[int]) -> Sequence[Any] | Floats:
        at = columns[0]
        cells = self.frame.columns[at]
        if LAYOUTS[self.role].any_columns:
            return self.frame.numbers(at)
        if name in TEXT_KEYS:
            refuse_unsaved(cells, self.frame.source)
            return cells
        if name == "draw" and sum(map(str.isdigit, cells)) * 2 <= len(cells):
            number_of = {label: count for count, label in enumerate(dict.fromkeys(cells), 1)}
            return [number_of[cell] for cell in cells]
        if name == "age":
            ages = {cell: age_of(cell) for cell in set(cells)}
            if all(ages.values()):
                return [age[0] for cell in cells if (age := ages[cell])]
            bare = [str(age[0]) if (age := ages[cell]) else cell for cell in cells]
            columns_now = [*self.frame.columns[:at], bare, *self.frame.columns[at + 1 :]]
            return replace(self.frame, columns=columns_now).numbers(at)
        parts = [self._numbers(name, at) for at in columns]
        if len(parts) > 1 and _DISCARDS.fullmatch(plain(self.frame.headings[columns[-1]])):
            if (np.isnan(parts[-1]) & ~np.isnan(parts[0])).any():
                self.warn("the catch lacks discards where none is given.")
            parts[-1] = np.nan_to_num(parts[-1])
        return np.asarray(np.sum(parts, axis=0))

    def _numbers(self, name: str, at: int) -> Floats:
        heading, cells = self.frame.headings[at], self.frame.columns[at]
        values = self.frame.numbers(at, are_shares=is_share(self.role, name))
        place = f"{self.frame.source}, column {heading}"
        if self.has_codes and self.role not in _MAY_BE_NEGATIVE:
            values = without_codes(values, place, self.reading.warnings)
        if self.frame.decimal in (Decimal.POINT, Decimal.COMMA_OR_POINT):
            self._warn_of_commas(at, values)
        if measure_of(self.role, name) in (COUNT, MASS) and self.frame.separator not in ("", ","):
            self._check_points(at)
        if name.startswith("index_") and np.any(values == 0):
            self.warn(f"{name} holds a zero, which no fit can use. Blank it if it is a gap.")
        stating = self._stating(at)
        if unit := self.titled.get(name):
            stating, place = f"{stating} ({unit})", f"{place} (in {unit}, by the title)"
        table = "official" if name in _LIMITS else self.role
        return in_our_units(values, cells, Headed(table, name, stating, place), self.reading)

    def _stating(self, at: int) -> str:
        """A column's heading, or what it was mapped to if that has a unit."""
        heading = self.frame.headings[at]
        mapped = self.options.column.get(chosen_key(heading, self.options.column) or "", "")
        return mapped if unit_text(mapped) else heading

    def _check_points(self, at: int) -> None:
        """Amounts that all have three decimals, or none, may have been written as 27.500."""
        cells = [cell for cell in self.frame.columns[at] if cell.lower() not in MISSING_WORDS]
        if self.frame.decimal is not Decimal.POINT or not all(
            could_be_thousands(cell) or (cell.isdigit() and len(cell) < 4) for cell in cells
        ):
            return
        if not (marked := [cell for cell in cells if "." in cell]):
            return
        doubt = f"{quoted(marked[0])} could be {float(marked[0]):g} or {marked[0].replace('.', '')}"
        if any(len(cell) == 3 for cell in cells):
            where = self.frame.where(at, self.frame.columns[at].index(marked[0]))
            raise InputError(f"{where}: {doubt}. Write it without a thousands mark.")
        self.warn(f"in column {self.frame.headings[at]}, {doubt}. It was read as the smaller.")

    def _warn_of_commas(self, at: int, values: Floats) -> None:
        for row, cell in enumerate(self.frame.columns[at]):
            if "," in cell and could_be_either(cell):
                heading = self.frame.headings[at]
                self.warn(f"in column {heading}, {quoted(cell)} was read as {values[row]:.10g}.")
                return

    def _take_single_figures(self, columns: dict[str, Any]) -> None:
        for name in (SPAWN_TIME, F_40, F_30):
            values = columns.pop(name, np.empty(0))
            if not (known := values[~np.isnan(values)]).size:
                continue
            figure = float(known[0])
            if name == SPAWN_TIME:
                self.reading.derived |= {"f_before_spawning": figure, "m_before_spawning": figure}
            elif name == F_40:
                self.reading.official |= {"spr_target": 0.4, "f_spr": figure}
            else:
                self.reading.official["f_30"] = figure

    def _take_catch_shares(self, columns: dict[str, Any]) -> None:
        if (shares := columns.pop(CATCH_SHARE, None)) is None or "fleet" not in columns:
            return
        for fleet, share in zip(columns["fleet"], shares.tolist(), strict=True):
            if np.isnan(share) and "year" in columns:
                continue
            name = Text().read(fleet, "fleet")
            self.reading.catch_shares[name] = self.reading.catch_shares.get(name, 0.0) + share
        if "f" not in columns:
            columns["f"] = np.full(shares.size, STAND_IN_F)
            self.warn(
                f"fleets has no f, so {STAND_IN_F} a fleet stands in for the terminal year's F. "
                "Set [[current_catch]] or [[current_f]] before projecting."
            )

    def _check_plus_group(self) -> None:
        texts: Sequence[str] = self.frame.headings
        if "age" in self.taken and self.role != "movement":
            texts = [*texts, *set(self.frame.columns[self.taken["age"][0]])]
        ages = [found for text in texts if (found := age_of(text))]
        for age, is_plus in ages:
            if is_plus and age < max(ages)[0]:
                raise InputError(
                    f"{self.place}: age {age}+ is a plus group, but older ages follow. "
                    "Only the last age can be one."
                )
            if is_plus:
                self.reading.derived["plus_group"] = True
