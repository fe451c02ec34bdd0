"""The waterfall of a change, and its tables."""

import math
from collections.abc import Mapping
from functools import partial

from engine.attribution.change import METHODS, Explanation, Official
from engine.base import words
from engine.charts import theme
from engine.charts.listing import Charts, Field, Listing, Listings
from engine.charts.marks import Chart
from engine.charts.waterfall import Row, Step, Total, group_step, waterfall_panels
from engine.exhibits.attribution import details as details
from engine.exhibits.attribution.details import (
    joint_label,
    multipliers_of,
    shares_by,
    times,
    with_interaction,
)
from engine.exhibits.attribution.wording import (
    direction,
    f_treatment,
    finding,
    fine_percent,
    group_words,
    in_sentence,
    moved,
    names,
    show_of,
    subtitle,
    to_one_place,
)
from engine.exhibits.schedules import schedules_chart
from engine.stock.inputs import COLUMNS

F_SCALE, UNEXPLAINED = "How F is reported", "Not explained"
READING = (
    "Read down from the earlier value. Each coloured bar is what one group of inputs added or "
    "took away, and the bars add up to the later value."
)
_SETTINGS = ("f_before_spawning", "m_before_spawning", "spr_target", "age_range", "female_fraction")


def effects(result: Explanation) -> Listing:
    shares, show = result.shares, show_of(result)
    steps = with_interaction(shares) if result.method == "keyfitz" else dict(result.effects or {})
    base, new = result.comparison.path.ends
    labels = [result.stocks[0].name, *map(theme.group_label, steps), result.stocks[1].name]
    fields = [
        Field("Assessment or input", labels),
        _between(names(result).axis, base, list(steps.values()), new, show),
    ]
    if shares and base:
        parts = [step / base for step in steps.values()]
        fields.append(_between("Share of the earlier value", 1, parts, new / base, fine_percent))
    if shares and shares.multipliers:
        factors = multipliers_of(result, shares.multipliers).values()
        fields.append(Field("Multiplier", [1.0, *factors, new / base], times))
    return Listing(finding(result), fields, note=_how(result, result.method))


def official(result: Explanation, found: Official) -> Listing:
    steps = {theme.group_label(group): effect for group, effect in found.effects.items() if effect}
    if found.interaction:
        steps[theme.group_label("interaction")] = found.interaction
    if found.f_scale is not None:
        steps[F_SCALE] = found.f_scale
    steps[UNEXPLAINED] = found.unexplained
    show = to_one_place(result.quantity, [found.base], steps.values())
    base, new = (f"{stock.name}, official" for stock in result.stocks)
    heading = (
        "F, as the assessments report it" if result.quantity == "f_spr" else names(result).axis
    )
    fields = [
        Field("Assessment or input", [base, *steps, new]),
        _between(heading, found.base, list(steps.values()), found.new, show),
    ]
    return Listing("From one official figure to the other", fields, note=official_note(result))


def official_note(result: Explanation) -> str:
    if result.quantity != "f_spr":
        return f'"{UNEXPLAINED}" is the change in the gap between their figure and ours.'
    reported = result.official is not None and result.official.f_scale is not None
    own_terms = f' "{F_SCALE}" is the change in that scale, or in the years it rests on.'
    return "Our effects are converted to the earlier one's scale of F." + own_terms * reported


def by_age(result: Explanation) -> Listing:
    shares, show = shares_by(result, "horiuchi"), words.signed(words.estimate)
    sexes = result.comparison.path.base.axes.sexes
    fields = [Field("Age", result.ages * len(sexes), words.year)]
    if len(sexes) > 1:
        fields.insert(0, Field("Sex", [sex for sex in sexes for _ in result.ages]))
    for group, cells in (shares.by_sex_and_age if shares else {}).items():
        fields.append(Field(theme.group_label(group), cells.ravel(), show))
    title = f"Effects by age on {names(result).inside} ({names(result).unit})"
    return Listing(
        title, fields, note=_how(result, "horiuchi"), printed=result.method == "horiuchi"
    )


def joint(result: Explanation) -> Listing:
    shares, show = shares_by(result, "keyfitz"), words.signed(show_of(result))
    rows: list[tuple[str, float | None, float | None]] = [
        (joint_label(each), each.effect, sum(shares.effects[group] for group in each.groups))
        for each in (shares.joint if shares else ())
        if shares
    ]
    if shares and result.change is not None:
        rows.append(("All groups", result.change, result.change - shares.interaction))
    labels, together, apart = zip(*rows or [("All groups", result.change, None)], strict=True)
    gaps = [None if b is None else round(a - b, 14) for a, b in zip(together, apart, strict=True)]
    fields = [
        Field("Groups", labels),
        Field("Changed together", together, show),
        Field("Sum of separate effects", apart, show),
        Field("Interaction", gaps, show),
    ]
    title = f"Joint effects on {names(result).inside} ({names(result).unit})"
    return Listing(title, fields, note=_how(result, "keyfitz"), printed=result.method == "keyfitz")


