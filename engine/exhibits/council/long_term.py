"""Long-term yield and risk against F, and the stock-recruit curves behind them."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.base import words
from engine.base.arrays import floats
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Band, Chart, Line, Mark, Note, Panel, Points, Rule, Side
from engine.council.long_term import LongTerm
from engine.council.yield_curves import NEAR_MSY, POINT_NAMES, RISKS
from engine.dynamics.ensemble import Ensemble
from engine.dynamics.f_scale import f_scale_of
from engine.dynamics.stock_recruit_fits import on_curves
from engine.exhibits.council.fans import RECRUITS, quantity_words, when
from engine.exhibits.council.wording import like

CURVE_NAMES = {
    "beverton_holt": "Beverton-Holt",
    "ricker": "Ricker",
    "segmented": "Segmented",
    "segmented_at_b_lim": "Segmented at Blim",
}
_MEANINGS = {
    "f_msy": "The highest median yield",
    "f_msy_lower": "95% of that yield, with less fishing",
    "f_msy_upper": "95% of that yield, with more fishing",
    "f_msy_mean": "The highest mean yield",
    "f_p05": "SSB below the limit in 1 year of 20",
    "f_lim": "SSB below the limit in half of years, with no error in F",
}
_IMITATED = "The assessment is imitated by an error in F, not refitted."
_RANGE = "#FBE3B4"
_MOST_CURVES = 2_000  # enough for a band


def yield_chart(result: LongTerm) -> Chart:
    scan, points, unit = result.constant, result.points, result.stock.unit
    yields, name = scan.yields, result.yield_is.capitalize()
    marks: list[Mark] = []
    if result.simulations > 1:
        marks.append(Band(scan.f, yields.p05, yields.p95, f"{name}, 90%"))
    if (low := points["f_msy_lower"]) and (high := points["f_msy_upper"]):
        within = floats([low.f, *scan.f[(scan.f > low.f) & (scan.f < high.f)], high.f])
        top = np.interp(within, scan.f, yields.p50)
        marks.append(Band(within, 0 * top, top, "Range of Fmsy", color=_RANGE, opacity=0.8))
    marks.append(Line(scan.f, yields.p50, f"{name}, median"))
    if msy := points["f_msy"]:
        marks.append(Rule(msy.f, f"Fmsy {words.rate(msy.f)}", vertical=True))
    if (today := _last_f(result)) and today[1] <= scan.f[-1]:
        year, f = today
        height = float(np.interp(f, scan.f, yields.p50))
        marks.append(Points([f], [height], f"F in {when(year)}", color=theme.VERMILION, size=22))
        marks.append(Note(f, height, f"F in {when(year)}: {words.rate(f)}", side="above"))
    across = Axis(_f_title(result), high=float(scan.f[-1]))
    above = replace(across, title="") if result.ssb_limit else across
    panels = [Panel(above, Axis(), marks, f"Yearly {result.yield_is} ({unit})")]
    reading = [
        f"The dark line is a middling year's {result.yield_is} after long fishing at each F.",
        "Nine years in ten lie in the blue band." * (result.simulations > 1),
        f"The amber range of F gives {words.percent(NEAR_MSY)} of the most." * bool(low and high),
    ]
    if result.ssb_limit:
        panels.append(_risk_panel(result, across))
        reading.append("Beneath: how often the stock is below its limit.")
    return Chart(
        title=_finding(result),
        subtitle=_method(result),
        reading=" ".join(filter(None, [*reading, _IMITATED])),
        panels=panels,
        columns=1,
        share_x=True,
    )


def _risk_panel(result: LongTerm, across: Axis) -> Panel:
    marks: list[Mark] = []
    for name, label, color in (
        ("constant", "Constant F", theme.DARK),
        ("trigger", "With the trigger", theme.BLUE),
    ):
        if (scan := result.scans[name]) and (risk := scan.probability_below_limit) is not None:
            marks.append(Line(scan.f, risk, label, color=color))
            if result.scans["trigger"]:  # inside the panel, to keep it as wide as the one above
                at = round(0.9 * (risk.size - 1))
                side: Side = "below" if name == "constant" and risk[at] > 0.5 else "above"
                marks.append(Note(scan.f[at], risk[at], label, side=side))
    for name in RISKS:
        if point := result.points[name]:
            label = f"{POINT_NAMES[name]} {words.rate(point.f)}"
            marks.append(Rule(point.f, label, vertical=True, dash="dot"))
    ssb = quantity_words(result.stock, "ssb")
    title = f"Years with {ssb.short} below {words.estimate(result.ssb_limit)} {ssb.unit}"
    return Panel(across, Axis(high=1, percent=True), marks, title)


def _finding(result: LongTerm) -> str:
    msy, safe, scan = result.points["f_msy"], result.points["f_p05"], result.constant
    if msy is None and scan.yields.p50.argmax() == scan.f.size - 1:
        return f"Long-term yield is still rising at F = {words.rate(scan.f[-1])}"
    if msy is None:
        return "No F tried gives any lasting yield"
    peak = f"peaks at F = {words.rate(msy.f)}"
    if safe and safe.full_f < msy.full_f:
        return f"Yield {peak}, but risk passes 5% at {words.rate(safe.f)}"
    return f"Long-term yield {peak}, at {words.estimate(msy.yield_)} {result.stock.unit} a year"


def _method(result: LongTerm) -> str:
    model = result.stock.settings.recruitment_model
    recruits = RECRUITS["ensemble" if result.ensemble else model]
    runs = f"{result.simulations:,} simulations" if result.simulations > 1 else "one run"
    return f"{result.stock.name}; {recruits}; {runs}"


def _f_title(result: LongTerm) -> str:
    scale = f_scale_of(result.stock)
    return f"Fishing mortality, F (per year): {scale.name if scale else 'fully selected'}"


def _last_f(result: LongTerm) -> tuple[int, float] | None:
    """The assessment's latest F, on the scale of the axis."""
    stock = result.stock
    f = stock.series("f" if result.constant.reported_f is None else "reported_f")
    known = np.flatnonzero((f >= 0) & (stock.years <= stock.terminal_year))
    return (int(stock.years[known[-1]]), float(f[known[-1]])) if known.size else None


