"""Names and phrases that a projection's charts and tables share."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from engine.charts import words
from engine.forecast.outcome import Outcome
from engine.forecast.project import Projection
from engine.stock.stock import Stock

RECRUITS = {
    "mean": "mean recruitment",
    "zero": "no recruits",
    "curve": "recruits from the stock-recruit curve",
    "inverse_gaussian": "inverse Gaussian recruits",
    "empirical": "recruits drawn from past years",
    "empirical_cdf": "recruits drawn from the past distribution",
}


class Quantity(NamedTuple):
    short: str
    long: str
    unit: str
    show: words.Show

    @property
    def heading(self) -> str:
        return f"{self.short} ({self.unit})"


def quantity_words(stock: Stock, quantity: str) -> Quantity:
    ssb = ("SSB", "Spawning biomass, SSB") if stock.ssb_is_biomass else ("Spawning output",) * 2
    ssb_unit = stock.unit if stock.ssb_is_biomass else "relative units"
    # Numbers times kg give the stock's unit, which fixes the unit of numbers.
    count = {"t": "thousands", "thousand t": "millions", "kg": "fish"}.get(stock.unit, "as given")
    return {
        "ssb": Quantity(*ssb, ssb_unit, words.estimate),
        "catch": Quantity("Catch", "Catch", stock.unit, words.tonnes),
        "recruits": Quantity("Recruits", "Recruits", count, words.estimate),
        "f": Quantity("F", "Fishing mortality, F", "per year", words.rate),
    }[quantity]


def label(result: Projection, outcome: Outcome) -> str:
    """The user's name for a scenario, else what it does."""
    scenario, stock = outcome.scenario, result.stock
    if scenario.title:
        return textwrap.shorten(scenario.title, 60, placeholder="") or scenario.title[:60]
    if scenario.amounts and not any(scenario.amounts):
        return "No fishing"
    amounts = [words.as_given(amount) for amount in scenario.amounts]
    steps = " then ".join(amounts) if len(amounts) < 4 else f"{amounts[0]} ... {amounts[-1]}"
    return {
        "threshold": "Threshold rule",
        "f=current": f"F as in {when(result.years[0])}",
        "f=spr": words.spr_name(stock.settings.spr_target),
        "f=msy": "Fmsy",
        "f": f"F {steps}",
        "catch": f"Catch {steps} {stock.unit}",
    }[scenario.kind]


def flagged_label(result: Projection, outcome: Outcome) -> str:
    """`label`, saying so if the catch cannot always be taken."""
    share = outcome.probability_capped.max()
    flag = " (falls short)" if share == 1 else " (can fall short)" if share else ""
    return label(result, outcome) + flag


def when(year: int) -> str:
    """A stock with no calendar counts its years from 1."""
    return str(year) if year > 1000 else f"year {year}"


def target_name(result: Projection) -> str:
    return words.spr_name(result.stock.settings.spr_target, "B")


def method(result: Projection) -> str:
    """The subtitle: the stock, and how its future was made."""
    parts = [result.stock.name, RECRUITS[result.stock.settings.recruitment_model]]
    if result.seed is not None and result.stock.settings.recruitment_model in ("mean", "curve"):
        parts[-1] += f", sigma {words.as_given(result.stock.settings.recruitment_sigma)}"
    count = result.simulations
    parts.append(f"{count:,} simulations" if count > 1 else "one run")
    if result.equilibrium_f is not None:
        parts.append(f"assumed equilibrium, F {words.rate(result.equilibrium_f)}")
    return "; ".join(parts)


def chance(result: Projection) -> words.Show:
    return words.percent if result.simulations == 1 else words.chance


def span(values: Iterable[float], show: words.Show) -> str:
    """The lowest to the highest, or one figure if they read alike."""
    rising = sorted(values)
    return " to ".join(dict.fromkeys(map(show, (rising[0], rising[-1]))))


def telling_steps(years: int, most: int) -> list[int]:
    """At `most` this many of a projection's years: the first few, then evenly to the last."""
    if years <= most:
        return list(range(years))
    near = most // 2
    gap = (years - 1 - near) / (most - 1 - near)
    return [*range(near), *(near + round(at * gap) for at in range(most - near))]
