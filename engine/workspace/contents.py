"""All that a user has: stocks, edits, choices and pinned exhibits. Immutable."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from engine.stock.edits import Edit, SettingsEdit, TableEdit, without_superseded
from engine.stock.kinship import final_year, is_same_stock, runs_among
from engine.stock.schema import LAYOUTS
from engine.stock.stock import Stock
from engine.workspace.request import Request
from engine.workspace.samples import sample_folder

BASE_UNSURE = "compare.base_unsure"  # among a base's choices, until the user confirms it

_MOST_EDITS = 40  # past these, edits of columns are folded into their tables
_LISTS_OF_IDS = ("explain.chain", "explain.across")


@dataclass(frozen=True, eq=False)
class Entry:
    """A stock in the workspace. It carries its edits, and the stock as assessed."""

    id: int
    stock: Stock
    choices: Mapping[str, Any] = field(default_factory=dict)  # scenarios, alternatives, notes...
    before_reset: tuple[Edit, ...] = ()  # what Reset had taken back, in a file of release 1
    family: int = 0  # shared by the assessments of one stock
    run_of: int | None = None  # its base, if it is only another run of that assessment

    @property
    def is_sample(self) -> bool:
        return sample_folder(self.stock.assessed) is not None

    def edited(self, *edits: Edit) -> "Entry":
        """Itself, if the edits change nothing."""
        before, stock = self.stock, self.stock.edited(*edits)
        if stock.same_as(before) and stock.without_what_ifs.same_as(before.without_what_ifs):
            return self
        kept = stock.edits
        if len(kept) > _MOST_EDITS:
            read, now = stock.assessed.tables, stock.tables
            tables = (TableEdit(n, now.get(n)) for n in LAYOUTS if read.get(n) is not now.get(n))
            kept = (*(edit for edit in kept if isinstance(edit, SettingsEdit)), *tables)
        return replace(self, stock=replace(stock, edits=without_superseded(kept)))

    def reset(self) -> "Entry":
        """Without its what-ifs. What was stated and chosen stays."""
        return replace(self, stock=self.stock.without_what_ifs, before_reset=())

    def unreset(self) -> "Entry":
        stock = self.stock.assessed.edited(*self.before_reset, *self.stock.edits)
        return replace(self, stock=stock, before_reset=())

    def choosing(self, **choices: Any) -> "Entry":
        if all(self.choices.get(key) == value for key, value in choices.items()):
            return self
        return replace(self, choices={**self.choices, **choices})


@dataclass(frozen=True, eq=False)
class Pin:
    """A chart or table for the briefing, with the stocks as they stood when it was pinned."""

    request: Request
    kind: str  # "chart" or "table"
    name: str  # in the catalogue
    title: str = ""
    note: str = ""
    heading: str = ""  # in the briefing, if the user has typed one

    def same_as(self, other: "Pin") -> bool:
        is_alike = (self.kind, self.name) == (other.kind, other.name)
        return is_alike and self.request.same_as(other.request)


@dataclass(frozen=True, kw_only=True, eq=False)
class Workspace:
    entries: tuple[Entry, ...] = ()
    current_id: int | None = None
    earlier_id: int | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)  # each page's view, by key
    pins: tuple[Pin, ...] = ()

    @property
    def current(self) -> Entry | None:
        return self.entry(self.current_id)

    @property
    def earlier(self) -> Entry | None:
        return self.entry(self.earlier_id)

    @property
    def earlier_stock(self) -> Stock | None:
        """What to compare the current stock with: the earlier one, or else itself before edits."""
        if earlier := self.earlier:
            return earlier.stock
        current = self.current
        return current.stock.before_edits if current and current.stock.is_edited else None

    @property
    def rule_of_pair(self) -> str | None:
        """The rule to put both assessments under, where their files name different ones."""
        rules = [entry.stock.settings.rule for entry in (self.current, self.earlier) if entry]
        return next(filter(None, rules)) if len(set(rules)) > 1 else None

    def entry(self, id: int | None) -> Entry | None:
        return next((entry for entry in self.entries if entry.id == id), None)

    def family_of(self, member: Entry) -> list[Entry]:
        """The assessments of one stock, by terminal year; as opened, where years do not tell.

        One run stands for each assessment: its base, or `member`.
        """
        kin = (e for e in self.entries if e.family == member.family and e.id != member.run_of)
        members = [entry for entry in kin if entry.run_of is None or entry.id == member.id]
        years = {entry.id: final_year(entry.stock) for entry in members}
        if None in years.values():
            return members
        return sorted(members, key=lambda entry: years[entry.id] or 0)

    def runs_of(self, base: Entry) -> list[Entry]:
        """Its other runs: peels, states of nature and sensitivities."""
        return [entry for entry in self.entries if entry.run_of == base.id]

    def with_runs(self, base_id: int, ids: Sequence[int]) -> "Workspace":
        """With just `ids` as the other runs of that base. Any that had runs let them go."""
        family = self._held(base_id).family

        def placed(entry: Entry) -> Entry:
            if entry.id in ids:
                return replace(entry, run_of=base_id, family=family)
            is_let_go = entry.id == base_id or entry.run_of in (base_id, *ids)
            return replace(entry, run_of=None) if is_let_go else entry

        return replace(self, entries=tuple(map(placed, self.entries)))

    def with_base(self, id: int) -> "Workspace":
        """With this run as the base of its assessment, and current."""
        old = self._held(self._held(id).run_of or id)
        others = [entry.id for entry in (old, *self.runs_of(old)) if entry.id != id]
        sure = replace(old, choices={k: v for k, v in old.choices.items() if k != BASE_UNSURE})
        workspace = self.with_entry(sure).with_runs(id, others).with_current(id)
        return workspace.with_earlier(workspace._predecessor(workspace._held(id)))

    def latest_pairs(self) -> list[Entry]:
        """Each stock's last two assessments: of the samples if one is current, else the user's."""
        of_samples = self.current is not None and self.current.is_sample
        bases = (entry for entry in self.entries if entry.run_of is None)
        one_each = {e.family: e for e in bases if e.is_sample == of_samples}.values()
        families = ([e for e in self.family_of(x) if "at_age" in e.stock.tables] for x in one_each)
        return [entry for family in families if len(family) > 1 for entry in family[-2:]]

    def with_entry(self, changed: Entry) -> "Workspace":
        if self.entry(changed.id) is changed:
            return self
        entries = (changed if entry.id == changed.id else entry for entry in self.entries)
        return replace(self, entries=tuple(entries))

    def with_stocks(self, stocks: Iterable[Stock]) -> "Workspace":
        """Add assessments known to be of one stock, the earliest first. The last is current."""
        grown, ids = self._grown(stocks)
        grown = grown.grouped(ids)
        if all(grown._held(id).is_sample for id in ids):
            grown, ids = grown._with_runs_found(ids)
        grown = grown.with_current(ids[-1])
        return grown.with_earlier(ids[-2] if len(ids) > 1 else None)

    def with_sorted(self, stocks: Iterable[Stock]) -> "Workspace":
        """Add assessments of any stocks, each beside those that its contents show to be its kin.

        The latest assessment of the last one's stock becomes current.
        """
        grown, ids = self._grown(stocks)
        for id in (id for id in ids if self.entry(id) is None):
            grown = grown.with_kin_found(id)
        grown, ids = grown._with_runs_found(ids)
        *before, latest = grown.family_of(grown._held(ids[-1]))
        earlier = [entry for entry in before if entry.id in ids] or before
        return grown.with_current(latest.id).with_earlier(earlier[-1].id if earlier else None)

    def with_kin_found(self, id: int) -> "Workspace":
        """The entry in the family of the last one before it that is surely of the same stock."""
        entry = self._held(id)
        for other in reversed(self.entries[: self.entries.index(entry)]):
            if other.is_sample == entry.is_sample and is_same_stock(other.stock, entry.stock):
                return self.with_entry(replace(entry, family=other.family))
        return self

    def grouped(self, ids: Sequence[int]) -> "Workspace":
        """With these entries, and the families that they have, as one stock."""
        families = [self._held(id).family for id in ids]
        entries = (
            replace(e, family=families[0]) if e.family in families[1:] else e for e in self.entries
        )
        return replace(self, entries=tuple(entries))

    def regrouped(self, others: Sequence[int]) -> "Workspace":
        """With just `others` as the current stock's other assessments."""
        ids, family = {self.current_id, *others}, self._new_family()
        ids |= {entry.id for entry in self.entries if entry.run_of and entry.run_of in ids}
        entries = (replace(e, family=family) if e.id in ids else e for e in self.entries)
        regrouped = replace(self, entries=tuple(entries), choices=_without_lists(self.choices))
        current = regrouped._held(self.current_id)
        regrouped = regrouped.with_entry(replace(current, choices=_without_lists(current.choices)))
        if self.earlier_id in others:
            return regrouped
        return regrouped.with_earlier(regrouped._predecessor(current))

    def with_current(self, id: int) -> "Workspace":
        """Choose the current stock. It comes back with the earlier one that it last had."""
        workspace, chosen = self, self._held(id)
        if left := self.current:
            choices = {**left.choices, "earlier": self.earlier_id}
            workspace = self.with_entry(replace(left, choices=choices))
        choices = dict(workspace._held(id).choices)
        earlier = self.entry(choices.get("earlier"))
        if earlier and earlier.id != id and earlier.family == chosen.family:
            earlier_id: int | None = earlier.id
        else:
            is_alone_by_choice = choices.get("earlier", id) is None
            earlier_id = None if is_alone_by_choice else self._predecessor(chosen)
        return replace(workspace, current_id=id, earlier_id=earlier_id)

    def with_earlier(self, id: int | None) -> "Workspace":
        """Pair the current stock with another, which says that both are of one stock.

        One that has no rule takes the other's.
        """
        paired = replace(self, earlier_id=id)
        if id is None:
            return paired
        paired = paired.grouped([id, self._held(self.current_id).id])
        rules = [entry.stock.settings.rule for entry in (paired.current, paired.earlier) if entry]
        if None in rules and any(rules):
            return paired.edited(SettingsEdit.of(rule=paired.rule_of_pair))
        return paired

    def edited(self, *edits: Edit) -> "Workspace":
        """Edit the current stock. A rule is chosen for the pair: the earlier takes it too."""
        workspace = self.with_entry(self._held(self.current_id).edited(*edits))
        for edit in edits:
            if workspace.earlier and isinstance(edit, SettingsEdit) and "rule" in edit.values:
                rule = SettingsEdit({"rule": edit.values["rule"]})
                workspace = workspace.with_entry(workspace.earlier.edited(rule))
        return workspace

    def without(self, id: int) -> "Workspace":
        """Nothing goes on naming the entry, for the next stock may be given its number."""
        if (gone := self.entry(id)) is None:
            return self
        if runs := self.runs_of(gone):
            heir = max(runs, key=lambda run: run.stock.terminal_year)
            others = [entry.id for entry in (gone, *runs) if entry is not heir]
            unsure = self.with_entry(heir.choosing(**{BASE_UNSURE: True}))
            return unsure.with_runs(heir.id, others).without(id)
        entries = tuple(
            replace(e, choices=_forgetting(e.choices, id)) for e in self.entries if e is not gone
        )
        rest = replace(self, entries=entries, choices=_forgetting(self.choices, id))
        if not entries:
            return replace(rest, current_id=None, earlier_id=None)
        if self.current_id == id:
            return rest.with_current(gone.run_of or (rest.family_of(gone) or entries)[-1].id)
        return replace(rest, earlier_id=None) if self.earlier_id == id else rest

    def has_pin(self, pin: Pin) -> bool:
        return any(map(pin.same_as, self.pins))

    def pinned(self, pin: Pin) -> "Workspace":
        return self if self.has_pin(pin) else replace(self, pins=(*self.pins, pin))

    def unpinned(self, pin: Pin) -> "Workspace":
        return replace(self, pins=tuple(each for each in self.pins if not pin.same_as(each)))

    def assessed_stocks(self) -> dict[str, Stock]:
        """Each stock as assessed, once, by its digest."""
        pinned = [stock for pin in self.pins for stock in pin.request.stocks]
        stocks = [entry.stock for entry in self.entries] + pinned
        return {stock.assessed.digest: stock.assessed for stock in stocks}

    def _held(self, id: int | None) -> Entry:
        return next(entry for entry in self.entries if entry.id == id)

    def _new_family(self) -> int:
        return max((entry.family for entry in self.entries), default=0) + 1

    def _predecessor(self, entry: Entry) -> int | None:
        ids = [member.id for member in self.family_of(entry)]
        return ids[at - 1] if (at := ids.index(entry.id)) else None

    def _with_runs_found(self, ids: list[int]) -> tuple["Workspace", list[int]]:
        """With each stock's runs among these under their base; and the ids that are not runs."""
        workspace, opened = self, [self._held(id) for id in ids]
        for family in dict.fromkeys(entry.family for entry in opened):
            kin = {e.stock: e for e in opened if e.family == family and e.run_of is None}
            if runs := runs_among(list(kin)):
                base = kin[runs.base]
                others = [*self.runs_of(base), *(kin[stock] for stock in runs.others)]
                if not runs.is_sure:
                    workspace = workspace.with_entry(base.choosing(**{BASE_UNSURE: True}))
                workspace = workspace.with_runs(base.id, [entry.id for entry in others])
        return workspace, list(dict.fromkeys(workspace._held(id).run_of or id for id in ids))

    def _grown(self, stocks: Iterable[Stock]) -> tuple["Workspace", list[int]]:
        """With each stock that is not here yet, in a family of its own; and every one's id."""
        grown, ids = self, list[int]()
        for stock in stocks:
            twins = (e for e in grown.entries if e.id not in ids and _is_opened_as(e, stock))
            if (entry := next(twins, None)) is None:
                id = max((e.id for e in grown.entries), default=0) + 1
                entry = Entry(id, _named_apart(stock, grown.entries), family=grown._new_family())
                grown = replace(grown, entries=(*grown.entries, entry))
            ids.append(entry.id)
        return grown, ids


def _is_opened_as(entry: Entry, stock: Stock) -> bool:
    """An entry with what-ifs is no twin: opening its files again gives them as assessed."""
    if stock.edits:
        return entry.stock.same_as(stock)
    return not entry.stock.is_edited and entry.stock.assessed.digest == stock.digest


def _without_lists(choices: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in choices.items() if key not in _LISTS_OF_IDS}


def _forgetting(choices: Mapping[str, Any], id: int) -> dict[str, Any]:
    return {
        key: value
        for key, value in choices.items()
        if not (key == "earlier" and value == id)
        and not (key in _LISTS_OF_IDS and isinstance(value, list) and id in value)
    }


def _named_apart(stock: Stock, entries: Iterable[Entry]) -> Stock:
    taken = {entry.stock.name for entry in entries}
    if stock.name not in taken:
        return stock
    name = next(name for n in count(2) if (name := f"{stock.name} ({n})") not in taken)
    return stock.with_settings(name=name)