def recruits_chart(result: LongTerm, ensemble: Ensemble) -> Chart:
    pairs, shares = ensemble.pairs, ensemble.shares
    ssb = np.linspace(0, 1.1 * pairs.ssb.max(), 111)
    form, alpha, beta = floats(next(ensemble.luck(result.stock.settings.seed))[:, :_MOST_CURVES])
    simulated = on_curves(form, alpha, beta, floats(np.tile(ssb[:, None], form.size)))
    low, high = np.quantile(simulated, [0.05, 0.95], axis=1)
    marks: list[Mark] = [Band(ssb, low, high, "Simulated recruits, 90%")]
    for at, (curve, fit) in enumerate(ensemble.original.items()):
        recruits = on_curves(fit.form, fit.alpha, fit.beta, floats(ssb[:, None]))[:, 0]
        label = f"{CURVE_NAMES[curve]} {words.percent(shares[curve])}"
        color = theme.series_color(at)
        marks.append(Line(ssb, recruits, CURVE_NAMES[curve], color=color, label=label))
    marks.append(Points(pairs.ssb, pairs.recruits, "Past recruits", size=12))
    marks.append(Note(pairs.ssb[-1], pairs.recruits[-1], f" {pairs.years[-1]}", bold=True))
    best = max(shares, key=shares.__getitem__)
    title = f"{CURVE_NAMES[best]} fits best in {words.percent(shares[best])} of resamples"
    across, up = (quantity_words(result.stock, name) for name in ("ssb", "recruits"))
    return Chart(
        title=title if len(shares) > 1 else f"Every simulation has a {CURVE_NAMES[best]} curve",
        subtitle=f"{result.stock.name}: {up.heading} of {pairs.years[0]}-{pairs.years[-1]}",
        reading=(
            "Each dot is one year's young fish, against the stock that spawned them. Every "
            "simulation redraws the dots and keeps the curve that fits them best; each label says "
            "how often that curve was kept. Nine simulated years in ten lie in the band. Beyond "
            "the dots, the curves are guesses."
        ),
        panels=[Panel(Axis(f"{across.long} ({across.unit})"), Axis(), marks)],
    )