def methods(result: Explanation) -> Listing:
    treatments = (False,) if result.quantity == "f_spr" else (False, True)
    columns = {
        f"{method.capitalize()}, {f_treatment(held)}": with_interaction(
            shares_by(result, method, held)
        )
        for held in treatments
        for method in METHODS
    }
    fullest = max(columns.values(), key=len)
    groups, show = list(fullest), words.signed(show_of(result))
    fields = [Field("Input", [*map(theme.group_label, groups), "Whole change"])]
    fields += [
        Field(heading, [*map(found.get, groups), result.change], show)
        for heading, found in columns.items()
    ]
    title = f"Effects on {names(result).inside} ({names(result).unit}), by each method"
    return Listing(title, fields, printed=False)


def _between(heading: str, base: float, steps: list[float], new: float, show: words.Show) -> Field:
    return Field(heading, [base, *steps, new], [show, *[words.signed(show)] * len(steps), show])


def _how(result: Explanation, method: str) -> str:
    return f"{method.capitalize()}'s method, with {f_treatment(result.f_as_input)}."


def charts_of(result: Explanation) -> Charts:
    charts = {"waterfall": partial(_waterfall, result)}
    if official := result.official:
        charts["official"] = partial(_official, result, official)
    if result.shares and result.shares.multipliers:
        charts["ratios"] = partial(details.ratios, result, result.shares.multipliers)
    if result.shares and result.comparison.path.changed:
        charts["by_age"] = partial(details.by_age, result)
        charts["joint"] = partial(details.joint, result)
        charts["methods"] = partial(details.methods, result)
        if result.quantity != "f_spr":
            charts["f_treatments"] = partial(details.f_treatments, result)
    return charts | {"schedules": partial(_schedules, result)}


def listings_of(result: Explanation) -> Listings:
    listings = {"effects": partial(effects, result)}
    if result.official:
        listings["official"] = partial(official, result, result.official)
    if result.shares and result.comparison.path.changed:
        listings["by_age"] = partial(by_age, result)
        listings["joint"] = partial(joint, result)
        listings["methods"] = partial(methods, result)
    return listings


def _waterfall(result: Explanation) -> Chart:
    base, new = result.comparison.path.ends
    steps = _steps(result, result.effects, result.interaction or 0) if result.effects else []
    rows = [Total(result.stocks[0].name, base), *steps, Total(result.stocks[1].name, new)]
    return Chart(
        title=finding(result),
        subtitle=subtitle(result),
        reading=READING,
        panels=waterfall_panels(rows, names(result).short, names(result).unit, show_of(result)),
        share_y=True,
    )


def _official(result: Explanation, official: Official) -> Chart:
    steps = _steps(result, official.effects, official.interaction)
    if official.f_scale is not None:
        steps.append(Step(F_SCALE, official.f_scale))
    steps.append(Step(UNEXPLAINED, official.unexplained, theme.WHITE))
    show = to_one_place(result.quantity, [official.base], (step.value for step in steps))
    rows = [
        Total("Official, earlier", official.base),
        *steps,
        Total("Official, later", official.new),
    ]
    name = names(result)
    unit = "their own scale" if result.quantity == "f_spr" else name.unit
    amount = words.signed(show)(official.unexplained)
    left = f"; {amount}{'' if result.quantity == 'f_spr' else ' ' + unit} is not explained"
    if abs(official.unexplained) < 5e-4 * official.base:
        is_scale = (official.f_scale or 0) / (official.new - official.base or math.inf) > 0.5
        left = ", mostly through how F is reported" if is_scale else "; all of it is explained"
    change = moved(official.base, official.new)
    return Chart(
        title=f"The official {in_sentence(name.short)} {change}{left}",
        subtitle=subtitle(result).replace("fully selected F", "official F"),
        reading=f"The ends are the assessments' own figures. {official_note(result)}",
        panels=waterfall_panels(rows, name.short, unit, show),
        share_y=True,
    )


def _steps(result: Explanation, effects: Mapping[str, float], interaction: float) -> list[Row]:
    """A row a group, but the settings that did not change share one. The table has them all."""
    path = result.comparison.path
    folded = [g for g in effects if g in _SETTINGS and g not in path.changed]
    steps: list[Row] = [group_step(g, effect) for g, effect in effects.items() if g not in folded]
    if folded:
        steps.append(Step("Other settings", 0.0))
    if result.method == "keyfitz":
        steps.append(group_step("interaction", interaction))
    return steps


def _schedules(result: Explanation) -> Chart:
    path = result.comparison.path
    changed = [group for group in path.changed if group in COLUMNS]
    title = "The schedules by age did not change"
    if len(changed) == 1:
        title = f"Of the schedules by age, only {group_words(*changed)} {direction(path, *changed)}"
    elif changed:
        title = words.listed(map(group_words, changed)).capitalize() + " changed"
    return schedules_chart(result.stocks, title)
