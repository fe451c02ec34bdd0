"""The verb `sensitivity`: which inputs could move a target?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from engine.attribution.change import out_of_reach, said_once
from engine.attribution.quantities import (
    QUANTITIES,
    WITH_DISCARDS,
    FAsInput,
    checked_quantity,
    discards_bear,
    layout_of,
    solved,
    yield_inputs,
)
from engine.attribution.sobol import (
    SEQUENCES,
    Index,
    Pair,
    Screened,
    morris_screening,
    pair_indices,
    sobol_indices,
)
from engine.attribution.uncertainty import GROUPS, Error, GroupError, design_of, errors_of
from engine.base.arrays import Floats, finite_or_none, floats
from engine.base.kinds import Choice, Flag, ListOf, Number
from engine.base.options import Option, verb
from engine.dynamics.f_scale import scale_in_force
from engine.dynamics.unreached import unreached_targets
from engine.equilibrium.points import spr_point, with_f_on_scale
from engine.equilibrium.refpoints import by_age_assumptions
from engine.stock.inputs import COLUMNS
from engine.stock.result import Result, plain
from engine.stock.stock import Stock

DEFAULT_SPREAD, DEFAULT_SAMPLES, MOST_SAMPLES = 0.1, 8192, 2**18
SAMPLES = Number(low=2 * SEQUENCES, high=MOST_SAMPLES, whole=True)
CANCELLING = (
    "Errors that are independent by age partly cancel. A mistake common to all ages, as in natural "
    "mortality, matters more than these indices show ([[common_errors]])."
)

Quantity = Annotated[
    str | None,
    Option(
        Choice(tuple(QUANTITIES)),
        "what could move (default msy, or yield_per_recruit if recruitment is unknown)",
    ),
]
By = Annotated[str, Option(Choice(("group", "age")), "an index for each group, or for each age")]
Spread = Annotated[
    float, Option(Number(above=0, below=1), "each input is multiplied by a draw from 1 +- this")
]
Samples = Annotated[int, Option(SAMPLES, "rows of the sample; a power of two is best")]
Uncertainties = Annotated[
    Sequence[str] | Mapping[str, object],
    Option(
        GroupError(),
        "a group's own range or lognormal CV: weight=0.05, natural_mortality=cv:0.3",
        each="uncertainty",
    ),
]
CommonErrors = Annotated[
    Sequence[str],
    Option(
        ListOf(Choice((*COLUMNS, "all"))),
        "columns whose error is the same at all ages: natural_mortality,weight or all",
    ),
]
Pairs = Annotated[bool, Option(Flag(), "add second-order indices for pairs of groups")]
Morris = Annotated[bool, Option(Flag(), "add Morris's screening")]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sensitivity(Result):
    """What does not exist is None, and `warnings` says why."""

    quantity: str
    by: str
    f_as_input: bool
    samples: int
    errors: Mapping[str, Error]
    common_errors: tuple[str, ...]
    nominal: float | None  # the quantity with no errors
    values: Floats  # the quantity in each draw
    indices: Sequence[Index] | None
    pairs: Sequence[Pair] | None
    morris: Sequence[Screened] | None
    further: tuple[str, ...]  # which of "pairs" and "morris" were asked for

    @property
    def mean(self) -> float | None:
        return finite_or_none(self.values.mean())

    @property
    def sd(self) -> float | None:
        return finite_or_none(self.values.std())

    @property
    def leaders(self) -> list[Index]:
        """The largest total index, and any that the sample cannot tell from it."""
        return _leaders(self.indices or ())

    def _answer(self) -> dict[str, Any]:
        keys = ("quantity", "samples", "nominal", "mean", "sd", "indices", *self.further)
        answer = {key: plain(getattr(self, key)) for key in keys}
        if len(self.stock.axes.sexes) == 1:
            for row in (*(answer["indices"] or ()), *(answer.get("morris") or ())):
                del row["sex"]
        return answer


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SensitivityCompared(Result):
    each: tuple[Sensitivity, ...]

    def _answer(self) -> dict[str, Any]:
        return {"base": self.each[0].to_dict(), "new": self.each[1].to_dict()}


@verb
def sensitivity(
    stock: Stock,
    *,
    quantity: Quantity = None,
    by: By = "group",
    f_as_input: FAsInput = False,
    spread: Spread = DEFAULT_SPREAD,
    samples: Samples = DEFAULT_SAMPLES,
    uncertainties: Uncertainties = (),
    common_errors: CommonErrors = (),
    pairs: Pairs = False,
    morris: Morris = False,
    **settings: object,
) -> Sensitivity:
    """Each input's share of the variance of a reference point, under assumed errors.

    Parameters
    ----------
    stock : Stock
        With the schedules of `refpoints`.

    Returns
    -------
    Result
        Its `to_dict()` has `indices`: each input's first-order and total share of the variance,
        with intervals.

    References
    ----------
    Rago and Rothschild (2023), working paper on changes in biological reference points.
    Saltelli and others (2010), Computer Physics Communications 181: 259-270.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> engine.sensitivity(cod, quantity="f_spr", samples=256).to_dict()["quantity"]
    'f_spr'
    """
    stock = stock.with_settings(**settings)
    is_reached, inputs = spr_point(stock) is not None, yield_inputs(with_f_on_scale(stock))
    quantity = checked_quantity(quantity, [stock], f_as_input)
    layout = layout_of([inputs], quantity, solves=not f_as_input)
    scale = scale_in_force(stock) if quantity == "f_spr" else None
    if scale and scale.basis == "mean":  # an error in selectivity then moves the scale too
        layout = layout._replace(f_ages=scale.ages.indices(layout.ages)[:2])
    nominal, inputs = solved(inputs, layout)
    errors = errors_of(uncertain_groups(stock, f_as_input), spread, list(uncertainties))
    common = tuple(g for g in COLUMNS if g in errors and {g, "all"} & set(common_errors))
    design = design_of(inputs, layout, errors, common)
    rows, seed = math.ceil(samples / SEQUENCES), stock.settings.seed
    values, indices = floats([math.nan]), None
    if is_reached:
        values, indices = sobol_indices(design, by, rows, seed)
    further: dict[str, Any] = {}
    if pairs:
        further["pairs"] = pair_indices(design, rows, seed) if indices else None
    if morris:
        further["morris"] = morris_screening(design, by, seed) if indices else None
    cautions = _cautions(values, indices, further) if is_reached else [out_of_reach(stock)]
    if any(error.size and g in COLUMNS and g not in common for g, error in errors.items()):
        cautions.append(CANCELLING)
    if scale and not scale.is_linear:
        cautions.append(
            f"The indices are those of fully selected F. Its ratio to {scale.name} is held fixed, "
            "though errors in selectivity would move that too."
        )
    named = {each.partition("=")[0] for each in uncertainties} | set(common_errors)
    if unused := [group for group in GROUPS if group in named - set(errors)]:
        cautions.append(f"Not an input here, so its uncertainty is unused: {', '.join(unused)}.")
    return Sensitivity(
        stocks=(stock,),
        cautions=(*unreached_targets(stock), *cautions),
        assumed=(
            _ERRORS_ASSUMED,
            *[WITH_DISCARDS] * discards_bear(stock),
            *by_age_assumptions(stock, "spr_target"),
        ),
        seed=seed,
        quantity=quantity,
        by=by,
        f_as_input=f_as_input,
        samples=rows * SEQUENCES,
        errors=errors,
        common_errors=common,
        nominal=finite_or_none(nominal),
        values=values,
        indices=indices,
        pairs=further.get("pairs"),
        morris=further.get("morris"),
        further=tuple(further),
    )


@verb
def compare_sensitivity(
    base: Stock,
    new: Stock,
    *,
    quantity: Quantity = None,
    by: By = "group",
    f_as_input: FAsInput = False,
    spread: Spread = DEFAULT_SPREAD,
    samples: Samples = DEFAULT_SAMPLES,
    uncertainties: Uncertainties = (),
    common_errors: CommonErrors = (),
    pairs: Pairs = False,
    morris: Morris = False,
) -> SensitivityCompared:
    """Two assessments under the same errors, and the later one's seed."""
    quantity, seed = checked_quantity(quantity, [base, new], f_as_input), new.settings.seed
    each = tuple(
        sensitivity(
            stock,
            quantity=quantity,
            by=by,
            f_as_input=f_as_input,
            spread=spread,
            samples=samples,
            uncertainties=uncertainties,
            common_errors=common_errors,
            pairs=pairs,
            morris=morris,
            seed=seed,
        )
        for stock in (base, new)
    )
    return SensitivityCompared(
        stocks=(base, new),
        each=each,
        seed=seed,
        cautions=said_once([(one.stock, one.cautions) for one in each]),
        assumed=said_once([(one.stock, one.assumed) for one in each]),
    )


