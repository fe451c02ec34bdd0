"""The table of catch options as an advice sheet lays it out, its basis, and its two charts."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from engine.base import words
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Bars, Chart, Line, Mark, Panel, Points
from engine.charts.panels import limit_rule, target_rule
from engine.council.catch_options import CatchOptions, OptionRow, Removed
from engine.council.option_targets import Target
from engine.dynamics.f_scale import scale_in_force
from engine.exhibits.council.fans import quantity_words
from engine.exhibits.council.wording import Wording, like, span
from engine.projection.last_year import estimated_survivors
from engine.stock.stock import Stock

_LABELS = {
    "advice": "Advice",
    "advice_lower": "Advice, lower end",
    "zero": "No fishing",
    "f_msy": "Fmsy",
    "f_msy_lower": "Lower Fmsy",
    "f_msy_upper": "Upper Fmsy",
    "f_pa": "Fpa",
    "f_lim": "Flim",
    "status_quo": "F as in {last}",
    "b_lim": "Leave SSB at Blim",
    "b_pa": "Leave SSB at Bpa",
    "msy_btrigger": "Leave SSB at MSY Btrigger",
    "stable_ssb": "Keep SSB as it is",
    "rollover": "Same as the advice in force",
    "minus_15": "Advice in force less 15%",
    "plus_15": "Advice in force plus 15%",
}
_SOURCES = {
    "fitted": "Estimated by the assessment",
    "assumed": "Assumed: the terminal year's catch or F, as given",
    "expected": "The expected catch",
    "stated": "As the files state it",
    "fixed": "The fixed catch or F",
    "status_quo": "Status quo: the F of the year before",
}
_LEVELS = {"b_lim": "Blim", "b_pa": "Bpa", "msy_btrigger": "MSY Btrigger"}
_ROUNDING = 1e-6
_PALE = 0.6  # the share of white in the colour of a fleet's discards
_CHANGE = words.signed(
    lambda share: words.ABSENT if share is None else f"{words.whole(100 * share)}%"
)


def charts_of(result: CatchOptions) -> Charts:
    return {"trade_off": partial(trade_off_chart, result), "split": partial(split_chart, result)}


def listings_of(result: CatchOptions) -> Listings:
    found = {"options": partial(options_listing, result), "basis": partial(basis_listing, result)}
    has_parts = _fleets(result) or _has_discards(result)
    return found | ({"split": partial(split_listing, result)} if has_parts else {})


def label(result: CatchOptions, row: OptionRow) -> str:
    stock, rule = result.stock, result.rule
    if row.asked:
        return asked_label(stock, row.asked, result.year)
    if rule and row.name == "advice" and stock.settings.rule != "ices":
        limit = "ACL" if rule.has_own_acl else rule.terms.abc
        return f"Advice ({limit})" if limit.isupper() else limit
    if row.name == "zero" and row.fished.total.catch > 0:
        return "Bycatch only"
    if rule and row.name == "f_msy":
        return rule.f_msy_name
    return _LABELS[row.name].format(last=result.year - 1)


def asked_label(stock: Stock, target: Target, year: int) -> str:
    if target.is_named:
        return target.name
    value = words.brief(target.value, 9)
    return {
        "f": f"F of {value}",
        "multiple": f"{value} times the F of {year - 1}",
        "catch": f"Catch {value} {stock.unit}",
        "landings": f"Land {value} {stock.unit}",
        "ssb": f"Leave SSB at {value} {stock.ssb_unit}",
        "ssb_this_year": f"SSB of {value} {stock.ssb_unit} in {year}",
    }[target.kind]


def headline(result: CatchOptions) -> str:
    """The advised tonnes, the part landed, and the change."""
    show, unit, advice = _catch(result), result.stock.unit, result.row("advice")
    row = advice or result.row("status_quo")
    assert row is not None
    total = row.fished.total
    said = f"At the F of {result.year - 1}, the {result.year} catch would be"
    if advice:
        whose = "forecast" if result.stock.settings.rule == "assessment" else "advice"
        said = f"The {result.year} {whose} is"
    said += f" {show(total.catch)} {unit}"
    if advice and (change := row.advice_change) is not None:
        size, way = words.whole(100 * abs(change)), "up" if change > 0 else "down"
        said += ", about as before" if size == "0" else f", {way} {size}%"
    return said + f", with {show(total.landings)} {unit} landed" * (total.discards > 0)


def outcome(result: CatchOptions, row: OptionRow) -> str:
    """One row as a sentence."""
    stock, total, remark = result.stock, row.fished.total, _remark(result, row)
    return (
        f"A catch of {_catch(result)(total.catch)} {stock.unit}, at an F of {_f(result)(total.f)}, "
        f"leaves an SSB of {like(row.fished.ssb)(row.next_ssb)} {stock.ssb_unit} in "
        f"{result.year + 1} ({_CHANGE(row.ssb_change)})." + f" {remark}." * bool(remark)
    )


def options_listing(result: CatchOptions) -> Listing:
    stock, rows, year = result.stock, result.options, result.year
    ssb = [row.fished.ssb for row in rows]
    show_ssb, unit = like(max(ssb)), stock.ssb_unit
    fields = [Field("Basis", [label(result, row) for row in rows])]
    fields += _removed_fields(result, [row.fished.total for row in rows])
    note = f"SSB in {year} is {show_ssb(ssb[0])} {unit}. "
    if max(ssb) > min(ssb) * (1 + _ROUNDING):  # fishing comes before spawning
        fields.append(Field(f"SSB {year} ({unit})", ssb, show_ssb))
        note = ""
    fields.append(Field(f"SSB {year + 1} ({unit})", [row.next_ssb for row in rows], show_ssb))
    fields.append(Field("SSB change", [row.ssb_change for row in rows], _CHANGE))
    note += (
        f"Its change is from {year} to {year + 1}."
        if note
        else f"SSB change is from {year} to {year + 1}."
    )
    if in_force := stock.settings.previous_advice:
        fields.append(Field("Advice change", [row.advice_change for row in rows], _CHANGE))
        note += f" The advice in force is {_catch(result)(in_force)} {stock.unit}."
    if any(remarks := [_remark(result, row) for row in rows]):
        fields.append(Field("Note", remarks))
    note = f"Each row is one way to fish in {year}. {note} F is {_scale(stock)}."
    if any(_is_too_low(result, row) for row in rows):
        note += f" A note marks each row whose SSB in {year + 1} is below the limit."
    if not all(row.reached for row in rows):
        note += " A row that is not reached shows the nearest that fishing can come."
    return Listing(f"Catch options for {year}", fields, note=note)


def split_listing(result: CatchOptions) -> Listing:
    """The parts of F stand here, so that the options fit across one page."""
    fleets = _fleets(result)
    rows = [(row, name) for row in result.options for name in fleets or [""]]
    removed = [row.fished.fleets.get(name, row.fished.total) for row, name in rows]
    fields = [Field("Basis", [label(result, row) for row, _ in rows])]
    fields += [Field("Fleet", [name for _, name in rows])] * bool(fleets)
    fields += _removed_fields(result, removed)
    if _has_discards(result):
        fields.append(Field("F landings", [each.f_landings for each in removed], _f(result)))
        fields.append(Field("F discards", [each.f_discards for each in removed], _f(result)))
    title = f"Landings and discards in {result.year}" + ", by fleet" * bool(fleets)
    note = f"The parts of F add up to the row's, which is {_scale(result.stock)}."
    return Listing(title, fields, note=note)


def basis_listing(result: CatchOptions) -> Listing:
    columns = zip(*_years_between(result), *_starting_point(result), strict=True)
    fields = list(map(Field, ("Assumption", "Value", "Source"), columns))
    note = "Every row of the options rests on these."
    return Listing(f"Basis of the catch options for {result.year}", fields, note=note)


def trade_off_chart(result: CatchOptions) -> Chart:
    stock, year, (catches, ssb) = result.stock, result.year, result.curve
    marks: list[Mark] = [*_levels(result), Line(catches, ssb, "Any catch", color=theme.MUTED)]
    reached = [row for row in result.options if row.reached]
    advice = result.row("advice")
    if advice:  # a standard row in its place would only hide it
        reached = [
            r
            for r in reached
            if r is advice or r.asked or abs(r.next_ssb - advice.next_ssb) > _ROUNDING * r.next_ssb
        ]
    groups = (
        ("Advice", theme.VERMILION, [r for r in reached if r is advice]),
        ("Added rows", theme.BLUE, [r for r in reached if r.asked]),
        ("Standard rows", theme.DARK, [r for r in reached if not r.asked and r.name != "advice"]),
    )
    for name, color, rows in groups:  # the first to be labelled keeps its place
        x, y = [row.fished.total.catch for row in rows], [row.next_ssb for row in rows]
        size = 12 if color == theme.DARK else 24
        points = Points(x, y, name, color=color, labels=_point_labels(result, rows), size=size)
        marks += [points] if rows else []
    title = f"What each catch in {year} leaves to spawn in {year + 1}"
    if (stable := result.row("stable_ssb")) and stable.reached:
        most = _catch(result)(stable.fished.total.catch)
        title = f"SSB falls if the {year} catch is over {most} {stock.unit}"
    elif (zero := result.row("zero")) and zero.next_ssb < zero.fished.ssb:
        title = f"SSB falls by {year + 1} even with no fishing"
    x_axis = Axis(f"Catch in {year} ({stock.unit})")
    return Chart(
        title=title,
        subtitle=f"{stock.name}; spawning biomass (SSB) in {year + 1} against the catch in {year}",
        reading="Moving right catches more now and leaves less to spawn. Each point is a row of "
        "the table, and the lines across are the stock's reference levels.",
        panels=[Panel(x_axis, Axis(f"SSB in {year + 1} ({stock.ssb_unit})", zero=False), marks)],
    )


def _point_labels(result: CatchOptions, rows: Sequence[OptionRow]) -> list[str]:
    """Rows of one catch share a label, for a second would be pushed beside another point."""
    show, labels = _catch(result), [""] * len(rows)
    catches = [show(row.fished.total.catch) for row in rows]
    for row, catch in zip(rows, catches, strict=True):
        name = label(result, row)
        if row.asked or row.name == "advice":
            name += f": {catch}" * (catch not in name)
        elif row.name in _LEVELS:
            name = f"To {_LEVELS[row.name]}"
        first = catches.index(catch)
        labels[first] += f", {name}" if labels[first] else name
    return labels


def split_chart(result: CatchOptions) -> Chart:
    stock, rows, fleets = result.stock, result.options, _fleets(result)
    parts = []
    for at, fleet in enumerate(fleets or [""]):
        removed = [row.fished.fleets[fleet] if fleet else row.fished.total for row in rows]
        color, discards = theme.series_color(at), [max(each.discards, 0) for each in removed]
        landed = [each.catch - thrown for each, thrown in zip(removed, discards, strict=True)]
        parts.append((f"{fleet} landings" if fleet else "Landings", color, landed))
        if any(discards):
            parts.append((f"{fleet} discards" if fleet else "Discards", _paler(color), discards))
    totals = [_catch(result)(row.fished.total.catch) for row in rows]
    base, marks = np.zeros(len(rows)), list[Mark]()
    for name, color, values in parts:
        labels = totals if len(marks) == len(parts) - 1 else ()
        places = np.arange(len(rows))
        marks.append(
            Bars(places, values, name, base=base, color=color, horizontal=True, labels=labels)
        )
        base = base + values
    names = [label(result, row) + " (not reached)" * (not row.reached) for row in rows]
    return Chart(
        title=_split_title(result),
        subtitle=f"{stock.name}; landings and discards in {result.year}"
        + ", by fleet" * bool(fleets),
        reading="Each bar is a row's whole catch. Pale parts are fish thrown back dead.",
        panels=[Panel(Axis(f"Catch ({stock.unit})"), Axis(categories=names), marks)],
        legend=[(name, color) for name, color, _ in parts] if len(parts) > 1 else (),
        height=max(1.0, len(rows) / 13),
    )


def _split_title(result: CatchOptions) -> str:
    fished = [row.fished for row in result.options if row.fished.total.catch > 0]

    def range_of(shares: Sequence[float]) -> str:
        return " to ".join(dict.fromkeys(map(words.percent, (min(shares), max(shares)))))

    if _has_discards(result):
        shares = [each.total.discards / each.total.catch for each in fished]
        return f"Discards are {range_of(shares)} of the {result.year} catch"
    if fished and (fleets := fished[0].fleets):
        largest = max(fleets, key=lambda name: fleets[name].catch)
        shares = [each.fleets[largest].catch / each.total.catch for each in fished]
        return f"{largest} takes {range_of(shares)} of the {result.year} catch"
    return f"The whole {result.year} catch is counted as landed"


def _paler(color: str) -> str:
    mixed = (round(part + _PALE * (255 - part)) for part in bytes.fromhex(color[1:]))
    return f"#{bytes(mixed).hex()}"


def _fleets(result: CatchOptions) -> list[str]:
    return list(result.options[0].fished.fleets)


def _has_discards(result: CatchOptions) -> bool:
    return any(row.fished.total.discards > 0 for row in result.options)


def _catch(result: CatchOptions) -> words.Show:
    return like(max(row.fished.total.catch for row in result.options))


def _f(result: CatchOptions) -> words.Show:
    return (
        Wording(result.stock, result.rule, _catch(result)).show("f") if result.rule else words.rate
    )


def _scale(stock: Stock) -> str:
    return scale.name if (scale := scale_in_force(stock)) else "fully selected"


def _removed_fields(result: CatchOptions, rows: Sequence[Removed]) -> list[Field]:
    unit, catch, f = result.stock.unit, _catch(result), _f(result)
    columns: dict[str, tuple[str, Callable[[float], str]]] = {
        "catch": (f"Catch ({unit})", catch),
        "landings": (f"Landed ({unit})", catch),
        "discards": (f"Discards ({unit})", catch),
        "f": ("F", f),
    }
    return [
        Field(heading, [getattr(row, key) for row in rows], show)
        for key, (heading, show) in columns.items()
        if key in ("catch", "f") or _has_discards(result)
    ]


def _limit(result: CatchOptions) -> tuple[str, float] | None:
    """Blim, else the rule's own line."""
    if b_lim := result.stock.settings.b_lim:
        return "below Blim", b_lim
    rule = result.rule
    return (rule.terms.below_threshold, rule.ssb_threshold) if rule else None


