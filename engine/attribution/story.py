"""The story of a limit: from the one on the books to the one proposed, in steps that add up."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from engine.attribution import year_classes
from engine.attribution.limit_mixtures import (
    ProjectedInputs,
    aligned_inputs,
    effects_between,
    limit_from,
)
from engine.attribution.refished import Run, limit_of, on_its_own_terms, realised_catches, refished
from engine.attribution.year_classes import KINDS, Opened, Side, YearClass
from engine.base import progress, words
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.kinds import Kind, typed
from engine.base.messages import Message, Severity
from engine.council.forecast import Forecast
from engine.stock.settings.setting import AMOUNT, YEAR
from engine.stock.stock import Stock

_OFF_THE_BOOKS = 0.05  # of the start: beyond it, the earlier files are not what was adopted
_NEAR_OFFICIAL = 0.1  # of our limit: beyond it, the official one is of some other rule or run
_AS_NEAR = 1e-6  # of the adopted limit
_ROUNDING = 1e-9  # of the larger end


@dataclass(frozen=True)
class DatedLimit(Kind):
    @property
    def allowed(self) -> str:
        return "a year and its limit, such as 2025=68203"

    def _convert(self, value: Any) -> tuple[int, float]:
        year, limit = value.split("=") if isinstance(value, str) else value
        return int(YEAR._convert(year)), AMOUNT._convert(limit)

    def text(self, value: Any) -> str:
        return f"{value[0]}={typed(value[1])}"


class Books(NamedTuple):
    """What the user says of the two ends."""

    adopted: tuple[int, float] | None = None
    proposed: float | None = None
    catches_known: int | None = None


@dataclass(frozen=True)
class CatchYear:
    year: int
    assumed: float  # behind the limit that the story starts from
    realised: float | None
    taken: float  # by the earlier assessment, when asked for that


@dataclass(frozen=True)
class Cause:
    step: str
    share: float  # of all steps that go the way of the change
    year_class: int | None  # the one that has over half of that step


@dataclass(frozen=True, kw_only=True, eq=False)
class Story:
    """`start` + the `steps` is `end`."""

    start_year: int
    start: float
    adopted: bool
    catches_known: int | None
    end: float
    steps: Mapping[str, float]
    scale_factor: float
    year_classes: Sequence[YearClass]
    catch_years: Sequence[CatchYear]
    cause: Cause | None


class Told(NamedTuple):
    story: Story
    refished: Run  # the earlier assessment under the realised catches
    cautions: Sequence[str]
    assumptions: Sequence[str]


def check_books(books: Books, terminal_year: int, year: int) -> None:
    if books.adopted and not terminal_year < books.adopted[0] <= year:
        raise InputError(
            f"The [[adopted]] limit cannot be that of {books.adopted[0]}. Enter one that the "
            f"earlier assessment could have set, for a year from {terminal_year + 1} to {year}."
        )
    if books.catches_known is not None and not terminal_year <= books.catches_known < year:
        raise InputError(
            f"[[catches_known]] cannot be {books.catches_known}. Enter a year from "
            f"{terminal_year} to {year - 1}, or leave it empty."
        )


def tell(base: Forecast, new: Forecast, quantity: str, year: int, books: Books) -> Told:
    """Refuses two assessments that cannot be mixed."""
    first = base.stock.terminal_year
    realised = realised_catches(new, range(first, year))
    run = list(islice(refished(base, realised), year - first + 1))
    adopted = books.adopted or _in_force(new.stock, quantity, first)
    start_year, start = adopted or (first + 1, limit_of(base.mean_years[0], quantity))
    known = books.catches_known
    if known is None and adopted:
        known = _catches_behind(adopted, base, run, quantity)
    expected = on_its_own_terms(base, run, known, year)
    ours = limit_of(new.mean_years[-1], quantity)
    end = _official_end(new, quantity, ours) if books.proposed is None else books.proposed
    effects, classes = _revision(base, run, new, quantity)
    on_books, foreseen, after_catches = (
        limit_of(each, quantity) for each in (expected[start_year - first], expected[-1], run[-1])
    )
    steps = {
        "books": on_books - start,
        "expected": foreseen - on_books,
        "catches": after_catches - foreseen,
        "scale": classes.scale,
        **{kind: sum(c.effect for c in classes.classes if c.kind == kind) for kind in KINDS},
        **effects,
        "official": end - ours,
    }
    noise = _ROUNDING * max(start, end)
    steps = {step: float(size) if abs(size) > noise else 0.0 for step, size in steps.items()}
    story = Story(
        start_year=start_year,
        start=start,
        adopted=adopted is not None,
        catches_known=known,
        end=end,
        steps=steps,
        scale_factor=classes.scale_factor,
        year_classes=classes.classes,
        catch_years=[
            CatchYear(at, assumed.catch, realised.get(at), taken.catch)
            for at, assumed, taken in zip(range(first, year), expected, run, strict=False)
        ],
        cause=_cause(steps, classes.classes, end - start) if abs(end - start) > noise else None,
    )
    stocks = base.stock, new.stock
    return Told(
        story,
        run,
        [*_cautions(story, base, run, new.stock)],
        [*_assumptions(story, books, *stocks)],
    )


def _catches_behind(
    adopted: tuple[int, float], base: Forecast, run: Run, quantity: str
) -> int | None:
    """The last year of real catches under which `base` comes nearest to the adopted limit."""
    (year, limit), misses = adopted, dict[int | None, float]()
    tried = (None, *range(base.bridge.year, year))
    for known in tried:
        progress.report(len(misses) / len(tried), "Tracing the adopted limit")
        misses[known] = abs(
            limit_of(on_its_own_terms(base, run, known, year)[-1], quantity) - limit
        )
    least = min(misses.values()) + _AS_NEAR * limit
    return next(known for known in tried if misses[known] <= least)


def _official(stock: Stock, quantity: str) -> dict[int, float]:
    """The whole stock's official limits, by year."""
    if not stock.has("official", quantity) or not (table := stock.tables["official"].undated):
        return {}
    rows = zip(table["year"].tolist(), table[quantity].tolist(), strict=True)
    return {year: limit for year, limit in rows if limit >= 0}


