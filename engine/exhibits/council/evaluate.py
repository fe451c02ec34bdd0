"""Strategies tested against error: the trade-off, a scorecard, and one possible future."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.base import words
from engine.charts import theme
from engine.charts.frame import strokes
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import YEARS, Axis, Band, Chart, Line, Mark, Panel, Points, Symbol
from engine.charts.panels import limit_rule, target_rule
from engine.council.evaluate import Evaluation, TruthTested
from engine.council.performance import MEASURES, Performance, Term
from engine.council.summaries import Summary
from engine.exhibits.council.fans import quantity_words, when

_IMITATED = "The assessment is imitated, not refitted."
_SYMBOLS: dict[Symbol, str] = {
    "diamond": "diamonds",
    "square": "squares",
    "up": "upward triangles",
    "down": "downward triangles",
    "left": "leftward triangles",
    "right": "rightward triangles",
}


class Measure(NamedTuple):
    short: str  # for a title
    long: str  # for an axis or a column
    show: words.Show
    is_share: bool = True
    is_good: bool = False


def measure_words(result: Evaluation, name: str) -> Measure:
    unit, rule = result.stock.unit, result.truths[0].yardstick
    chance = words.chance if result.simulations > 1 else words.percent
    low = rule.terms.below_threshold

    def tonnes(value: float | None) -> str:
        return f"{words.estimate(value)} {unit}"

    return {
        "mean_catch": Measure("catch", f"Mean catch ({unit})", tonnes, False, True),
        "low_catch": Measure(
            "a poor year's catch", f"Catch in a poor year ({unit})", tonnes, False, True
        ),
        "catch_variation": Measure("yearly change", "Yearly change in catch", words.percent),
        "ssb_ratio": Measure(
            "the stock", f"SSB as a share of {rule.ssb_msy_name}", words.percent, is_good=True
        ),
        "probability_overfishing": Measure("overfishing", "Years of overfishing", chance),
        "probability_closed": Measure("the chance of closure", "Years closed", chance),
        "risk_1": Measure("risk", f"Years {low} (risk 1)", chance),
        "risk_2": Measure("risk", f"Chance of ever being {low} (risk 2)", chance),
        "risk_3": Measure("risk", f"Highest yearly chance of being {low} (risk 3)", chance),
    }[name]


def trade_off(result: Evaluation, term: str) -> Chart:
    across, up = (measure_words(result, name) for name in (result.across, result.up))
    marks: list[Mark] = []
    strategies = result.truths[0].strategies
    for at, strategy in enumerate(strategies):
        terms = [getattr(truth.strategies[at], term) for truth in result.truths]
        x, y = (
            [getattr(each, name) or 0.0 for each in terms] for name in (result.across, result.up)
        )
        color, others = theme.series_color(at), len(terms) - 1
        if others:
            spokes = strokes([x[0]] * others, x[1:]), strokes([y[0]] * others, y[1:])
            marks.insert(0, Line(*spokes, color=color, width=1.5))
        for other, truth in enumerate(result.truths[1:], 1):
            name, symbol = f"{strategy.name}: {truth.name}", _symbol(other)
            point = [x[other]], [y[other]], name
            marks.append(Points(*point, color=color, symbol=symbol, size=16, filled=False))
        marks.append(
            Points(x[:1], y[:1], strategy.name, color=color, size=26, labels=[strategy.name])
        )
    assessed = [getattr(each, term) for each in strategies]
    names = [each.name for each in strategies]
    ranked = (
        _foremost(said, names, [getattr(each, name) or 0.0 for each in assessed])
        for name, said in ((result.up, up), (result.across, across))
    )
    key = "; ".join(
        f"{_SYMBOLS[_symbol(at)]}, {truth.name}" for at, truth in enumerate(result.truths[1:], 1)
    )
    axes = (Axis(said.long, zero=said.is_share, percent=said.is_share) for said in (across, up))
    return Chart(
        title=words.capitalised("; ".join(ranked)),
        subtitle=f"{_period(assessed[0])}, if the stock is as assessed. {_method(result)}",
        reading=(
            "Each large dot is a strategy, if the stock is as assessed. "
            + f"Thin lines lead to its results under other truths: {key}. " * bool(key)
            + f"Which trade is worth making is the council's to say. {_IMITATED}"
        ),
        panels=[Panel(next(axes), next(axes), marks)],
        legend=[(name, theme.series_color(at)) for at, name in enumerate(names)],
    )


def _foremost(measure: Measure, names: list[str], values: list[float]) -> str:
    """Which strategy has the most of a good thing, or the least of a bad one, as figures read."""
    end = measure.show(max(values) if measure.is_good else min(values))
    leaders = [name for name, v in zip(names, values, strict=True) if measure.show(v) == end]
    if len(leaders) == len(names):
        return f"{measure.short} is {end}" + " under each" * (len(names) > 1)
    who = f"\u201c{leaders[0]}\u201d" if len(leaders) == 1 else f"{len(leaders)} strategies"
    return f"{measure.short} is {'highest' if measure.is_good else 'lowest'} under {who} ({end})"


def _symbol(truth: int) -> Symbol:
    return list(_SYMBOLS)[(truth - 1) % len(_SYMBOLS)]


def future(result: Evaluation, truth: TruthTested, strategy: Performance) -> Chart:
    years, rule, path = list(result.years), truth.yardstick, result.path - 1
    ssb, catch = (quantity_words(result.stock, name) for name in ("ssb", "catch"))

    def fan(summary: Summary, name: str) -> list[Mark]:
        return [
            Band(years, summary.p05, summary.p95, f"{name}, 90%"),
            Band(years, summary.p25, summary.p75, f"{name}, 50%", color=theme.INNER_BAND),
        ] * (result.simulations > 1)

    true, seen = strategy.ssb.paths[path], strategy.last_ssb_seen[path]
    believed = partial(Line, color=theme.VERMILION, dash="dash", width=3)
    stock: list[Mark] = [
        *fan(strategy.ssb, ssb.short),
        target_rule(rule.ssb_msy_name, rule.ssb_msy),
        limit_rule(rule.terms.threshold, rule.ssb_threshold),
        Line(years, true, f"True {ssb.short}", label="True"),
        believed([year - 1 for year in years], seen, f"{ssb.short} as believed", label="Believed"),
    ]
    taken: list[Mark] = [
        *fan(strategy.catch, catch.short),
        Line(years, strategy.catch.paths[path], "Catch", label="Catch"),
        believed(years, strategy.limit.paths[path], "Limit", label="Limit"),
    ]
    low = int((true < rule.ssb_threshold).sum())
    below = rule.terms.below_threshold
    found = f"{below} in {low} of {len(years)} years" if low else f"never {below}"
    return Chart(
        title=f"In this future the stock is {found}",
        subtitle=f"{strategy.name}; truth: {truth.name}. {_method(result)}",
        reading=(
            "The dark lines are one possible future, not a forecast. The dashed lines are what its "
            "manager believed of the stock a year later, and the limits that it set. "
            + "Of all futures, half lie in the darker band and nine in ten in the lighter. "
            * (result.simulations > 1)
            + _IMITATED
        ),
        panels=[
            Panel(YEARS, Axis(), stock, f"{ssb.long} ({ssb.unit})"),
            Panel(YEARS, Axis(), taken, catch.heading),
        ],
    )


def in_years(share: float) -> str:
    """How often, as a council member would say it."""
    if share in (0, 1):
        return "every year" if share else "not seen"
    if share < 0.005 or share >= 0.95:
        return "under 1 year of 100" if share < 0.005 else "nearly every year"
    out_of = 100 if share < 0.095 else 10
    count = round(share * out_of)
    return f"{count} year{'s' * (count > 1)} of {out_of}"


def scorecard(result: Evaluation, truth: TruthTested) -> Listing:
    rows = [(each.name, each.short_term) for each in truth.strategies]
    rows += [(each.name, each.long_term) for each in truth.strategies]
    rule, unit = truth.yardstick, result.stock.unit

    def field(heading: str, name: str, show: Callable[[float], str]) -> Field:
        return Field(heading, [getattr(term, name) for _, term in rows], show)

    low = rule.terms.below_threshold
    fields = [
        Field("Term", ["Short"] * len(truth.strategies) + ["Long"] * len(truth.strategies)),
        Field("Strategy", [name for name, _ in rows]),
        field(f"Mean catch ({unit})", "mean_catch", words.estimate),
        field(f"Poor year ({unit})", "low_catch", words.estimate),
        field("Yearly change", "catch_variation", words.percent),
        field("Stock, of target", "ssb_ratio", words.percent),
        field("Overfishing in", "probability_overfishing", in_years),
        field(f"{words.capitalised(low)} in", "risk_1", in_years),
    ]
    if any(term.probability_closed for _, term in rows):
        fields.append(field("Closed in", "probability_closed", in_years))
    note = (
        "One year in ten has less catch than the poor year. Overfishing is a catch above the "
        f"{rule.terms.ofl} of the true stock. {_method(result)}. {_IMITATED}"
    )
    short, long = (f"{term.first_year}-{term.last_year}" for _, term in (rows[0], rows[-1]))
    title = f"Scorecard for the short term ({short}) and the long ({long}). Truth: {truth.name}"
    return Listing(title, fields, note=note)


def measures(result: Evaluation) -> Listing:
    rows = [
        (truth.name, each.name, term)
        for truth in result.truths
        for each in truth.strategies
        for term in (each.short_term, each.long_term)
    ]
    truths, strategies, terms = zip(*rows, strict=True)
    fields = [Field("Truth", truths), Field("Strategy", strategies)]
    fields.append(Field("Years", [f"{term.first_year}-{term.last_year}" for term in terms]))
    for name in MEASURES:
        said = measure_words(result, name)
        show = said.show if said.is_share else words.estimate
        fields.append(Field(said.long, [getattr(term, name) for term in terms], show))
    title = f"Every measure for {result.stock.name}"
    return Listing(title, fields, note=_IMITATED, printed=False)


def by_year(result: Evaluation) -> Listing:
    runs = [(truth.name, each) for truth in result.truths for each in truth.strategies]
    keys = [(truth, each.name, year) for truth, each in runs for year in result.years]
    truths, strategies, years = zip(*keys, strict=True)
    fields = [
        Field("Truth", truths),
        Field("Strategy", strategies),
        Field("Year", years, words.year),
    ]
    for name in ("ssb", "catch", "f"):
        said = quantity_words(result.stock, name)
        medians = [value for _, each in runs for value in getattr(each, name).p50]
        fields.append(Field(said.heading, medians, said.show))
    terms, show = result.truths[0].yardstick.terms, measure_words(result, "risk_1").show
    for heading, name in (
        ("Overfishing", "probability_overfishing"),
        (words.capitalised(terms.below_threshold), "probability_below_threshold"),
        ("At target", "probability_rebuilt"),
    ):
        fields.append(Field(heading, [p for _, each in runs for p in getattr(each, name)], show))
    title = f"{result.stock.name}, year by year"
    return Listing(title, fields, note=f"Medians and chances. {_IMITATED}", printed=False)


def _period(term: Term) -> str:
    return f"{when(term.first_year).capitalize()} to {term.last_year}"


def _method(result: Evaluation) -> str:
    runs = f"{result.simulations:,} simulations" if result.simulations > 1 else "one run"
    return f"{result.stock.name}; {runs}"


def future_name(strategy: int, truth: int) -> str:
    """From their positions."""
    return f"future_{strategy + 1}" + f"_truth_{truth + 1}" * bool(truth)


def scorecard_name(truth: int) -> str:
    return "scorecard" + f"_truth_{truth + 1}" * bool(truth)


def charts_of(result: Evaluation) -> Charts:
    charts = {
        "trade_off": partial(trade_off, result, "long_term"),
        "trade_off_short_term": partial(trade_off, result, "short_term"),
    }
    for t, truth in enumerate(result.truths):
        for s, strategy in enumerate(truth.strategies):
            charts[future_name(s, t)] = partial(future, result, truth, strategy)
    return charts


def listings_of(result: Evaluation) -> Listings:
    cards = {scorecard_name(t): partial(scorecard, result, e) for t, e in enumerate(result.truths)}
    return cards | {"measures": partial(measures, result), "by_year": partial(by_year, result)}
