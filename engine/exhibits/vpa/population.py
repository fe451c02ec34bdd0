"""What a VPA says of the past: by year, and by year and age."""

import math
from dataclasses import replace

import numpy as np

from engine.base import words
from engine.base.arrays import Bools, Floats
from engine.base.units import count_unit
from engine.charts import theme
from engine.charts.marks import (
    AGES,
    YEARS,
    Axis,
    Band,
    Chart,
    Heat,
    Line,
    Mark,
    Note,
    Panel,
    Points,
    Values,
    Whiskers,
)
from engine.crosschecks.vpa.analysis import Vpa
from engine.crosschecks.vpa.population import ratio

QUANTITIES = {"f": "F", "numbers": "numbers"}
WARM = ("#FFF8EE", "#FDC488", theme.VERMILION, "#5C1F00")

_COHORTS_MARKED = 3
_SWING, _BEFORE = "Terminal F halved or doubled", "Before edits"


def stamp(result: Vpa, *further: str) -> str:
    start = f"VPA from a terminal F of {words.rate(result.inputs.terminal_f)}"
    return "; ".join([result.stock.name, start, *further])


def reference_period(result: Vpa) -> str:
    first, last = result.years[result.inputs.reference][[0, -1]]
    return f"{first}-{last}" if last > first else str(first)


def age_names(result: Vpa) -> list[str]:
    names = [str(age) for age in result.ages]
    return [*names[:-1], names[-1] + "+" * result.inputs.plus_group]


def mortality(result: Vpa) -> str:
    m = result.inputs.natural_mortality
    return f"{'M' if m.min() == m.max() else 'mean M'} = {words.brief(m.mean())}"


def in_sentence(group: str) -> str:
    return {"catch": "catches", "natural_mortality": "M", "terminal_f": "terminal F"}.get(
        group, theme.group_label(group).lower()
    )


def input_errors(result: Vpa, *, of_yield: bool = True) -> str:
    """The CVs that the errors come from."""
    inputs = result.inputs
    low, high = (words.percent(end(inputs.catch_cv)) for end in (min, max))
    said = [f"catches {high if low == high else f'{low} to {high}'}"] * bool(inputs.catch_cv.any())
    names = {"natural_mortality": "M", "terminal_f": "terminal F"}
    for group, name in (names | {"catch_weight": "weights"} if of_yield else names).items():
        if cv := getattr(inputs, f"{group}_cv"):
            said.append(f"{name} {words.percent(cv)}")
    return f"CV of {words.listed(said)}" if said else "no input has a CV"


def fine_percent(share: float | None) -> str:
    """To a tenth of a point: the errors of yield are a few percent."""
    if share is None or not math.isfinite(share):
        return words.ABSENT
    sign = words.MINUS if share <= -0.0005 else ""
    return f"{sign}{abs(100 * share):,.1f}%"


def heat_panel(
    result: Vpa, cells: Floats, title: str, colors: tuple[str, ...] = theme.SEQUENTIAL
) -> Panel:
    heat = Heat(result.years, result.ages, cells.T, title, colors=colors, high=_round_top(cells))
    return Panel(YEARS, AGES, [heat], title)


def _round_top(cells: Floats) -> float:
    """A top for the colour scale whose thirds, which its key shows, are round."""
    third = np.nanmax(cells, initial=0) / 3 or 0.1
    steps = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10]) * 10 ** np.floor(np.log10(third))
    return float(3 * steps[steps >= third * (1 - 1e-9)][0])


def history(result: Vpa) -> Chart:
    stock, years, found = result.stock, result.years, result.history
    halved, doubled = (result.varied(terminal_f=factor).history for factor in (0.5, 2))
    assessed = result.as_assessed.history if result.as_assessed else None

    def panel(key: str, title: str, color: str, *further: Mark) -> Panel:
        values = [getattr(each, key) for each in (found, halved, doubled)]
        marks: list[Mark] = [Band(years, np.min(values, axis=0), np.max(values, axis=0), _SWING)]
        if assessed:
            marks.append(Line(assessed.year, getattr(assessed, key), _BEFORE, width=2, dash="dash"))
        line = Line(
            years, values[0], title, color=color, markers=None if years[1:].size else "filled"
        )
        return Panel(YEARS, Axis(), [*marks, *further, line], title)

    biomass = _second_line(years, found.biomass, "Total biomass")
    biomass *= stock.ssb_is_biomass
    full_f = _second_line(years, result.f.max(axis=1), "Highest F at age")
    ssb = "Spawning biomass, SSB" if stock.ssb_is_biomass else "Spawning output"
    now, low, high = (words.estimate(each.ssb[-1]) for each in (found, doubled, halved))
    name, unit = ("SSB", f" {stock.unit}") if stock.ssb_is_biomass else (ssb, "")
    legend = [(f"{_SWING} (band)", theme.OUTER_BAND)]
    return Chart(
        title=(
            f"{name} in {years[-1]} was {now}{unit}; {low} at twice the terminal F, {high} at half"
        ),
        subtitle=stamp(result, mortality(result)),
        reading=(
            "Each year class is rebuilt backwards from its catches and an assumed F in the last "
            "year, the terminal F. Where the band is thin the catches decide the answer; where it "
            "fans out, the assumption does."
        ),
        panels=[
            panel("ssb", f"{ssb} ({stock.ssb_unit})", theme.BLUE, *biomass),
            panel(
                "recruits",
                f"Recruits at age {result.ages[0]} ({count_unit(result.stock.unit)})",
                theme.SKY,
            ),
            panel(
                "f_biomass_weighted", "F weighted by biomass (per year)", theme.VERMILION, *full_f
            ),
        ],
        legend=legend + [(f"{_BEFORE} (dashed)", theme.DARK)] * bool(assessed),
    )


