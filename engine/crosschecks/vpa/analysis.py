"""The verb `vpa`: what do the catches at age imply?"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.base import limits, words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.messages import Message
from engine.base.options import verb
from engine.crosschecks.result import CrossCheck
from engine.crosschecks.vpa.derivatives import (
    ByGroup,
    Uncertainty,
    YieldCurve,
    uncertainty_of,
    yield_curve,
)
from engine.crosschecks.vpa.inputs import Inputs, by_year, has_selectivity, inputs_of
from engine.crosschecks.vpa.population import (
    History,
    Population,
    ratio,
    reconstruct,
    stock_of,
)
from engine.stock.stock import NOT_REFITTED, RECOMPUTED, Stock

MULTIPLIERS = 1_000  # how many, and how large
DERIVATIVES = 10_000_000  # held at once: 80 MB


_IMPLAUSIBLE_F = 3.0
_CATCH_MISMATCH = 0.1


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Vpa(CrossCheck):
    """Matrices are [year, age]. In arrays, NaN stands for what does not exist."""

    population: Population

    @property
    def inputs(self) -> Inputs:
        return self.population.inputs

    @property
    def years(self) -> Ints:
        return self.inputs.years

    @property
    def ages(self) -> Ints:
        return self.inputs.ages

    @property
    def f(self) -> Floats:
        return self.population.f

    @property
    def numbers(self) -> Floats:
        return self.population.numbers

    @property
    def history(self) -> History:
        return self.population.history

    @property
    def caveat(self) -> str:
        if self.f.max() > _IMPLAUSIBLE_F:
            return f"F reaches an implausible {words.brief(self.f.max())}"
        return "" if self.numbers[-1].all() else "year classes never caught are missing"

    @property
    def sensitivity(self) -> dict[str, ByGroup]:
        return self._uncertainty.sensitivity

    @property
    def cv(self) -> dict[str, Floats]:
        return self._uncertainty.cv

    @cached_property
    def yield_curve(self) -> YieldCurve:
        return self.curve_at(self.stock.settings.multipliers)

    @cached_property
    def as_assessed(self) -> Population | None:
        """The population before the stock's edits, if it has any and could be analysed then."""
        try:
            return reconstruct(inputs_of(self.stock.before_edits)) if self.edits else None
        except InputError:
            return None

    def of_stocks(self, notes: str) -> list[Message]:
        """Other analyses keep the assessment's numbers after an edit; a VPA makes its own."""
        said = super().of_stocks(notes)
        return [Message(RECOMPUTED) if note == NOT_REFITTED else note for note in said]

    def curve_at(self, multipliers: ArrayLike) -> YieldCurve:
        return yield_curve(self.population, self._uncertainty.reference_slopes, multipliers)

    def varied(self, *, terminal_f: float = 1.0, natural_mortality: float = 1.0) -> "Vpa":
        """The VPA again, with the last year's F and M at every age multiplied by these."""
        inputs = replace(
            self.inputs,
            terminal_f=self.inputs.terminal_f * terminal_f,
            natural_mortality=self.inputs.natural_mortality * natural_mortality,
        )
        return replace(self, population=reconstruct(inputs))

    def as_stock(self) -> Stock:
        """Its selectivity is the reference F's, and its numbers are for the year after the last."""
        return stock_of(self.population, self.stock, self.cautions)

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return uncertainty_of(self.population)

    def _answer(self) -> dict[str, Any]:
        answer = {key: getattr(self, key) for key in ("years", "ages", "f", "numbers")}
        for key in ("reference_f", "selectivity", "next_numbers"):
            answer[key] = getattr(self.population, key)
        keys = ["multiplier", "yield_per_recruit", "cv", "sensitivity"]
        keys += ["gain", "gain_sd", "gain_sensitivity"]
        return answer | {
            "history": _rows(vars(self.history)),
            "sensitivity": self.sensitivity,
            "cv": self.cv,
            "yield_curve": _rows({key: getattr(self.yield_curve, key) for key in keys}),
        }


@verb
def vpa(stock: Stock, **settings: object) -> Vpa:
    """`engine.vpa`, which documents it, without the keyword that writes files."""
    stock = stock.with_settings(**settings)
    inputs = inputs_of(stock)
    _refuse_too_much(inputs, stock.settings.multipliers)
    population = reconstruct(inputs)
    return Vpa(
        stocks=(stock,),
        population=population,
        cautions=(*_zero_catch_cautions(population), *_other_cautions(stock, population)),
        assumed=_assumptions(stock, inputs),
    )


