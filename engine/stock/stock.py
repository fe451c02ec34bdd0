"""One assessment of one stock."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from types import MappingProxyType
from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, MissingInputError
from engine.base.kinds import Choice
from engine.base.messages import Message, Severity
from engine.stock.biology import Biology, biology_of
from engine.stock.changes import setting_change, table_changes
from engine.stock.edits import ColumnEdit, Edit, SettingsEdit, lasting_parts
from engine.stock.schema import LAYOUTS, usual_columns
from engine.stock.settings import SETTINGS, Settings, overlaid, setting_text, stored_settings
from engine.stock.settings.setting import Role
from engine.stock.structure import Axes, PastRecruits, axes_of, past_recruits, recruitment_shares
from engine.stock.table import Table
from engine.stock.yearly import Yearly

NOT_REFITTED = (
    "The assessment was not refitted: its numbers at age and recruitment still assume the "
    "original inputs."
)
RECOMPUTED = "The VPA was worked out again from the edited inputs."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Stock:
    """Tables and settings, immutable and checked on creation.

    Any table may be absent: an analysis refuses, by name, what it needs and cannot find.
    """

    tables: Mapping[str, Table]
    given: Mapping[str, Any] = field(default_factory=dict)  # the settings that are not defaults
    official: Mapping[str, Any] = field(default_factory=dict)  # on the assessment's own scale
    recomputed: Mapping[str, Any] = field(default_factory=dict)  # ours, on that same scale
    format: str = "table"
    title: str = "Stock"  # the name, unless a setting gives one
    sources: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # raised in reading
    assumptions: tuple[str, ...] = ()  # what a reader had to infer of the forecast
    edits: tuple[Edit, ...] = ()
    original: "Stock | None" = None  # the stock before `edits`
    axes: Axes = field(init=False)
    settings: Settings = field(init=False)

    def __post_init__(self) -> None:
        tables = {name: self.tables[name] for name in LAYOUTS if name in self.tables}
        given = overlaid({}, self.given)
        frozen = {"tables": tables, "given": given}
        frozen |= {"official": dict(self.official), "recomputed": dict(self.recomputed)}
        for name, mapping in frozen.items():
            object.__setattr__(self, name, MappingProxyType(mapping))
        object.__setattr__(self, "axes", axes_of(tables))
        object.__setattr__(self, "settings", Settings(**given))

    def __repr__(self) -> str:
        return f"<Stock {self.name}: {', '.join(self.tables)}>"

    @property
    def name(self) -> str:
        return self.settings.name or self.title

    @property
    def unit(self) -> str:
        """The label of catch and biomass. It follows a number, as "1000 lb" cannot."""
        return re.sub(r"^1,?000 ", "thousand ", self.settings.unit)

    @property
    def verdict(self) -> str | None:
        """The warning that its official figures are not reproduced, if they are not."""
        return next((w for w in self.warnings if Message(w).severity == Severity.VERDICT), None)

    @property
    def assessed(self) -> "Stock":
        return self.original or self

    @cached_property
    def without_what_ifs(self) -> "Stock":
        """The stock as read, with all that the user has stated and chosen."""
        lasting = list(lasting_parts(self.edits, self.assessed.tables))
        if all(part is edit for part, edit in zip(lasting, self.edits, strict=True)):
            return self
        return self.assessed.edited(*filter(None, lasting))

    @cached_property
    def before_edits(self) -> "Stock":
        """`without_what_ifs`, under a name that tells it from this stock."""
        state = "before edits" if self.stated_notes else "as assessed"
        return self.without_what_ifs.with_settings(name=f"{self.name} {state}")

    def same_as(self, other: "Stock") -> bool:
        """Whether both are one assessment in one state, by whatever steps they got there."""
        if self.assessed is not other.assessed and self.assessed.digest != other.assessed.digest:
            return False
        return self.given == other.given and self.tables == other.tables

    @property
    def terminal_year(self) -> int:
        """The year at whose start the numbers at age stand."""
        return _terminal_year(self.tables, self.given)

    def table(self, name: str) -> Table:
        if name not in self.tables:
            columns = usual_columns(name)
            raise MissingInputError(f"{self.name} has no table {name}. Add one with {columns}.")
        return self.tables[name]

    def headed_lists(self, name: str) -> dict[str, list[Any]]:
        """A table's columns under the headings of a file: a plus group of catches ends in +."""
        columns = self.table(name).to_lists()
        if name == "catch_at_age" and self.settings.plus_group:
            last, catches = columns.popitem()
            columns[f"{last}+"] = catches
        return columns

    def has(self, table: str, column: str) -> bool:
        """Whether that column is there and holds any value."""
        columns: Mapping[str, Any] = self.tables.get(table, {})
        return column in columns and not np.all(columns[column] != columns[column])

    @cached_property
    def years(self) -> Ints:
        """The years of `history`, consecutive; none without it."""
        history = self.tables.get("history")
        return np.unique(history["year"]) if history else np.empty(0, dtype=np.int64)

    def series(self, column: str) -> Floats:
        """A column of `history` by year, summed over regions (F: the highest); NaN if blank."""
        if not self.has("history", column):
            return np.full(self.years.size, np.nan)
        by_region = self.tables["history"][column].reshape(-1, self.years.size)
        if column.startswith("cv_") and len(by_region) > 1:  # of a sum of independent parts
            index = self.tables["history"].get(
                f"index_{column[3:]}", np.full(by_region.size, np.nan)
            )
            parts = index.reshape(by_region.shape)
            total = np.where(parts.sum(axis=0) > 0, parts.sum(axis=0), np.nan)
            return np.array(np.linalg.norm(by_region * parts, axis=0) / total)
        is_rate = column in ("f", "reported_f", "oldest_age_f")
        return np.array(by_region.max(axis=0) if is_rate else by_region.sum(axis=0))

    @cached_property
    def biology(self) -> Biology:
        """The schedules on the stock's axes. Refuses, by name, any that is missing."""
        self.table("at_age")
        return biology_of(self.tables, self.axes, self.settings, self.recruitment_shares)

    @property
    def yield_biology(self) -> Biology:
        """`biology`, with what reference points count as yield for its catch."""
        is_landings = self.settings.yield_basis == "landings"
        return self.biology.landings_only if is_landings else self.biology

    @cached_property
    def yearly(self) -> Yearly:
        return Yearly(self.tables, self.axes, self.terminal_year)

    @cached_property
    def schedules(self) -> tuple[Biology, ...]:
        """The biology of each year from the terminal one. The last holds for ever."""
        return self.yearly.schedules(self.biology, self.settings)

    @cached_property
    def past_recruits(self) -> PastRecruits:
        return past_recruits(self.tables.get("history"), self.axes, self.settings)

    @property
    def recruitment_shares(self) -> Floats:
        return recruitment_shares(self.tables, self.axes, self.settings)

    @cached_property
    def mean_recruitment(self) -> float | None:
        """The setting, else the mean of the past recruits."""
        if self.settings.mean_recruitment is not None:
            return self.settings.mean_recruitment
        totals = self.past_recruits.totals
        if not totals.size or self.settings.recruitment_average == "arithmetic":
            return float(totals.mean()) if totals.size else None
        if (empty := self.past_recruits.years[totals == 0]).size:
            raise InputError(
                f"{self.tables['history'].place}, column recruits, year {empty[0]}: a geometric "
                "[[recruitment_average]] cannot take a 0. Leave that year out, or use arithmetic."
            )
        return float(np.exp(np.log(totals).mean()))

    @cached_property
    def ssb_is_biomass(self) -> bool:
        """False when spawning output is in eggs or the like, and so must not be given in tonnes."""
        if self.settings.ssb_in_eggs:
            return False
        if "spawning_output_scale" not in self.given or not self.has("at_age", "maturity"):
            return True
        return 0.49 <= self.peak_fecundity <= 1.1  # females alone, of whom not quite all mature

    @property
    def peak_fecundity(self) -> float:
        """The females' highest maturity times the spawning output scale."""
        maturity = self.axes.spread(self.table("at_age"), "maturity", ("region", "sex", "age"))
        return float(np.nan_to_num(maturity[:, 0]).max()) * self.settings.spawning_output_scale

    @property
    def ssb_unit(self) -> str:
        return self.unit if self.ssb_is_biomass else "units of spawning output"

    def assumed(self, *names: str) -> tuple[str, ...]:
        """A sentence for each of these settings that the stock leaves to its default."""
        return tuple(
            _ASSUMED[name] for name in names if name not in self.given and name in _ASSUMED
        )

    def with_settings(self, **changes: object) -> "Stock":
        """The stock under options, which outrank its own settings."""
        return self.edited(SettingsEdit.of(**changes)) if changes else self

    def edited(self, *edits: Edit) -> "Stock":
        if not edits:
            return self
        tables, given = dict(self.tables), dict(self.given)
        for edit in edits:
            if isinstance(edit, SettingsEdit):
                given = overlaid(given, edit.values)
                tables |= edit.set_aside(tables, _terminal_year(tables, given))
            elif isinstance(edit, ColumnEdit):
                tables |= edit.applied(tables, _terminal_year(tables, given))
            elif edit.content is None:
                tables.pop(edit.table, None)
            else:
                tables[edit.table] = edit.content
        every_edit = self.edits + edits
        return replace(self, tables=tables, given=given, edits=every_edit, original=self.assessed)

    @property
    def is_edited(self) -> bool:
        """Whether a what-if has changed any input."""
        return bool(self.edit_notes)

    @cached_property
    def edit_notes(self) -> tuple[str, ...]:
        """Each what-if, in words."""
        notes = changes_between(self.without_what_ifs, self)
        return (*notes, NOT_REFITTED) if notes else ()

    @cached_property
    def stated_notes(self) -> tuple[str, ...]:
        """Each fact that the user has recorded, such as an official figure or an agreed catch."""
        # A chosen model of recruits sets the forecast's own aside, and that states nothing.
        before = self.assessed
        if any(
            isinstance(e, SettingsEdit) and e.values.get("recruitment_model") for e in self.edits
        ):
            before = before.with_settings(recruitment_model=self.settings.recruitment_model)
        return changes_between(before, self.without_what_ifs, "stated")

    @cached_property
    def choice_notes(self) -> tuple[str, ...]:
        """Each changed setting that is a choice of rule, method or view."""
        return _setting_changes(self.assessed, self, "chosen")

    def stored(self) -> dict[str, Any]:
        """The stock as JSON holds it, to the last digit, without the record of its edits."""
        grades = [int(Message(said).severity) for said in self.warnings]
        # Left out where they say nothing, so that older stocks keep their digests.
        further: dict[str, Any] = (
            {"assumptions": list(self.assumptions)} if self.assumptions else {}
        )
        if set(grades) - {Severity.WARNING}:
            further["severities"] = grades
        return further | {
            "title": self.title,
            "format": self.format,
            "sources": list(self.sources),
            "tables": {name: table.to_lists() for name, table in self.tables.items()},
            "table_sources": {name: table.source for name, table in self.tables.items()},
            "settings": stored_settings(self.given),
            "official": dict(self.official),
            "recomputed": dict(self.recomputed),
            "warnings": list(self.warnings),
        }

    @cached_property
    def digest(self) -> str:
        """The same for two stocks only if their contents are."""
        return sha256(json.dumps(self.stored(), sort_keys=True).encode()).hexdigest()[:20]