def _in_force(new: Stock, quantity: str, after: int) -> tuple[int, float] | None:
    """The earlier assessment's own table is not used: it may be a forecast that nobody adopted."""
    limits = _official(new, quantity).items()
    return max((each for each in limits if after < each[0] <= new.terminal_year), default=None)


def _official_end(new: Forecast, quantity: str, ours: float) -> float:
    """Ours, if a what-if has moved it: ending on the official limit would undo the what-if."""
    stock, year = new.stock, new.years[-1].year
    official = _official(stock, quantity).get(year)
    if official is None or abs(official - ours) > _NEAR_OFFICIAL * ours:
        return ours
    if stock.is_edited:
        try:
            unedited = limit_of(Forecast(stock.without_what_ifs).mean_years[-1], quantity)
        except InputError:  # the edit supplied what the files lack
            return official
        return official if abs(unedited - ours) <= _AS_NEAR * ours else ours
    return official


def _revision(
    base: Forecast, run: Run, new: Forecast, quantity: str
) -> tuple[dict[str, float], Opened]:
    """The effects of all groups but the numbers, and that of the numbers by year class."""
    before, after = aligned_inputs((base, new), (run[-2], (new.bridged, *new.mean_years)[-2]))
    before = before.changed(catch=after.inputs["catch"])
    effects = effects_between(before, after, quantity, cuts=True)
    del effects["current_catch"]

    def limit(side: ProjectedInputs, numbers: Floats) -> float:
        return limit_from(side.with_numbers(numbers), quantity, cuts=True)

    base_side, new_side = (
        Side(side.forecast.stock, side.inputs["numbers"], partial(limit, side))
        for side in (before, after)
    )
    weight, of_numbers = after.inputs["weight"][0], effects.pop("numbers")
    # A fitted year that stands for a catch of its history loses a little more or less than that.
    ends = limit_of(run[-1], quantity), limit_of(new.mean_years[-1], quantity)
    if run[-2].start.year == base.bridge.year and not run[-2].fell_short:
        gap = ends[1] - ends[0] - of_numbers - sum(effects.values())
        of_numbers += gap * (not math.isclose(run[-2].catch, after.inputs["catch"]))
    return effects, year_classes.opened(base_side, new_side, weight, after.year, of_numbers)


