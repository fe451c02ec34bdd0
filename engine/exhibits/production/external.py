"""An assessment's surplus production: against biomass, by year, and how well its peak is known."""

from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import YEARS, Axis, Bars, Chart, Line, Mark, Note, Panel, Points, Rule
from engine.crosschecks.production.external.fit import ExternalFit
from engine.crosschecks.production.statistics import QUANTITIES, SIGNIFICANT, Interval
from engine.exhibits.production import shared
from engine.exhibits.titles import titled

_METHODS = {"delta": "Delta", "profile": "Profile", "bootstrap": "Bootstrap", "mcmc": "MCMC"}
_TOO_NARROW = "All take the assessment's biomass as exact, so all are too narrow."


def charts_of(result: ExternalFit) -> Charts:
    builders = {"curve": _curve, "rate": _rate, "years": _by_year}
    if _ends(result, "delta", "f_msy"):
        builders["intervals"] = _intervals
    if result.b_msy and np.isfinite(result.cloud.get("b_msy", [])).any():
        builders["cloud"] = _cloud
    return titled(result, builders, descriptive=("rate", "years"))


def listings_of(result: ExternalFit) -> Listings:
    builders = {"estimates": _estimates, "fit": _fit, "years": _years}
    return {name: partial(build, result) for name, build in builders.items()}


def _quantities(result: ExternalFit) -> dict[str, tuple[str, words.Show]]:
    return {
        key: (shared.axis_title(key, result.stock.unit), shared.shown(key)) for key in QUANTITIES
    }


def _ends(result: ExternalFit, method: str, quantity: str) -> Interval | None:
    return (result.intervals[method] or {}).get(quantity)


def _subtitle(result: ExternalFit) -> str:
    curve = "linear" if result.b is None else "Schaefer"
    errors = f"moving average of order {result.ma.size}" if result.ma.size else "independent errors"
    how = ", ".join([f"{curve} curve", errors, *result.departures])
    period = shared.period(result.years)
    return f"{result.stock.name}, {period} \u00b7 external production \u00b7 {how}"


def _headline(result: ExternalFit) -> str:
    if result.msy and result.b_msy:
        return shared.peak_title(result.msy, result.b_msy, result.stock.unit)
    if result.f_msy and result.b is None and result.b_p < SIGNIFICANT:
        return f"The linear curve asked for gives an Fmsy of {words.rate(result.f_msy)}, and no MSY"
    if result.f_msy:
        return f"Production shows no peak; it suggests an Fmsy of {words.rate(result.f_msy)}"
    return "Fitted production is not above zero, so there is no MSY"


def _scatter(result: ExternalFit, heights: Floats, name: str) -> list[Mark]:
    named = shared.year_labels(result.years.tolist(), 10)
    sizes = np.maximum(14 * np.sqrt(result.weights / result.weights.max()), 4)
    return [
        Line(result.biomass, heights, color=theme.GREY, width=theme.THIN_LINE),
        Points(result.biomass, heights, name, size=sizes, labels=named),
    ]


def _fitted(result: ExternalFit, *, per_biomass: bool) -> list[Mark]:
    """Solid as far as the largest biomass seen, and dashed beyond."""
    seen = float(result.biomass.max())
    end = max(1.1 * seen, min(2 * (result.b_msy or 0), 3 * seen))
    marks: list[Mark] = []
    for name, biomass in (("Fitted", np.linspace(0, seen)), ("Beyond", np.linspace(seen, end))):
        height = (result.a + (result.b or 0) * biomass) * (1 if per_biomass else biomass)
        is_seen = name == "Fitted"
        marks.append(
            Line(biomass, height, name, color=theme.BLUE, dash="solid" if is_seen else "dash")
        )
    return marks


def _curve(result: ExternalFit) -> Chart:
    unit = result.stock.unit
    marks = [*_fitted(result, per_biomass=False), *_scatter(result, result.production, "Years")]
    if result.b_msy and result.msy and result.b_msy < 3 * result.biomass.max():
        peak = result.b_msy, result.msy
        marks.append(
            Points([peak[0]], [peak[1]], "MSY", color=theme.BLUE, size=24, symbol="diamond")
        )
        marks.append(Note(*peak, "MSY", side="above", bold=True))
    return Chart(
        title=_headline(result),
        subtitle=_subtitle(result),
        reading=(
            "Each dot is a year's surplus production: the catch plus the change in the "
            "assessment's biomass. Smaller dots count for less. The curve is dashed beyond the "
            "largest biomass seen, and a peak there is an extrapolation."
        ),
        panels=[Panel(Axis(f"Biomass ({unit})"), Axis(f"Surplus production ({unit})"), marks)],
    )


def _rate(result: ExternalFit) -> Chart:
    rates = result.production / result.biomass
    marks = [*_fitted(result, per_biomass=True), *_scatter(result, rates, "Years")]
    finding = "falls" if result.b_p < SIGNIFICANT else "does not clearly fall"
    x, y = Axis(f"Biomass ({result.stock.unit})"), Axis("Production / biomass (per year)")
    return Chart(
        title=f"The rate of production {finding} as biomass rises ({shared.p_text(result.b_p)})",
        subtitle=_subtitle(result),
        reading=(
            "A crowded stock grows more slowly. Only if the dots fall to the right can the data "
            "show where production peaks. Fmsy is half the height at which the line starts."
        ),
        panels=[Panel(x, y, marks)],
    )


