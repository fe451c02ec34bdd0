"""The tables of a change."""

from engine.attribution.change import METHODS, Explanation
from engine.attribution.official import Official
from engine.charts import theme, words
from engine.charts.attribution.change_details import (
    joint_label,
    multipliers_of,
    shares_by,
    times,
    with_interaction,
)
from engine.charts.attribution.findings import finding, names, show_of
from engine.charts.attribution.naming import f_treatment, fine_percent, to_one_place
from engine.charts.listing import Field, Listing

F_SCALE, UNEXPLAINED = "How F is reported", "Not explained"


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