def _cause(steps: Mapping[str, float], classes: Sequence[YearClass], change: float) -> Cause | None:
    if not (pushes := {step: size for step, size in steps.items() if size * change > 0}):
        return None
    step = max(pushes, key=lambda step: abs(pushes[step]))
    shares = {each.year_class: each.effect / pushes[step] for each in classes if each.kind == step}
    largest = max(shares, key=shares.__getitem__, default=None)
    named = largest if largest is not None and shares[largest] > 0.5 else None
    return Cause(step, pushes[step] / sum(pushes.values()), named)


def _years(years: Sequence[int]) -> str:
    return (
        words.listed(map(str, years)) if len(years) <= 6 else f"{len(years)} years from {years[0]}"
    )


def _cautions(story: Story, earlier: Forecast, run: Run, new: Stock) -> Iterator[str]:
    base, rows = earlier.stock, story.catch_years
    taken = zip(rows, run, strict=False)
    if cut := [row.year for row, year in taken if row.realised and year.fell_short]:
        yield (
            f"The stock of {base.name} could not have given the catches of {_years(cut)}, which is "
            "evidence that it was put too low. They are cut to the catch at [[f_cap]]."
        )
    if earlier.bridge.survivors is not None and run[0].start.survivors is None:
        yield (
            f"The catch of {base.terminal_year} has been revised, so the refished {base.name} "
            "projects its [[survivors]]. The step for catches includes the loss of those estimates."
        )
    if lacking := [row.year for row in rows if row.realised is None]:
        yield Message(
            f"{new.name} has no catch for {_years(lacking)}, so what {base.name} assumed stands. "
            "Any difference passes for a revision of the year classes. Add the catches to its "
            "table history.",
            Severity.DECISIVE,
        )
    if story.adopted and abs(story.steps["books"]) > _OFF_THE_BOOKS * story.start:
        ours = words.amount(story.start + story.steps["books"], base.unit)
        yield (
            f"The files of {base.name} give {ours} for {story.start_year}, and do not reproduce "
            f"the adopted {words.amount(story.start, base.unit)} on the books. Check the [[rule]], "
            "and that they are the run behind that limit."
        )


def _assumptions(story: Story, books: Books, base: Stock, new: Stock) -> Iterator[str]:
    if not story.adopted:
        yield (
            f"The story starts from the limit that {base.name} gives for {story.start_year}, as "
            "computed here. To start from the one on the books, enter it ([[adopted]])."
        )
    elif books.adopted is None:
        yield f"The story starts from the official limit for {story.start_year} in {new.name}."
    if story.adopted and books.catches_known is None:
        known = story.catches_known
        allowed = "for no later catches" if known is None else f"for real catches to {known}"
        yield (
            f"The adopted limit is taken to have allowed {allowed}, since that reproduces it best "
            "([[catches_known]])."
        )
    if ahead := [row.year for row in story.catch_years if row.year > new.terminal_year]:
        yield f"The catches of {_years(ahead)} are not yet known: they are what {new.name} assumes."
    if story.steps["official"] and books.proposed is None:
        yield f"The story ends at the official limit in {new.name}, which is within 10% of ours."
    for stock in (base, new):
        last = year_classes.last_estimated_year(stock)
        if "last_estimated_year" not in stock.given and last != stock.terminal_year:
            yield (
                f"{stock.name}: recruits after {last} are all alike, and so are taken to be "
                "assumed, not estimated ([[last_estimated_year]])."
            )
    if new.settings.recruitment_age is None:
        yield (
            f"Year classes are named on the footing that the first age is {new.axes.ages[0]} "
            "([[recruitment_age]])."
        )
