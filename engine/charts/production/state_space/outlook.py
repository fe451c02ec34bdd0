"""The posterior looking forward under constant catches, and back without its last years."""

from engine.charts import fan, words
from engine.charts.listing import Field, Listing
from engine.charts.marks import Chart, Rule
from engine.charts.production import shared
from engine.charts.production.state_space.heading import flagged, posterior_chart
from engine.production.state_space.fit import StateSpaceFit
from engine.production.state_space.posterior import LEVELS, P50
from engine.production.statistics import mohns_rho

_YEARS_BEFORE = 15


def projection_chart(result: StateSpaceFit) -> Chart:
    years, unit, projections = result.projected_years, result.stock.unit, result.projections
    past = result.series.years[-_YEARS_BEFORE:], result.posterior.b_ratio[P50, -_YEARS_BEFORE:]
    panels = [
        fan.fan_panel(
            years,
            each.b_ratio[[LEVELS.index(level) for level in fan.LEVELS]],
            "B/Bmsy",
            title=f"{words.tonnes(each.catch)} {unit}: {words.percent(each.above_b_msy[-1])}",
            y_title="B/Bmsy",
            history=past,
            rules=[Rule(1)],
            starts=years[0],
            labelled=False,
            show=words.ratio,
        )
        for each in projections
    ]
    last = float(result.series.catch[-1])
    nearest = min(projections, key=lambda each: abs(each.catch - last))
    catch, chance = words.tonnes(nearest.catch), words.percent(nearest.above_b_msy[-1])
    return posterior_chart(
        result,
        f"At {catch} {unit} a year, {chance} chance of being above Bmsy in {years[-1]}",
        f"Each panel takes one catch every year from {years[0]}, and gives the chance of being "
        f"above Bmsy (the dashed line) in {years[-1]}. {fan.READING}",
        panels,
        columns=min(len(panels), 4),
        share_y=True,
    )


def projection_listing(result: StateSpaceFit) -> Listing:
    years, projections = result.projected_years, result.projections
    steps = sorted({min(step, len(years) - 1) for step in (1, 4, 9, len(years))})
    fields = [Field(f"Catch ({result.stock.unit})", [p.catch for p in projections], words.tonnes)]
    chances = [(f"Above Bmsy, {years[step]}", "above_b_msy", step) for step in steps]
    chances += [(f"Above Fmsy, {years[step]}", "above_f_msy", step) for step in steps[-1:]]
    chances.append((f"Collapsed by {years[-1]}", "collapsed", -1))
    fields += [
        Field(heading, [getattr(each, name)[step] for each in projections], words.percent)
        for heading, name, step in chances
    ]
    return Listing(
        flagged(result, "Chances under constant catches"),
        fields,
        note="A stock has collapsed when it cannot give the catch. Every row meets the same luck.",
        printed=bool(result.constant_catches),
    )


def retrospective_chart(result: StateSpaceFit) -> Chart:
    fits = [result.posterior, *(peel for peel in result.peels if peel.convergence.converged)]
    paths = {"b_ratio": [f.b_ratio[P50] for f in fits], "f_ratio": [f.f_ratio for f in fits]}
    rho = {name: mohns_rho(full, peels) for name, (full, *peels) in paths.items()}
    chart = shared.retrospective_chart("", result.series.years, paths, rho)
    failed = 1 + len(result.peels) - len(fits)
    left_out = f" Left out, for not converging: {failed} of the shorter fits." * bool(failed)
    return posterior_chart(result, chart.title, chart.reading + left_out, chart.panels)