def _by_year(result: ExternalFit) -> Chart:
    years = np.arange(result.years[0], result.years[-1] + 1)
    production = np.full(years.size, np.nan)
    production[result.years - years[0]] = result.production
    marks: list[Mark] = [
        Bars(result.years, result.catch, "Catch"),
        Line(
            years, production, "Production", color=theme.BLUE, markers="filled", label="Production"
        ),
    ]
    if result.msy:
        marks.append(Rule(result.msy, f"MSY {words.estimate(result.msy)}"))
    above = int(np.sum(result.catch > result.production))
    return Chart(
        title=f"Catch was above production in {above} of {result.years.size} years",
        subtitle=_subtitle(result),
        reading=(
            "Bars are catches. In a year when the bar stands above the line, the stock shrank. "
            f"Production was below zero in {words.percent(result.negative_share)} of the years."
        ),
        panels=[Panel(YEARS, Axis(f"Catch and production ({result.stock.unit})"), marks)],
    )


def _intervals(result: ExternalFit) -> Chart:
    shown = {key: named for key, named in _quantities(result).items() if getattr(result, key)}
    panels = [
        shared.intervals_panel(
            name,
            getattr(result, key),
            {row: ends for method, row in _METHODS.items() if (ends := _ends(result, method, key))},
            show,
        )
        for key, (name, show) in shown.items()
    ]
    key = "msy" if result.msy else "f_msy"
    name, unit = ("MSY", f" {result.stock.unit}") if result.msy else ("Fmsy", "")
    low, high = _ends(result, "profile", key) or (None, None)
    show, level = shown[key][1], f"{words.brief(100 * result.level, 4)}%"
    title = f"{name} lies between {show(low)} and {show(high)}{unit} ({level} profile)"
    if low is None or high is None:
        title = f"The data set no {'upper' if high is None else 'lower'} limit on {name}"
    return Chart(
        title=title,
        subtitle=_subtitle(result),
        reading=(
            f"Each row is another way to a {level} interval around the same estimate. Delta is "
            f"always symmetric, so trust the others where they differ from it. {_TOO_NARROW}"
        ),
        panels=panels,
        share_y=True,
    )


def _cloud(result: ExternalFit) -> Chart:
    estimate = result.b_msy or 0.0, result.f_msy or 0.0
    b_msy, f_msy = result.cloud["b_msy"], result.cloud["f_msy"]
    flat = float(np.mean(~np.isfinite(b_msy)))
    return Chart(
        title=f"{words.percent(flat)} of the refits find no peak"
        if flat
        else "Every refit finds a peak",
        subtitle=_subtitle(result),
        reading=(
            f"Each dot is one of {b_msy.size:,} refits with the years' errors reshuffled. A long "
            "tail to the right means that a much larger Bmsy cannot be ruled out."
        ),
        panels=[shared.cloud_panel((b_msy, f_msy), estimate, result.stock.unit)],
    )


def _estimates(result: ExternalFit) -> Listing:
    names, shows = zip(*_quantities(result).values(), strict=True)
    keys = list(_quantities(result))
    fields = [
        Field("Quantity", names),
        Field("Estimate", [getattr(result, k) for k in keys], shows),
    ]
    for method, name in _METHODS.items():
        if result.intervals[method]:
            lows, highs = zip(
                *(_ends(result, method, k) or (None, None) for k in keys), strict=True
            )
            fields += [Field(f"{name} low", lows, shows), Field(f"{name} high", highs, shows)]
    title = f"External production: estimates and {words.brief(100 * result.level, 4)}% intervals"
    return Listing(title, fields, note=_TOO_NARROW)


def _fit(result: ExternalFit) -> Listing:
    rows: list[tuple[str, float | None, words.Show]] = [
        ("Years fitted", result.years.size, words.year),
        ("a, the slope at no biomass", result.a, words.estimate),
        ("b, the bend", result.b, words.estimate),
        ("Test for a bend", result.b_p, lambda p: shared.p_text(p or 0.0)),
        *((f"Moving average, lag {n}", value, words.rate) for n, value in enumerate(result.ma, 1)),
        ("Years with production below 0", result.negative_share, words.percent),
    ]
    if result.proxy_f:
        name = f"Proxy Bmsy at F = {words.rate(result.proxy_f)} ({result.stock.unit})"
        rows.append((name, result.proxy_b_msy, words.estimate))
    if result.mcmc:
        rows.append(("MCMC, effective draws", result.mcmc.ess, words.year))
    names, values, shows = zip(*rows, strict=True)
    return Listing("The fit", [Field("Quantity", names), Field("Value", values, shows)])


def _years(result: ExternalFit) -> Listing:
    columns = {"Biomass": result.biomass, "Catch": result.catch, "Production": result.production}
    fields = [Field("Year", result.years, words.year)]
    fields += [Field(f"{name} ({result.stock.unit})", values) for name, values in columns.items()]
    fields.append(Field("Weight", result.weights, words.as_given))
    return Listing("Surplus production by year", fields, printed=False)