def _is_too_low(result: CatchOptions, row: OptionRow) -> bool:
    return (limit := _limit(result)) is not None and row.next_ssb < limit[1] * (1 - _ROUNDING)


def _remark(result: CatchOptions, row: OptionRow) -> str:
    said = [] if row.reached else ["Not reached"]
    if (limit := _limit(result)) and _is_too_low(result, row):
        said.append(limit[0])
    remark = "; ".join(said)
    return words.capitalised(remark)


def _levels(result: CatchOptions) -> list[Mark]:
    settings, named = result.stock.settings, dict[float, list[str]]()
    for setting, name in _LEVELS.items():
        if level := getattr(settings, setting):
            named.setdefault(level, []).append(name)
    if result.rule and not named:
        return [*Wording(result.stock, result.rule, _catch(result)).levels()]
    return [
        (limit_rule if level == settings.b_lim else target_rule)(words.listed(names), level)
        for level, names in named.items()
    ]


def _years_between(result: CatchOptions) -> Iterator[tuple[str, str, str]]:
    stock, show = result.stock, _catch(result)
    for fished, source in result.before:
        total = fished.total
        landed = f", of which {show(total.landings)} landed" * (total.discards > 0)
        value = f"F {_f(result)(total.f)}; catch {show(total.catch)} {stock.unit}{landed}"
        adjusted = ", then adjusted" * bool(source == "fitted" and stock.settings.retro_rho)
        yield f"Fishing in {fished.year}", value, _SOURCES[source] + adjusted
    count = quantity_words(stock, "recruits").unit
    unfished = result.table_year.at(0.0)
    recruits = {each.fished.year: each.fished.recruits for each in result.before[1:]}
    recruits |= {run.start.year: run.recruits for run in unfished}
    for year, fish in recruits.items():
        what = f"Recruits at age {stock.axes.ages[0]} in {year} ({count})"
        yield (
            what,
            words.whole(fish) if fish >= 100 else words.estimate(fish),
            _source_of_recruits(result, year),
        )


