"""A workspace's briefing: each exhibit worked out afresh, in order, and what was left out."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import isclose
from typing import Any, NamedTuple

from engine.base import limits, progress
from engine.base.errors import InputError, quoted
from engine.charts.listing import Listing, chart_rows
from engine.charts.marks import Chart
from engine.council.advice import Advice
from engine.council.catch_options import CatchOptions
from engine.exhibits import catalogue
from engine.export.briefing.arrangement import Arrangement, arrangement_of, pin_key
from engine.export.briefing.standard import MAIN, Decision, Standard, decision_of, standard_exhibits
from engine.export.briefing.wording import analysis_name, spaced
from engine.stock.result import Result, plain
from engine.stock.stock import Stock
from engine.verbs import find
from engine.workspace.alternatives import marking_chosen
from engine.workspace.contents import Pin, Workspace
from engine.workspace.request import Request

MOST_PINS = 100

_OF_LIMITS = ("limits_table", "limits_chart", "rule")
_OTHER_ADVICE = (
    "They assume other fishing before the year of advice than the catch options do, and would "
    "give a second figure for it."
)

Answers = dict[object, Result | str]  # by request: its result, or why it was refused


@dataclass(frozen=True, kw_only=True, eq=False)
class Exhibit:
    key: str
    usual_heading: str
    own_heading: str = ""  # typed by the user
    request: Request
    result: Result
    name: str  # in the catalogue
    shown: Chart | Listing
    note: str = ""
    pinned_title: str | None = None  # what it said when pinned; None for a standard exhibit
    stands_for: str = ""  # the key of the standard exhibit whose place this pin takes
    label: str = ""  # "Figure 2"

    @property
    def heading(self) -> str:
        return self.own_heading or self.usual_heading

    @property
    def kind(self) -> str:
        return "chart" if isinstance(self.shown, Chart) else "table"

    @property
    def is_pinned(self) -> bool:
        return self.pinned_title is not None

    @property
    def standard_key(self) -> str:
        """Empty for a pin that is no standard exhibit."""
        return self.stands_for if self.is_pinned else self.key

    @property
    def warnings(self) -> list[str]:
        said = list(self.result.cautions)
        if self.pinned_title and self.pinned_title != self.shown.title:
            said.append(f"When this was pinned, its title read: {self.pinned_title}")
        return said

    def rows(self) -> list[list[Any]]:
        """Its numbers with every digit, under their headings."""
        shown = self.shown
        rows = chart_rows(shown) if isinstance(shown, Chart) else [shown.headings, *shown.rows()]
        return list(plain(rows))


class Omission(NamedTuple):
    key: str
    heading: str
    reason: str
    is_pinned: bool = False


REMOVED = "Taken out by the author of this briefing."


@dataclass(frozen=True, kw_only=True, eq=False)
class Briefing:
    stock: Stock | None  # the current one
    arrangement: Arrangement
    decision: Decision
    exhibits: Sequence[Exhibit]
    left_out: Sequence[Omission]

    @property
    def title(self) -> str:
        about = f"Briefing: {self.stock.name}" if self.stock else "Briefing"
        return self.arrangement.title.strip() or about


def briefing_of(workspace: Workspace, answers: Answers | None = None) -> Briefing:
    """`answers` are those of an earlier call, to reuse. It is left holding this call's."""
    arrangement = arrangement_of(workspace)
    asker = _Asker(answers if answers is not None else {})
    standards = standard_exhibits(workspace)
    found = [*_standard(standards, arrangement, asker), *_pinned(workspace, asker)]
    found = list(_with_one_advice(found))
    decision = decision_of(workspace, asker)
    asker.forget_the_rest()
    exhibits = [each for each in found if isinstance(each, Exhibit)]
    if workspace.current is None and not workspace.pins:
        raise InputError("The workspace holds no stock and no pin, so it has no briefing.")
    return Briefing(
        stock=workspace.current.stock if workspace.current else None,
        arrangement=arrangement,
        decision=decision,
        exhibits=_labelled(_in_order(_once_each(exhibits), arrangement.order)),
        left_out=[each for each in found if isinstance(each, Omission)],
    )


class _Asker:
    """Runs each request once."""

    def __init__(self, answers: Answers) -> None:
        self._answers = answers
        self._asked: set[object] = set()

    def __call__(self, request: Request) -> Result | str:
        key = request.key
        self._asked.add(key)
        if key not in self._answers:
            try:
                self._answers[key] = _run(request)
            except InputError as error:
                self._answers[key] = error.sentence
        return self._answers[key]

    def forget_the_rest(self) -> None:
        for key in self._answers.keys() - self._asked:
            del self._answers[key]


def _run(request: Request) -> Result:
    try:
        inspect.signature(find(request.verb)).bind(*request.stocks, **request.options)
    except TypeError:
        raise InputError("Its saved request is damaged.") from None
    return request.run()


def _builders(result: Result, kind: str) -> dict[str, Callable[[], Chart | Listing]]:
    return dict(catalogue.charts(result) if kind == "chart" else catalogue.listings(result))


