"""The envelope of possible biomass, the effect of smoothing, and F weighted by biomass."""

import numpy as np

from engine.arrays import Floats, floats
from engine.charts import theme, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import AGES, YEARS, Axis, Band, Bars, Chart, Line, Mark, Panel, Rule
from engine.charts.production.diagnostics.design import subtitle
from engine.production.diagnose import Diagnosis


def envelope(result: Diagnosis) -> Chart:
    series, bounds, unit = result.series, result.envelope, result.stock.unit
    bands = {name: (each.low, each.high) for name, each in bounds.swept_area.items()}
    colors = [theme.series_color(at + 2) for at in range(len(bands))]
    if bounds.low is not None and bounds.high is not None:
        bands, colors = {"From catch": (bounds.low, bounds.high)} | bands, [theme.SKY, *colors]
    marks: list[Mark] = [
        Band(
            series.years,
            _on_log(low),
            _on_log(high),
            name,
            color=color,
            opacity=0.35,
            label=name * (len(bands) == 1),
        )
        for (name, (low, high)), color in zip(bands.items(), colors, strict=True)
    ]
    if series.has_biomass:
        marks.append(Line(series.years, series.assessed_biomass, "Assessment", label="Assessment"))
    if bounds.per_recruit:
        marks.append(Rule(bounds.per_recruit, "At Fmax", dash="dashdot", color=theme.MUTED))
    if b_msy := result.trial_fit and result.trial_fit.b_msy:
        marks.append(Rule(b_msy, "Schaefer Bmsy", color=theme.VERMILION, width=3))
    least = min(float(np.nanmin(low)) for low, _ in bands.values())
    most = max(float(np.nanmax(high)) for _, high in bands.values())
    title = f"On these assumptions biomass never passed {words.estimate(most)} {unit}"
    if b_msy:
        place = "above" if b_msy > most else "below" if b_msy < least else "within"
        title = f"The fitted Bmsy of {words.estimate(b_msy)} {unit} lies {place} the envelope"
    low, high = (f"{100 * share:.3g}%" for share in result.exploitation)
    return Chart(
        title=title,
        subtitle=subtitle(result, f"if each catch was {low} to {high} of the stock"),
        reading=(
            "Each band brackets biomass with no model: from the catch, or from a survey whose "
            "catchability has a range. A Bmsy far outside all bands rests on the model, not on "
            "anything observed."
        ),
        panels=[Panel(YEARS, Axis(f"Biomass ({unit}, log scale)", log=True), marks)],
        legend=list(zip(bands, colors, strict=True)) if len(bands) > 1 else (),
    )


def _on_log(values: Floats) -> Floats:
    """A year without catch says nothing of biomass."""
    return np.where(values > 0, values, np.nan)


def smoothing(result: Diagnosis) -> Chart:
    series, made = result.series, result.smoothing
    assert made is not None
    marks: list[Mark] = [
        Bars(series.years, series.catch, "Catch", color=theme.GRID),
        Line(series.years, made.production, "Raw", width=theme.THIN_LINE),
        Line(series.years, made.both_smoothed, "Both smoothed", color=theme.BLUE, dash="dash"),
        Line(series.years, made.biomass_smoothed, "Biomass smoothed", color=theme.VERMILION),
    ]
    both = ~np.isnan(made.production + made.biomass_smoothed)
    title = f"The biomass series is too short for a {result.smooth}-year mean"
    if both.any():
        raw, smoothed = (
            np.abs(each - series.catch)[both].sum()
            for each in (made.production, made.biomass_smoothed)
        )
        hidden = words.percent(max(1 - smoothed / raw, 0) if raw else 0)
        title = (
            f"A {result.smooth}-year mean hides {hidden} of the gap between production and catch"
        )
    return Chart(
        title=title,
        subtitle=subtitle(
            result, "production is the change in the assessment's biomass, plus catch"
        ),
        reading=(
            "Smoothing biomass alone pulls production toward the catch, so any catch comes to look "
            "sustainable. Only smoothing both is coherent. Never smooth an index before a fit."
        ),
        panels=[Panel(YEARS, Axis(f"Production and catch ({result.stock.unit})"), marks)],
        legend=[
            ("Catch (bars)", theme.GREY),
            ("Production (thin)", theme.DARK),
            ("Biomass smoothed", theme.VERMILION),
            ("Both smoothed (dashed)", theme.BLUE),
        ],
    )


def _by_age(result: Diagnosis) -> tuple[str, Floats, Floats]:
    """A unit, then present and equilibrium biomass: shares, if recruitment is unknown."""
    found = result.f_biomass_weighted
    assert found is not None
    if found.equilibrium_biomass is None:
        return "share", found.biomass / found.biomass.sum(), found.equilibrium_shares
    return result.stock.unit, found.biomass, found.equilibrium_biomass


def weighted_f(result: Diagnosis) -> Chart:
    found, ages = result.f_biomass_weighted, floats(result.stock.axes.ages)
    assert found is not None
    unit, present, settled = _by_age(result)
    pairs = [
        Bars(ages - 0.2, present, "Present", color=theme.BLUE, thickness=0.4),
        Bars(ages + 0.2, settled, "Equilibrium", color=theme.WHITE, thickness=0.4),
    ]
    parts: list[Mark] = [
        Bars(ages, found.contribution, "Contribution", color=theme.VERMILION),
        Rule(0, dash="solid"),
    ]
    now, then = words.rate(found.observed), words.rate(found.equilibrium)
    return Chart(
        title=f"F weighted by biomass is {now}, against {then} in equilibrium",
        subtitle=f"{result.stock.name}; yield over mean biomass, at the F at age of {found.year}",
        reading=(
            "This is the F to set against a production model's Fmsy, and it depends on the mix of "
            "ages. One strong young year class lowers it though nobody fishes less. The bars at "
            "the right add up to the difference."
        ),
        panels=[
            Panel(
                AGES,
                Axis("Now (filled) and in equilibrium (open)"),
                pairs,
                f"Mean biomass ({unit})",
            ),
            Panel(AGES, Axis("Per year"), parts, "Each age's part of the difference in F"),
        ],
    )


def weighted_f_listing(result: Diagnosis) -> Listing:
    found = result.f_biomass_weighted
    assert found is not None
    unit, present, settled = _by_age(result)
    fields = [
        Field("Age", result.stock.axes.ages, words.year),
        Field(f"Mean biomass ({unit})", present),
        Field(f"In equilibrium ({unit})", settled),
        Field("Part of the difference in F", found.contribution, words.signed(words.rate)),
    ]
    now, then = words.rate(found.observed), words.rate(found.equilibrium)
    return Listing(f"F weighted by biomass: {now} now, {then} in equilibrium", fields)