def _rows(columns: dict[str, Any]) -> list[dict[str, Any]]:
    lists = [_rows(each) if isinstance(each, dict) else each.tolist() for each in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _refuse_too_much(inputs: Inputs, multipliers: tuple[float, ...]) -> None:
    limits.within(len(multipliers), MULTIPLIERS, "multipliers")
    if max(multipliers, default=0) > MULTIPLIERS:
        raise InputError(f"multipliers cannot pass {MULTIPLIERS:,}. Enter 1.1 for 10% more effort.")
    catches = inputs.catch[inputs.reference.start :].size
    limits.within(
        catches * max(inputs.ages.size, len(multipliers)),
        DERIVATIVES,
        "derivatives with respect to catches",
        "Start [[reference_years]] later, or use fewer multipliers.",
    )


def _zero_catch_cautions(population: Population) -> list[str]:
    inputs, said = population.inputs, []
    if (zero := np.argwhere(inputs.catch == 0)).size:
        year, age = inputs.years[zero[0, 0]], inputs.ages[zero[0, 1]]
        said.append(
            f"The catch is zero in {len(zero):,} of {inputs.catch.size:,} cells, first at age "
            f"{age} in {year}. F is 0 there, with no sensitivity or CV, and a cohort's terminal F "
            "applies to its last catch above zero."
        )
    if (empty := inputs.years[(population.numbers == 0).any(axis=1)]).size:
        said.append(
            "A cohort that was never caught counts as no fish, so biomass and SSB are too low in "
            f"{empty.size} of the years, most recently {empty[-1]}."
        )
    if (unseen := inputs.years[population.numbers[:, 0] == 0]).size:
        said.append(
            f"The recruits of {', '.join(map(str, unseen[-8:]))}"
            f"{' and earlier years' if unseen.size > 8 else ''} were never caught, so are unknown. "
            "Next year's numbers give them the geometric mean of the known recruits."
        )
    if not population.reference_f.any():
        said.append(
            "Nothing was caught in the reference years, so selectivity, yearly F and the gain do "
            "not exist. Choose other [[reference_years]]."
        )
    return said


def _other_cautions(stock: Stock, population: Population) -> list[str]:
    inputs, f, said = population.inputs, population.f, []
    if f.max() > _IMPLAUSIBLE_F:
        year, age = np.unravel_index(f.argmax(), f.shape)
        said.append(
            f"F reaches {words.brief(f.max())} at age {inputs.ages[age]} in "
            f"{inputs.years[year]}, which "
            "leaves almost no survivors. Check that cohort's catches and terminal F."
        )
    products = ratio(population.history.catch, by_year(stock, "catch", inputs.years))
    if (apart := np.flatnonzero(np.abs(products - 1) > _CATCH_MISMATCH)).size:
        said.append(
            f"Catch at age times catch weight is over {words.percent(_CATCH_MISMATCH)} from "
            "history's catch "
            f"in {apart.size} of the years ({words.brief(products[apart[-1]])} times it in "
            f"{inputs.years[apart[-1]]}). Check the units; the VPA uses one weight for all years."
        )
    return said


def _assumptions(stock: Stock, inputs: Inputs) -> tuple[str, ...]:
    names = ["unit", "plus_group", "f_before_spawning", "m_before_spawning"]
    names += ["plus_method"] * inputs.plus_group
    said = list(stock.assumed(*names, "natural_mortality_cv", "terminal_f_cv", "catch_weight_cv"))
    period, last_year = inputs.years[inputs.reference], inputs.years[-1]
    defaults = {
        f"Reference F is the mean of {period[0]}-{period[-1]} ([[reference_years]]).": (
            stock.settings.reference_years is None
        ),
        f"Every age is assumed to be fully selected in {last_year} (selectivity).": (
            not has_selectivity(stock)
        ),
        f"Where history gives none, the oldest age's F is that of {last_year} (oldest_age_f).": (
            np.isnan(inputs.oldest_age_f).any()
        ),
        "Fish in the catch are assumed to weigh the same as spawners (catch_weight).": (
            np.array_equal(inputs.weight, inputs.catch_weight)
            and not stock.has("at_age", "catch_weight")
        ),
        "M, weights and maturity are those of at_age in every year: by_year's are not used.": any(
            stock.has("by_year", name) for name in ("natural_mortality", "weight", "maturity")
        ),
        "Catches are assumed to be known exactly ([[catch_cv]]).": not inputs.catch_cv.any(),
        "Errors in the catches of different ages are assumed independent (catch_correlation).": (
            inputs.catch_cv.any() and "catch_correlation" not in stock.tables
        ),
    }
    return (*said, *(sentence for sentence, applies in defaults.items() if applies))