def _standard(
    standards: Sequence[Standard], arrangement: Arrangement, ask: _Asker
) -> Iterator[Exhibit | Omission]:
    for key, heading, request, kind, name, if_absent in standards:
        if key in arrangement.removed:
            yield Omission(key, heading, REMOVED)
        elif isinstance(request, str):
            yield Omission(key, heading, request)
        elif isinstance(result := ask(request), str):
            yield Omission(key, heading, result)
        else:
            builders = _builders(result, kind)
            name = next(iter(builders), name) if name == MAIN else name
            if name in builders:
                note = arrangement.notes.get(key, "")
                yield Exhibit(
                    key=key,
                    usual_heading=heading,
                    own_heading=arrangement.headings.get(key, ""),
                    request=request,
                    result=result,
                    name=name,
                    shown=builders[name](),
                    note=note,
                )
            elif reason := if_absent or (" ".join(result.cautions) if name == MAIN else ""):
                yield Omission(key, heading, reason)  # a fit that failed has only its warnings


def _with_one_advice(found: Sequence[Exhibit | Omission]) -> Iterator[Exhibit | Omission]:
    """ICES's advice is its catch option. The limits by year give another until a catch is stated.

    One that has been written on stays.
    """
    results = {each.key: each.result for each in found if isinstance(each, Exhibit)}
    options, reason = results.get("options"), ""
    advice = next((results[key] for key in _OF_LIMITS if key in results), None)
    if isinstance(options, CatchOptions) and isinstance(advice, Advice):
        option, abcs = options.row("advice"), {row.year: row.abc for row in advice.years}
        if option and options.stock.settings.rule == "ices" and options.year in abcs:
            is_alike = isclose(option.fished.total.catch, abcs[options.year], rel_tol=1e-6)
            reason = _OTHER_ADVICE * (not is_alike)
    for each in found:
        is_bare = isinstance(each, Exhibit) and not (each.note or each.own_heading)
        is_other = reason and is_bare and each.key in _OF_LIMITS
        yield Omission(each.key, each.heading, reason) if is_other else each


def _pinned(workspace: Workspace, ask: _Asker) -> Iterator[Exhibit | Omission]:
    pins = workspace.pins
    for at, (key, pin) in enumerate({pin_key(pin): pin for pin in pins}.items()):
        progress.report(at / len(pins), "Working out the pinned exhibits")
        try:
            limits.within(at + 1, MOST_PINS, "pins", "Unpin some.")
            result = ask(marking_chosen(pin.request, workspace))
            yield _from_pin(
                key, pin, result, workspace.current.stock.name if workspace.current else ""
            )
        except InputError as error:
            yield Omission(
                key, pin.heading or pin.title or spaced(pin.name), error.sentence, is_pinned=True
            )


def _from_pin(key: str, pin: Pin, result: Result | str, current: str) -> Exhibit:
    if isinstance(result, str):
        raise InputError(result)
    if (build := _builders(result, pin.kind).get(pin.name)) is None:
        raise InputError(f"Its analysis gives no {pin.kind} called {quoted(spaced(pin.name))}.")
    whose = f", {result.stock.name}" * (result.stock.name != current)
    edited = ", with edited inputs" * any(stock.is_edited for stock in result.stocks)
    return Exhibit(
        key=key,
        usual_heading=f"{analysis_name(pin.request.verb)}: {spaced(pin.name)}{whose}{edited}",
        own_heading=pin.heading,
        request=pin.request,
        result=result,
        name=pin.name,
        shown=build(),
        note=pin.note,
        pinned_title=pin.title,
    )


def _once_each(exhibits: Sequence[Exhibit]) -> list[Exhibit]:
    """A pin that repeats a standard exhibit takes its place, unless that has a note."""
    kept = [each for each in exhibits if not each.is_pinned]
    for pin in (each for each in exhibits if each.is_pinned):
        twins = (at for at, each in enumerate(kept) if _stands_in_for(pin, each))
        if (at := next(twins, None)) is None:
            kept.append(pin)
        else:
            kept[at] = replace(pin, usual_heading=kept[at].heading, stands_for=kept[at].key)
    return kept


def _stands_in_for(pin: Exhibit, other: Exhibit) -> bool:
    def looks(each: Exhibit) -> tuple[object, ...]:
        return each.name, each.shown.title, [stock.digest for stock in each.result.stocks]

    is_free = not (other.is_pinned or other.note)
    return is_free and looks(pin) == looks(other) and pin.rows() == other.rows()


def _in_order(exhibits: Sequence[Exhibit], order: Sequence[str]) -> list[Exhibit]:
    """In the saved order. A new pin goes last; a new standard exhibit follows its neighbour."""
    place = {key: at for at, key in enumerate(order)}
    ranks, last = {}, -1
    for each in exhibits:
        if each.key not in place and each.is_pinned and order:
            ranks[each.key] = len(order)
        else:
            ranks[each.key] = last = place.get(each.key, last)
    return sorted(exhibits, key=lambda each: ranks[each.key])


def _labelled(exhibits: Sequence[Exhibit]) -> list[Exhibit]:
    """Pins of one chart under different options would share a heading, so later ones count on."""
    counts: Counter[str] = Counter()
    labelled = []
    for each in exhibits:
        noun, usual = "Figure" if each.kind == "chart" else "Table", each.usual_heading
        counts.update([noun, usual])
        usual += f" ({counts[usual]})" * (counts[usual] > 1)
        labelled.append(replace(each, usual_heading=usual, label=f"{noun} {counts[noun]}"))
    return labelled