def uncertain_groups(stock: Stock, f_as_input: bool) -> list[str]:
    own = yield_inputs(stock).groups
    return [group for group in GROUPS if group in own or (group == "f" and f_as_input)]


def _leaders(indices: Sequence[Index]) -> list[Index]:
    ranked = sorted(indices, key=lambda index: -index.total)
    return [index for index in ranked if index.total_interval[1] >= ranked[0].total_interval[0]]


def _cautions(
    values: Floats, indices: Sequence[Index] | None, further: Mapping[str, object]
) -> list[str]:
    if indices is None:
        return [_NO_VARIANCE if math.isfinite(values.sum()) else _OUT_OF_REACH.format("indices")]
    said = [_OUT_OF_REACH.format(key) for key, found in further.items() if found is None]
    if (tied := len(_leaders(indices))) > 1:
        said.append(
            f"The sample is too small to rank the top {tied} inputs, whose intervals overlap. More "
            "samples will part them, unless they are truly equal."
        )
    return said


_ERRORS_ASSUMED = (
    "The size of each input's error is assumed, not estimated by the assessment, and the groups' "
    "errors are independent of each other."
)
_NO_VARIANCE = "No uncertain input moves this quantity, so there is no variance to share out."
_OUT_OF_REACH = (
    "Some draws put the SPR target out of reach, so {} cannot be given: dropping those draws would "
    "bias the rest. Assume smaller errors, or treat F as an input."
)