def _terminal_year(tables: Mapping[str, Table], given: Mapping[str, Any]) -> int:
    last = tables["history"]["year"].max() if "history" in tables else 1
    return int(given.get("terminal_year", last))


def changes_between(before: Stock, after: Stock, role: Role | None = None) -> tuple[str, ...]:
    """In words, how the tables differ, and the settings: all, or those of one role."""
    pairs = ((name, before.tables.get(name), after.tables.get(name)) for name in LAYOUTS)
    tables = (said for name, a, b in pairs if a is not b for said in table_changes(name, a, b))
    return (*tables, *_setting_changes(before, after, role))


def _setting_changes(before: Stock, after: Stock, role: Role | None) -> tuple[str, ...]:
    names = (name for name, setting in SETTINGS.items() if role in (None, setting.role))
    values = (
        (name, getattr(before.settings, name), getattr(after.settings, name)) for name in names
    )
    return tuple(setting_change(name, old, new) for name, old, new in values if old != new)


def restored_stock(stored: Mapping[str, Any]) -> Stock:
    sources = stored["table_sources"]
    grades = stored.get("severities") or [Severity.WARNING] * len(stored["warnings"])
    figures = [dict(stored[key]) for key in ("official", "recomputed")]
    for name, value in (item for mapping in figures for item in mapping.items()):
        expected = {"f_basis": str, "f_ages": list}.get(name, int | float | None)
        is_ages = name != "f_ages" or [type(age) for age in value] == [int, int]
        if not (isinstance(value, expected) and is_ages):
            raise InputError(f"Its official figure {name} is damaged.")
    return Stock(
        tables={
            name: Table(name, columns, str(sources[name]))
            for name, columns in stored["tables"].items()
        },
        given=stored["settings"],
        official=figures[0],
        recomputed=figures[1],
        format=str(stored["format"]),
        title=str(stored["title"]),
        sources=tuple(map(str, stored["sources"])),
        warnings=tuple(map(Message, map(str, stored["warnings"]), map(Severity, grades))),
        assumptions=tuple(map(str, stored.get("assumptions", ()))),
    )


def _default_of(name: str) -> str:
    text = setting_text(name, SETTINGS[name].default)
    return f"[[{text}]]" if isinstance(SETTINGS[name].kind, Choice) and "_" in text else text


_ASSUMED = {
    name: f"{setting.label} is assumed to be {_default_of(name)} ([[{name}]])."
    for name, setting in SETTINGS.items()
    if setting.default is not None
} | {
    "unit": "Catch and biomass are assumed to be in t: thousands of fish times kg ([[unit]]).",
    "plus_group": "The last age is assumed to be a plus group of all older fish ([[plus_group]]).",
}
