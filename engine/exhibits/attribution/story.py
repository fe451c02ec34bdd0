"""The story of a limit: its title and waterfall, the year classes, the catches, the histories."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from engine.attribution.limit_change import LimitChange
from engine.attribution.story import Story
from engine.attribution.year_classes import KINDS, YearClass
from engine.base import words
from engine.base.arrays import floats
from engine.base.words import in_sentence
from engine.charts import theme
from engine.charts.listing import Field, Listing
from engine.charts.marks import Axis, Bars, Chart, Line, Mark, Panel, Rule
from engine.charts.waterfall import NO_EFFECT, Row, Step, Total, waterfall_panels
from engine.exhibits.attribution.wording import fine_percent, larger_against
from engine.exhibits.council.wording import Wording, like, span

_LABELS = {
    "books": "Gap to the earlier files",
    "expected": "Already expected",
    "catches": "Catches not as assumed",
    "scale": "Known classes rescaled",
    "re_estimated": "Classes re-estimated",
    "first_estimated": "Classes first estimated",
    "still_assumed": "Classes still assumed",
    "mean_recruitment": "Mean recruitment",
    "buffer": "Buffer policy",
    "official": "Gap to the proposal",
}
_KINDS = dict(zip(KINDS, ("re-estimated", "first estimated", "still assumed"), strict=True))
_BECAUSE = {
    "books": "the adopted limit is not what the earlier files give",
    "official": "the proposed limit is not what the new files give",
    "natural_mortality": "natural mortality was revised",
    "selectivity": "the fishery selects other ages",
    "mean_recruitment": "mean recruitment was revised",
    "weight": "weights at age changed",
    "maturity": "maturity was revised",
    "reference_points": "the reference points changed",
    "buffer": "the buffer policy changed",
    "f_rebuild": "the rebuilding cap changed",
}
_FOLDED = 0.01  # of the largest step
_NAMED, _MOST_NAMED = 0.15, 3  # year classes with a bar of their own: of the largest step; at most
_MOST_CLASSES = 25  # in their chart
_ASSUMED = theme.OUTER_BAND


def wording_of(result: LimitChange) -> Wording:
    return Wording(result.stock, result.rule, like(max(result.previous, result.base, result.new)))


def limit_name(result: LimitChange) -> str:
    name: str = getattr(result.rule.terms, result.quantity)
    return name


def pair_stamp(result: LimitChange) -> str:
    base, new = result.stocks
    return f"{words.from_to(base.name, new.name)}; {result.rule.title} rule"


def sides(result: LimitChange) -> tuple[str, str]:
    """What to call the two."""
    if result.stocks[0].assessed is result.stock.assessed and result.stock.is_edited:
        return "before edits" if result.stock.stated_notes else "as assessed", "as edited"
    return "earlier assessment", "this assessment"


def _times(ratio: float) -> str:
    """As in "2.8 times" or "13% of"."""
    if ratio >= 1.5:
        return f"{words.brief(ratio, 2)} times"
    if ratio <= 0.7:
        return f"{fine_percent(ratio)} of"
    return f"{fine_percent(abs(ratio - 1))} {'above' if ratio > 1 else 'below'}"


def _class_clause(each: YearClass, scale_factor: float) -> str:
    name = f"the {each.year_class} year class"
    if each.ratio is None:
        return f"{name} was thought to be empty"
    if each.kind == "re_estimated" and abs(each.ratio - 1) < abs(scale_factor - 1):
        revised = f"revised {'up' if scale_factor > 1 else 'down'}"
        if (each.ratio > 1) == (scale_factor > 1):
            return f"{name} was {revised} less than the rest"
        return f"{name} was not {revised} with the rest"
    if each.kind == "still_assumed":
        return f"{name} is assumed to be {_times(each.ratio)} what it was"
    before = "its earlier estimate" if each.kind == "re_estimated" else "what was assumed"
    return f"{name} is {_times(each.ratio)} {before}"


def _catches_clause(story: Story) -> str | None:
    """Of the years that differed; None if they did not differ the way that the limit moved."""
    rows = [row for row in story.catch_years if not math.isclose(row.taken, row.assumed)]
    assumed, taken = sum(row.assumed for row in rows), sum(row.taken for row in rows)
    if not assumed or (taken - assumed) * story.steps["catches"] >= 0:
        return None
    size = _times(sum(row.realised or row.taken for row in rows) / assumed)
    return f"catches in {span(rows[0].year, rows[-1].year)} were {size} what was assumed"


def _because(story: Story, step: str) -> str:
    is_up = story.steps[step] > 0
    if step == "expected":
        return f"the earlier assessment already expected a {'rise' if is_up else 'fall'}"
    if step == "catches":
        return _catches_clause(story) or "catches fell in other years than was assumed"
    if step == "scale":
        return (
            f"the older year classes are typically {_times(story.scale_factor)} what was expected"
        )
    size = "larger" if is_up else "smaller"
    return {
        "re_estimated": f"several known year classes are put {size} against the rest",
        "first_estimated": f"the young year classes are {size} than was assumed",
        "still_assumed": f"the year classes not yet seen are assumed {size}",
    }.get(step) or _BECAUSE[step]


def headline(result: LimitChange, story: Story) -> str:
    say, name = wording_of(result), f"The {in_sentence(limit_name(result))}"
    if story.cause is None or say.catch(story.start) == say.catch(story.end):
        cancel = any(say.catch(step) != say.catch(0) for step in story.steps.values())
        return f"{name} stays at {say.said(story.end)}" + ": the changes cancel" * cancel
    way = "rises" if story.end > story.start else "falls"
    step, share = story.cause.step, story.cause.share
    because = _because(story, step)
    pushes = (size / story.steps[step] for other, size in story.steps.items() if other != step)
    part, rival = 1.0, max(pushes)
    for each in story.year_classes:
        if each.year_class == story.cause.year_class:
            because, part = _class_clause(each, story.scale_factor), each.effect / story.steps[step]
    share *= part
    is_only = sum(map(bool, story.steps.values())) == 1 and abs(share - 1) < 1e-6
    extent = "" if is_only else "mostly " if share > 0.5 else "above all "
    extent = "partly " if part < rival else extent
    ends = f"from {say.catch(story.start)} to {say.said(story.end)}"
    return f"{name} {way} {ends}, {extent}because {because}{_reservation(story, step)}"


def _reservation(story: Story, cause: str) -> str:
    """What the room must hear beside the cause: missing catches, or a larger step against it."""
    unknown = [row.year for row in story.catch_years if row.realised is None]
    if unknown and cause in ("expected", "scale", *KINDS):
        return f"; but catches are missing for {span(unknown[0], unknown[-1])}"
    if (against := larger_against(story.steps, cause)) is None:
        return ""
    is_up = story.steps[against] > 0
    if against == "expected":
        return f", though a {'rise' if is_up else 'fall'} was expected"
    if against == "catches" and _catches_clause(story):
        return f", though catches were {'below' if is_up else 'above'} those assumed"
    if against in ("scale", *KINDS):
        return f", though some year classes are put {'higher' if is_up else 'lower'}"
    return f", though {_because(story, against)}"


def _ends(result: LimitChange, story: Story) -> tuple[Total, Total]:
    old, new = sides(result)
    start = f"{story.start_year}, {'adopted' if story.adopted else old}"
    end = f"{result.year}, {'proposed' if story.steps['official'] else new}"
    return Total(start, story.start), Total(end, story.end)


def _step(story: Story, step: str) -> Step:
    label = _LABELS.get(step) or theme.group_label(step)
    if step == "scale" and story.steps[step]:
        label += f" \u00d7{words.brief(story.scale_factor)}"
    kin = "numbers" if step in ("scale", *KINDS) else "catch" if step == "catches" else step
    return Step(label, story.steps[step], theme.group_color(kin))


def _class_label(each: YearClass, scale_factor: float) -> str:
    """After the rescaling, a class that fell less than the rest adds to the limit."""
    if each.ratio is None:
        return f"{each.year_class} year class"
    if each.kind == "re_estimated" and scale_factor != 1:
        return (
            f"{each.year_class} class, a further \u00d7{words.brief(each.ratio / scale_factor, 2)}"
        )
    return f"{each.year_class} year class \u00d7{words.brief(each.ratio, 2)}"


def _steps_naming_classes(story: Story) -> Iterator[Step]:
    least = _NAMED * max(map(abs, story.steps.values()))
    cause = story.cause and story.cause.year_class
    by_size = sorted(story.year_classes, key=lambda c: (c.year_class != cause, -abs(c.effect)))
    named = [c for c in by_size[:_MOST_NAMED] if abs(c.effect) > least or c.year_class == cause]
    for name in story.steps:
        step = _step(story, name)
        for each in (own := [each for each in named if each.kind == name]):
            yield Step(_class_label(each, story.scale_factor), each.effect, step.color)
        rest = step.value - sum(each.effect for each in own)
        yield Step(f"Others {_KINDS[name]}", rest, step.color) if own else step


def story_chart(result: LimitChange, story: Story) -> Chart:
    steps, show = list(_steps_naming_classes(story)), wording_of(result).catch
    least = _FOLDED * max(map(abs, story.steps.values()))
    moving = [step for step in steps if abs(step.value) > 1e-7 * least]
    small = [step for step in moving if abs(step.value) < least]
    if len(small) > 1:
        moving = [step for step in moving if step not in small]
        moving.append(Step("Small steps together", sum(step.value for step in small)))
    start, end = _ends(result, story)
    rows: list[Row] = [start, *moving, end]
    return Chart(
        title=headline(result, story),
        subtitle=pair_stamp(result),
        reading="Read down: the bars lead exactly from one limit to the other. First comes what "
        "the earlier assessment expected, then what real catches did, then which fish are now "
        "thought more or fewer, then biology and policy. The bars say what changed, not why.",
        panels=waterfall_panels(rows, limit_name(result), result.stock.unit, show),
        share_y=True,
    )


def _change(result: LimitChange) -> words.Show:
    show = wording_of(result).catch
    return lambda value: NO_EFFECT if show(value) == show(0) else words.signed(show)(value)


def steps_table(result: LimitChange, story: Story) -> Listing:
    start, end = _ends(result, story)
    rows: list[Row] = [start, *(_step(story, step) for step in story.steps), end]
    shows = [wording_of(result).catch if isinstance(r, Total) else _change(result) for r in rows]
    fields = [
        Field("Step", [row.label for row in rows]),
        Field(f"{limit_name(result)} ({result.stock.unit})", [row.value for row in rows], shows),
    ]
    note = (
        "A gap is the part of a limit that our run of the files does not reproduce. Known classes "
        "are those that both assessments estimated; the rescaling is what their revisions share."
    )
    return Listing(headline(result, story), fields, note=note)


def _classes_finding(result: LimitChange, story: Story) -> str:
    say, largest = wording_of(result), max(story.year_classes, key=lambda each: abs(each.effect))
    limit = in_sentence(limit_name(result))
    if abs(story.steps["scale"]) > abs(largest.effect):
        clause, effect = _because(story, "scale"), story.steps["scale"]
    else:
        clause, effect = _class_clause(largest, story.scale_factor), largest.effect
    if say.catch(effect) == say.catch(0):
        return f"No year class moves the {limit}"
    return f"T{clause[1:]}: {say.change(effect)} of {limit}"


def classes_chart(result: LimitChange, story: Story) -> Chart:
    """Of a long-lived stock, the run of classes that ends with the oldest that matters."""
    sizes = np.abs([each.effect for each in story.year_classes])
    count = max(_MOST_CLASSES, int(np.flatnonzero(sizes >= _NAMED * sizes.max())[-1]) + 1)
    classes = story.year_classes[:count]
    born = floats([each.year_class for each in classes])
    ratios = floats([np.nan if each.ratio is None else each.ratio for each in classes])
    effects = floats([each.effect for each in classes])
    rescaling = Rule(story.scale_factor, f"Rescaling {words.brief(story.scale_factor)}")
    above = [*_class_bars(classes, ratios, "Ratio"), Rule(1, dash="solid", width=1), rescaling]
    below = [*_class_bars(classes, effects, "Effect"), Rule(0, dash="solid", width=1)]
    years = Axis("Year class", zero=False, whole=True)
    left_out = f" Classes before {born[-1]:.0f} are in the table." * (count < sizes.size)
    return Chart(
        title=_classes_finding(result, story),
        subtitle=f"{pair_stamp(result)}; fish at the start of {result.year - 1}",
        reading="Left: how many fish of each class there are now thought to be, as a multiple of "
        "what the earlier assessment implies after real catches. Right: what that does to the "
        "limit, beyond the rescaling that the known classes share. Hatched classes were assumed, "
        f"not estimated, in the earlier assessment. The oldest holds all older fish.{left_out}",
        panels=[
            Panel(years, Axis(), above, "Numbers, as a multiple of the earlier"),
            Panel(years, Axis(), below, f"Effect on the limit ({result.stock.unit})"),
        ],
    )


def _class_bars(classes: Sequence[YearClass], values: np.ndarray, name: str) -> list[Mark]:
    born = floats([each.year_class for each in classes])
    was_assumed = np.array([each.kind != "re_estimated" for each in classes])
    colors = [_ASSUMED if each else theme.SKY for each in was_assumed]
    bars, gap = Bars(born, values, name, color=colors), np.ptp(np.nan_to_num([0, *values])) / 30
    x, y = [], []
    for year, height in zip(born[was_assumed], np.nan_to_num(values[was_assumed]), strict=True):
        levels = np.linspace(0, height, int(abs(height) / gap) + 2) if height else ()
        for low, high in pairwise(levels):
            x += [year - bars.thickness / 2, year + bars.thickness / 2, np.nan]
            y += [low, high, np.nan]
    return [bars, Line(x, y, width=1)] if x else [bars]


def classes_table(result: LimitChange, story: Story) -> Listing:
    classes = story.year_classes
    fields = [
        Field("Year class", [each.year_class for each in classes], words.year),
        Field("Its size is", [_KINDS[each.kind] for each in classes]),
        Field("Multiple of the earlier", [each.ratio for each in classes], words.estimate),
        Field(f"Effect ({result.stock.unit})", [each.effect for each in classes], _change(result)),
    ]
    note = (
        f"Effects are beyond the rescaling by {words.brief(story.scale_factor)} that the "
        "re-estimated classes share. The oldest class holds all older fish."
    )
    return Listing(_classes_finding(result, story), fields, note=note)


def _catches_finding(result: LimitChange, story: Story) -> str:
    say, effect = wording_of(result), story.steps["catches"]
    if all(row.realised is None for row in story.catch_years):
        return "The later assessment gives no catches to compare"
    if say.catch(effect) == say.catch(0):
        return "No difference in catches moves the limit"
    clause = _because(story, "catches")
    return f"C{clause[1:]}: {say.change(effect)} of {in_sentence(limit_name(result))}"


def catches_chart(result: LimitChange, story: Story) -> Chart:
    rows = story.catch_years
    years, assumed = floats([row.year for row in rows]), floats([row.assumed for row in rows])
    realised = floats([np.nan if row.realised is None else row.realised for row in rows])
    marks: list[Mark] = []
    for name, values, shift, color in (
        ("Assumed", assumed, -0.2, theme.WHITE),
        ("Realised", realised, 0.2, theme.VERMILION),
    ):
        labels = [f"{name}: {wording_of(result).catch(value)}" for value in values]
        at = np.arange(years.size) + shift
        marks.append(
            Bars(at, values, name, color=color, thickness=0.4, horizontal=True, labels=labels)
        )
    rows_axis = Axis(categories=[words.year(year) for year in years])
    return Chart(
        title=_catches_finding(result, story),
        subtitle=f"{pair_stamp(result)}; catches of {span(rows[0].year, rows[-1].year)}",
        reading="White bars are the catches behind the limit that the story starts from, and "
        "coloured bars those of the later assessment. Quota that is left uncaught stays in the "
        "sea, and raises later limits.",
        panels=[Panel(Axis(f"Catch ({result.stock.unit})"), rows_axis, marks)],
        height=max(1, years.size / 7),
    )


def catches_table(result: LimitChange, story: Story) -> Listing:
    rows, unit, show = story.catch_years, result.stock.unit, wording_of(result).catch
    fields = [
        Field("Year", [row.year for row in rows], words.year),
        Field(f"Assumed ({unit})", [row.assumed for row in rows], show),
        Field(f"Realised ({unit})", [row.realised for row in rows], show),
        Field(f"Taken ({unit})", [row.taken for row in rows], show),
    ]
    note = "Taken is what the earlier assessment's stock gives when asked for the realised catch."
    return Listing(_catches_finding(result, story), fields, note=note)