def _second_line(years: Values, values: Floats, name: str) -> list[Mark]:
    """Dotted, and named at its peak, where it stands clearest of the main line."""
    peak = int(np.argmax(np.nan_to_num(values)))
    line = Line(years, values, name, width=2, dash="dot")
    return [line, Note(years[peak], values[peak], f"{name} (dotted)")]


def catches(result: Vpa) -> Chart:
    catch = result.inputs.catch
    year, age = np.meshgrid(result.years, result.ages, indexing="ij")
    born = year - age
    one_class = age < max(result.ages[-1] + (not result.inputs.plus_group), result.ages[0] + 1)
    classes = np.unique(born[one_class])
    totals = np.bincount((born - classes[0])[one_class], catch[one_class])
    marked = classes[np.argsort(-totals, kind="stable")[:_COHORTS_MARKED]]
    widest = np.clip(min(2000 / result.years.size, 560 / result.ages.size), 14, 70)

    def bubbles(cells: Bools, name: str, color: str, opacity: float) -> Points:
        x, y, fish = year[cells], age[cells], catch[cells]
        size = widest * np.sqrt(fish / catch.max())
        return Points(x, y, name, color=color, size=size, opacity=opacity, values=fish)

    def diagonal(birth: int, color: str, width: float) -> Line:
        cells = (born == birth) & one_class
        return Line(year[cells], age[cells], color=color, width=width)

    marks: list[Mark] = [diagonal(each, theme.GREY, 1) for each in classes[classes % 5 == 0]]
    marks.append(bubbles(~(np.isin(born, marked) & one_class), "Catch", theme.BLUE, 0.5))
    for each in marked:
        line, name = diagonal(each, theme.VERMILION, 2), f"Born {each}"
        marks += [line, bubbles((born == each) & one_class, name, theme.VERMILION, 0.85)]
        marks.append(Note(line.x[-1], line.y[-1], name, side="above"))
    if (zero := catch == 0).any():
        marks.append(Points(year[zero], age[zero], symbol="x", size=10))
    return Chart(
        title=f"The {marked[0]} year class has given the largest catch in numbers",
        subtitle=(
            f"{result.stock.name}; catch at age, the largest bubble being "
            f"{words.estimate(catch.max())} ({count_unit(result.stock.unit)})"
        ),
        reading=(
            "A bubble's area is the number caught. Fish born in one year, a year class or cohort, "
            "climb a diagonal as they age; the most caught are in orange. A cross is no catch."
        ),
        panels=[Panel(YEARS, replace(AGES, low=age.min() - 0.7, high=age.max() + 0.5), marks)],
    )


def f_at_age(result: Vpa) -> Chart:
    year, age = np.unravel_index(result.f.argmax(), result.f.shape)
    is_assumed = bool(np.any(result.inputs.terminal_fs == result.f.max()))
    return Chart(
        title=(
            f"Fishing was hardest at age {age_names(result)[age]} in {result.years[year]}, "
            f"with an {'assumed ' * is_assumed}F of {words.rate(result.f.max())}"
        ),
        subtitle=stamp(result, mortality(result)),
        reading=(
            "Darker cells were fished harder. The last year and the oldest age are assumptions, "
            "from which each year class is traced back down its diagonal."
        ),
        panels=[heat_panel(result, result.f, "Fishing mortality, F (per year)", WARM)],
    )


def numbers(result: Vpa) -> Chart:
    recruits, known = result.numbers[:, 0], result.population.known_recruits
    title = "Numbers at age on 1 January"
    if known.size:
        born = result.years[recruits.argmax()] - result.ages[0]
        times = words.significant(recruits.max() / known.mean(), 2)
        title = f"The {born} year class was the strongest, at {times} times the mean"
    relative = ratio(result.numbers, result.numbers.mean(axis=0))
    return Chart(
        title=title,
        subtitle=stamp(result, mortality(result)),
        reading=(
            "Darker cells held more fish on 1 January. On the right each age is set against its "
            "own mean, so a strong year class shows as a dark diagonal."
        ),
        panels=[
            heat_panel(result, result.numbers, f"Numbers ({count_unit(result.stock.unit)})"),
            heat_panel(result, relative, "As a multiple of that age's mean"),
        ],
    )


def pattern(result: Vpa) -> Chart:
    ages, f, period = result.ages, result.population.reference_f, result.inputs.reference
    error = 2 * f * result.cv["reference_f"]
    marks: list[Mark] = [
        Line(ages, each, str(year), color=theme.GREY, width=2)
        for year, each in zip(result.years[period], result.f[period], strict=True)
    ]
    marks += [
        Whiskers(ages, np.maximum(f - error, 0), f + error, "Two standard deviations", width=3),
        Line(ages, f, "Reference F", color=theme.VERMILION, markers="filled", label="Mean"),
    ]
    return Chart(
        title=(
            f"In {reference_period(result)} F peaked at age {age_names(result)[f.argmax()]}, "
            f"at {words.rate(f.max())}"
        ),
        subtitle=stamp(result, input_errors(result, of_yield=False)),
        reading=(
            "The mean of the reference years (grey) is the fishing pattern behind the yield "
            "curve, and the selectivity of a stock made from this VPA. Whiskers are two standard "
            "deviations, not a confidence interval; an assumed F without a CV has none."
        ),
        panels=[Panel(AGES, Axis("Fishing mortality, F (per year)"), marks)],
    )