def _source_of_recruits(result: CatchOptions, year: int) -> str:
    stock, settings = result.stock, result.stock.settings
    survivors = estimated_survivors(stock) if year == stock.terminal_year + 1 else None
    if survivors is not None and survivors[..., 0].all():
        return _SOURCES["fitted"]
    if year in stock.yearly.forecast("recruits"):
        return _SOURCES["stated"]
    times = stock.yearly.forecast("recruitment_multiplier").get(year, 1.0)
    scaled = f", times {words.brief(times)}" * (times != 1)
    models = {"curve": "The stock-recruit curve", "table": "The mean of the assessment's models"}
    if model := models.get(settings.recruitment_model):
        return model + scaled + ", with no fishing in the table's years" * (year >= result.year)
    if settings.mean_recruitment is not None:
        return f"The given mean recruitment{scaled}"
    years = stock.past_recruits.years
    return f"The {settings.recruitment_average} mean of {span(years[0], years[-1])}{scaled}"


def _starting_point(result: CatchOptions) -> Iterator[tuple[str, str, str]]:
    stock, settings, last = result.stock, result.stock.settings, result.stock.terminal_year

    def source(*names: str) -> str:
        if any(stock.given.get(name) != stock.assessed.given.get(name) for name in names):
            return "Entered here"
        return "The files" if any(name in stock.given for name in names) else "The default"

    survivors = f"Projected from {last}"
    if estimated_survivors(stock) is not None:
        survivors = "The assessment's estimates" + ", but for the first age" * (
            settings.survivors == "estimated_older"
        )
    yield f"Survivors at the start of {last + 1}", survivors, source("survivors")
    if settings.retro_rho:
        divided = f"Numbers divided by {words.brief(1 + settings.retro_rho, 4)}"
        yield "Retrospective adjustment", divided, source("retro_rho")
    schedules = "As in the table by age"
    if settings.first_average_year and settings.last_average_year:
        schedules = f"Means of {span(settings.first_average_year, settings.last_average_year)}"
    used, usual = result.table_year.start.biology, stock.biology
    if not all(
        np.array_equal(getattr(used, n), getattr(usual, n))
        for n in ("weight", "maturity", "natural_mortality")
    ):
        schedules = "Each year's own"
    yield "Weights, maturity and M", schedules, "Edited here" if stock.is_edited else "The files"
    scale = _scale(stock)
    yield "Scale of F", words.capitalised(scale), source("f_ages", "f_basis", "f_scale")
    if _fleets(result):
        shares = ", ".join(
            f"{name} {words.percent(share)}" for name, share in settings.allocation or ()
        )
        yield "Fleets' shares of the catch", shares or "As their Fs give", source("allocation")
    if result.rule:
        yield "Rule of the advice", result.rule.title, source("rule")
