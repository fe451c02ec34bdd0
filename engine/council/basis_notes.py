"""What every verb that projects a stock must say of its start, its schedules and its Fs."""

from collections.abc import Iterator

from engine.base import words
from engine.base.messages import Message, Severity, marked
from engine.dynamics.f_scale import OFFICIAL_FS, TYPED_FS, FBox, f_scale_of
from engine.dynamics.recruitment import DRAWN, is_random
from engine.dynamics.unreached import is_edited, unreached_years
from engine.projection.last_year import estimated_survivors, why_projected
from engine.projection.simulator import Simulator
from engine.stock.stock import Stock

NOTHING_RANDOM = (
    "Nothing is random, so there is no chance to give. Set [[ssb_cv]], [[recruitment_sigma]] or "
    "[[recruitment_model]]."
)
_SOURCES = {
    "table": "drawn from the assessment's own models",
    "ensemble": "drawn from stock-recruit curves fitted to the history",
}


def what_is_random(simulator: Simulator | None) -> str:
    if simulator is None or not (simulator.is_random or simulator.simulations > 1):
        return NOTHING_RANDOM
    stock, settings = simulator.stock, simulator.stock.settings
    whose = "as the assessment states"
    if settings.ssb_cv != stock.assessed.settings.ssb_cv:
        whose = "as was entered"
    size = {
        None: "is taken as exact",
        "draws": f"varies over {words.whole(len(simulator.starts))} draws",
        "ssb_cv": f"is uncertain by {words.percent(settings.ssb_cv or 0)}, {whose}",
        "numbers_cv": "is uncertain age by age, as the assessment states",
    }[simulator.spread]
    recruits = "are not random"
    if (model := settings.recruitment_model) in DRAWN:
        recruits = "are " + _SOURCES.get(model, f"drawn from the history ([[{model}]])")
    elif is_random(stock):
        recruits = f"are lognormal with sigma {words.brief(settings.recruitment_sigma)}"
    exact = "Targets, natural mortality and the model are taken as exact."
    if simulator.sigmas:
        exact = "Schedules vary by their stated CVs. Targets and the model are taken as exact."
    return (
        f"In {words.whole(simulator.simulations)} simulations, today's stock size {size}, and "
        f"future recruits {recruits}. {exact}"
    )


def schedules_assumption(stock: Stock) -> str:
    yearly = stock.yearly
    last = max([*yearly.by_year.years, *yearly.selectivity.years], default=0)
    if last > stock.terminal_year and stock.schedules[1] is not stock.biology:
        return "Growth, maturity, natural mortality and selectivity follow the files' own years."
    return "Growth, maturity, natural mortality and selectivity stay as they are."


def adjustments(stock: Stock) -> Iterator[str]:
    if rho := stock.settings.retro_rho:
        yield (
            f"The numbers of {stock.terminal_year} are divided by {words.brief(1 + rho, 4)}, a "
            "retrospective adjustment ([[retro_rho]])."
        )
    if stock.settings.survivors != "projected" and not why_projected(stock):
        yield f"The numbers of {stock.terminal_year + 1} are the assessment's ([[survivors]])."


def typed_f_cautions(stock: Stock, has_other_typed_f: bool = False) -> Iterator[str]:
    """An F that was typed may be on another scale than it is taken on."""
    settings, as_read, scale = stock.settings, stock.assessed.settings, f_scale_of(stock)
    typed = [n for n in TYPED_FS if getattr(settings, n) not in (None, 0, getattr(as_read, n))]
    if scale is None and (official := [name for name in typed if name in OFFICIAL_FS]):
        yield Message(
            f"{marked(official)} is taken as a fully selected F. An official F is often a mean "
            "over ages, which is lower: if so, set [[f_ages]].",
            Severity.DECISIVE,
        )
    elif box := FBox.of(stock):
        for name in typed:
            f = getattr(settings, name)
            yield (
                f"[[{name}]] is {words.rate(f)} as a fully selected F. On the assessment's scale, "
                f"{box.scale.name}, that is {words.rate(box.reported(f))} ([[f_scale]])."
            )
        if has_other_typed_f:
            yield (
                f"A given F is taken as fully selected, not as {box.scale.name}, which the "
                "assessment reports. To give that, set [[f_scale]] to assessment."
            )


def start_cautions(stock: Stock) -> Iterator[str]:
    if cause := why_projected(stock):
        yield cause
    if stock.settings.retro_rho and any("[[retro_rho]]" in said for said in stock.warnings):
        twice = "The file has adjusted its numbers already, so [[retro_rho]] adjusts them twice."
        yield Message(twice, Severity.DECISIVE)
    edited = [name for name in ("at_age", "by_year") if is_edited(stock, name, "numbers")]
    if edited == ["at_age"] and estimated_survivors(stock) is not None:
        yield Message(
            f"The edit of [[at_age.numbers]] does not reach {stock.terminal_year + 1}, whose "
            "numbers are the assessment's. Edit the whole column, or set [[survivors]] to "
            "[[projected]].",
            Severity.DECISIVE,
        )
    yield from unreached_years(stock)
