"""Six stock-recruit fits, and the yields that each implies."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.base import words
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Axis, Chart, Line, Mark, Note, Panel, Points, Values
from engine.crosschecks.production.age_based import FORM_NAMES, AgeBasedFit, Candidate
from engine.dynamics.per_recruit import F_LIMIT
from engine.exhibits.titles import titled

_COLORS = dict(zip(FORM_NAMES, theme.SERIES, strict=False))


def charts_of(result: AgeBasedFit) -> Charts:
    return titled(result, {"recruits": _recruits} | ({"yield": _yield} if result.best else {}))


def listings_of(result: AgeBasedFit) -> Listings:
    return {"models": partial(_models, result), "parameters": partial(_parameters, result)}


def _subtitle(result: AgeBasedFit) -> str:
    period = f"spawning of {result.years[0]}-{result.years[-1]}"
    return f"{result.stock.name}, {period} \u00b7 solid: lognormal error; dashed: normal"


def _ssb_title(result: AgeBasedFit) -> str:
    stock = result.stock
    return f"Spawning biomass, SSB ({stock.unit})" if stock.ssb_is_biomass else "Spawning output"


def _line(result: AgeBasedFit, model: Candidate, x: Values, y: Values) -> Line:
    return Line(
        x,
        y,
        model.name,
        color=_COLORS[model.curve.form],
        dash="solid" if model.curve.likelihood == "lognormal" else "dash",
        width=5 if model is result.best else theme.THIN_LINE,
    )


def _form_key(result: AgeBasedFit, form: str) -> str:
    own = [model for model in result.models if model.curve.form == form]
    failed = "" if any(model.curve.converged for model in own) else " (failed, not drawn)"
    return f"{FORM_NAMES[form]} {words.percent(sum(model.aic_weight for model in own))}{failed}"


def _recruits(result: AgeBasedFit) -> Chart:
    best, ssb = result.best, np.linspace(0, 1.05 * result.ssb.max(), 81)
    marks: list[Mark] = []
    drawn = [model for model in result.ranked if model.curve.converged]
    for model in (model for model in result.models if model.curve.converged):
        line, form = _line(result, model, ssb, model.curve.recruits(ssb)), model.curve.form
        leads = model is next(each for each in drawn if each.curve.form == form)
        marks.append(replace(line, label=FORM_NAMES[form] * leads))
    title = "No curve that fits these recruits gives an MSY"
    if best and (point := best.at_msy):
        end = min(ssb[-1], result.recruits.max() * point.ssb_per_recruit)
        x, y = [0, end], [0, end / point.ssb_per_recruit]
        marks.append(Line(x, y, "Replacement at Fmsy", width=theme.THIN_LINE, dash="dot"))
        marks.append(Note(0.85 * x[1], 0.85 * y[1], "Replacement at Fmsy", side="left"))
        catch = f"{words.estimate(point.yield_)} {result.stock.unit}"
        title = f"The best usable fit, {FORM_NAMES[best.curve.form]}, gives an MSY of {catch}"
        title = title.replace(" usable", "") if best is result.ranked[0] else title
    named = [str(year) if year in result.years[[0, -1]] else "" for year in result.years]
    marks.append(Points(result.ssb, result.recruits, "Years", size=11, labels=named))
    return Chart(
        title=title,
        subtitle=_subtitle(result),
        reading=(
            "Each dot is a year's spawners and the young fish that they gave. Percentages are "
            "shares of the evidence (AIC weights). At Fmsy the stock settles where the dotted line "
            "meets the best fit, in bold."
        ),
        panels=[
            Panel(
                Axis(_ssb_title(result)), Axis(f"Recruits ({count_unit(result.stock.unit)})"), marks
            )
        ],
        legend=[(_form_key(result, form), color) for form, color in _COLORS.items()],
    )


def _yield(result: AgeBasedFit) -> Chart:
    peaks = [(model, point) for model in result.models if (point := model.at_msy)]
    rates = [model.figures["f_msy"] or 0.0 for model in result.plausible]
    highest = min(max(3 * max(rates), 1.2 * max(point.f or 0.0 for _, point in peaks)), F_LIMIT)
    by_f: list[Mark] = []
    by_ssb: list[Mark] = []
    for model, point in peaks:
        f, catch, ssb = result.equilibria(model, highest)
        color, top = _COLORS[model.curve.form], [point.yield_ or 0.0]
        by_f += [_line(result, model, f, catch), Points([point.f or 0.0], top, color=color)]
        by_ssb += [_line(result, model, ssb, catch), Points([point.ssb or 0.0], top, color=color)]
        if model is next(each for each, _ in peaks if each.curve.form == model.curve.form):
            by_f.append(Note(point.f or 0.0, top[0], FORM_NAMES[model.curve.form], side="above"))
    catches, unit = [point.yield_ or 0.0 for _, point in peaks], result.stock.unit
    low, high = words.estimate(min(catches)), words.estimate(max(catches))
    y = Axis(f"Equilibrium yield ({unit})")
    forms = dict.fromkeys(model.curve.form for model, _ in peaks)
    return Chart(
        title=f"MSY is {low} {unit}"
        if low == high
        else f"MSY runs from {low} to {high} {unit}, by the choice of curve",
        subtitle=_subtitle(result),
        reading=(
            "The catch that could be kept up for ever at each rate of fishing, and at each size of "
            "stock. Dots mark MSY, and the best fit is bold. Curves that fit the past alike can "
            "give very different answers."
        ),
        panels=[
            Panel(Axis("Fully selected F (per year)"), y, by_f),
            Panel(Axis(_ssb_title(result)), y, by_ssb),
        ],
        share_y=True,
        legend=[(FORM_NAMES[form], _COLORS[form]) for form in forms],
    )


def _models(result: AgeBasedFit) -> Listing:
    ranked, stock = result.ranked, result.stock
    columns = {
        "f_msy": ("Fmsy", words.rate),
        "msy": (f"MSY ({stock.unit})", words.estimate),
        "ssb_msy": (f"SSBmsy ({stock.ssb_unit})", words.estimate),
        "b_msy": (f"Bmsy ({stock.unit})", words.estimate),
        "f_msy_biomass_weighted": ("MSY / Bmsy", words.rate),
    }
    fields = [
        Field("Curve, error", [model.name for model in ranked]),
        Field("AIC", [model.curve.aic for model in ranked], words.ratio),
        Field("Weight", [model.aic_weight for model in ranked], words.percent),
        *(Field(name, [m.figures[k] for m in ranked], show) for k, (name, show) in columns.items()),
    ]
    note = (
        "Fmsy is fully selected, and Bmsy is mean biomass over the year. MSY / Bmsy is the figure "
        "to set beside a production model's Fmsy."
    )
    return Listing("Age-based MSY, the best fit first", fields, note=note)


def _parameters(result: AgeBasedFit) -> Listing:
    ranked = result.ranked
    fields = [
        Field("Curve, error", [model.name for model in ranked]),
        Field("Converged", [model.curve.converged for model in ranked]),
        Field("Alpha", [model.curve.alpha for model in ranked]),
        Field("Beta", [model.curve.beta for model in ranked]),
        Field("Steepness", [model.settings.get("steepness") for model in ranked]),
        Field("Unfished recruits", [m.settings.get("unfished_recruitment") for m in ranked]),
    ]
    return Listing("The curves' parameters", fields)