def points_table(result: LongTerm) -> Listing:
    points, ssb = result.points.values(), quantity_words(result.stock, "ssb")
    meanings = dict(_MEANINGS)
    meanings["f_p05"] += ", with the trigger" * bool(result.scans["trigger"])
    fields = [Field("Point", list(POINT_NAMES.values())), Field("Where", list(meanings.values()))]
    if result.constant.reported_f is not None:
        fields.append(Field("Assessment's F", [p and p.reported_f for p in points], words.rate))
    fields += [
        Field("Fully selected F", [p and p.full_f for p in points], words.rate),
        Field(_yield_heading(result), [p and p.yield_ for p in points]),
        Field(ssb.heading, [p and p.ssb for p in points]),
    ]
    note = f"Yield and {ssb.short} are medians, but for the yield at the highest mean. {_IMITATED}"
    return Listing(f"Long-term reference points of {result.stock.name}", fields, note=note)


def scan_table(result: LongTerm) -> Listing:
    scan, ssb = result.constant, quantity_words(result.stock, "ssb")
    show = words.chance if result.simulations > 1 else words.percent
    fields = [] if scan.reported_f is None else [Field("Assessment's F", scan.f, words.rate)]
    catch, spawners = like(scan.yields.p95.max()), like(scan.ssb.p50.max())
    fields += [
        Field("Fully selected F", scan.full_f, words.rate),
        Field(_yield_heading(result), scan.yields.p50, catch),
        Field("Yield 5%", scan.yields.p05, catch),
        Field("Yield 95%", scan.yields.p95, catch),
        Field(ssb.heading, scan.ssb.p50, spawners),
    ]
    headings = {
        "constant": "Below limit",
        "trigger": "With the trigger",
        "no_error": "With no error",
    }
    for name, heading in headings.items():
        if (each := result.scans[name]) and each.probability_below_limit is not None:
            fields.append(Field(heading, each.probability_below_limit, show))
    title = f"{result.stock.name} in the long run, at each F"
    return Listing(title, fields, note=f"Medians over years. {_IMITATED}", printed=False)


def curves_table(result: LongTerm, ensemble: Ensemble) -> Listing:
    fits = ensemble.original.values()
    fields = [
        Field("Curve", [CURVE_NAMES[curve] for curve in ensemble.original]),
        Field("Share of simulations", list(ensemble.shares.values()), words.percent),
        Field("Alpha", [fit.alpha[0] for fit in fits]),
        Field(f"Beta ({result.stock.ssb_unit})", [fit.beta[0] for fit in fits]),
        Field("Sigma", [fit.sigma[0] for fit in fits], words.ratio),
        Field("Autocorrelation", [fit.rho[0] for fit in fits], words.ratio),
    ]
    note = "Fitted to the years as they were. Each simulation has its own fit to a resample."
    return Listing(f"Stock-recruit curves of {result.stock.name}", fields, note=note)


def _yield_heading(result: LongTerm) -> str:
    return f"{result.yield_is.capitalize()} ({result.stock.unit})"


def charts_of(result: LongTerm) -> Charts:
    charts = {"yield": partial(yield_chart, result)}
    if result.ensemble:
        charts["recruits"] = partial(recruits_chart, result, result.ensemble)
    return charts


def listings_of(result: LongTerm) -> Listings:
    listings = {"points": partial(points_table, result), "scan": partial(scan_table, result)}
    if result.ensemble:
        listings["curves"] = partial(curves_table, result, result.ensemble)
    return listings
