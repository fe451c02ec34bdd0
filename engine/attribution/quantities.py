"""The quantities that can be explained, and the inputs laid out as the kernels take them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.attribution.kernels import NO_SETS, RATE, SSB, YIELD, Layout, Sets, Starts, swapped
from engine.base import limits
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, MissingInputError
from engine.base.kinds import Flag
from engine.base.options import Option
from engine.dynamics.per_recruit import EXACT
from engine.stock.align import Inputs, inputs_of
from engine.stock.inputs import AXES, INPUTS
from engine.stock.stock import Stock

MOST_WORK = 5e10  # evaluations times the inputs that each reads: a few minutes
_BATCH = 4e6  # work between two reports of progress
_NOT_IN_UNFISHED = tuple(name for name, each in INPUTS.items() if each.is_of_fishing)
WITH_DISCARDS = (
    "Catch weight is here the yield from each fish killed, so it includes the landed fraction and "
    "the weights of landings and discards."
)

FAsInput = Annotated[
    bool,
    Option(Flag(), "treat F as an input of its own, as the paper does, and do not re-solve it"),
]


class Quantity(NamedTuple):
    measure: int
    is_total: bool


QUANTITIES = {
    "f_spr": Quantity(RATE, False),
    "yield_per_recruit": Quantity(YIELD, False),
    "ssb_per_recruit": Quantity(SSB, False),
    "msy": Quantity(YIELD, True),
    "ssb_msy": Quantity(SSB, True),
}


def checked_quantity(quantity: str | None, stocks: Sequence[Stock], f_as_input: bool) -> str:
    """The quantity asked for, if these stocks have it. By default MSY, or failing that YPR."""
    lacking = [stock for stock in stocks if stock.mean_recruitment is None]
    quantity = quantity or ("yield_per_recruit" if lacking else "msy")
    if quantity == "f_spr" and f_as_input:
        raise InputError(
            "f_spr cannot be both the quantity and an input. Choose another quantity, or leave "
            "out [[f_as_input]] ([[--f-as-input]])."
        )
    if QUANTITIES[quantity].is_total and lacking:
        raise MissingInputError(
            f"This quantity ([[{quantity}]]) needs recruitment, which {lacking[0].name} lacks. Set "
            "[[mean_recruitment]], add recruits to the table history, or choose one per recruit."
        )
    return quantity


def yield_inputs(stock: Stock) -> Inputs:
    """Those of its reference points. A weight of landings is no mere copy of the weights."""
    inputs = inputs_of(stock)
    return replace(inputs, has_catch_weight=True) if discards_bear(stock) else inputs


def discards_bear(stock: Stock) -> bool:
    """Whether the share that is landed, or its weight, moves the yield from each fish killed."""
    if stock.biology.landed_fraction is None:
        return False
    weighs_discards = any(stock.has(name, "discard_weight") for name in ("at_age", "selectivity"))
    return weighs_discards or stock.settings.yield_basis == "landings"


def layout_of(sides: Sequence[Inputs], quantity: str, *, solves: bool = True) -> Layout:
    """The layout for any mixture of `sides`, which have the same axes."""
    inputs = sides[0]
    if quantity == "f_spr" and inputs.is_independent:
        raise InputError(
            "Where regions are independent each has its own F, so there is no single f_spr. "
            "Choose another quantity, or set [[spatial]] to global."
        )
    regions, sexes, ages = inputs.axes.shape
    moves = regions > 1 and any(np.any(side["movement"] != np.eye(regions)) for side in sides)
    parts = regions if inputs.is_independent else 1
    *starts, _ = accumulate((inputs[group].size for group in AXES), initial=0)
    shape = parts, len(inputs.axes.fleets), regions, sexes, ages
    return Layout(*QUANTITIES[quantity], solves, moves, *shape, Starts(*starts))


def vector(inputs: Inputs) -> Floats:
    return np.concatenate([inputs[group].ravel() for group in AXES])


def labelled(inputs: Inputs, labels: Mapping[str, ArrayLike], rest: int) -> Ints:
    """A label for each place of the vector: its group's, spread over the group's axes.

    Catch weights that are only a copy of the weights go wherever those go.
    """
    if not inputs.has_catch_weight and "weight" in labels:
        labels = {**labels, "catch_weight": labels["weight"]}
    spread = (np.full(inputs[g].shape, labels.get(g, rest), dtype=np.int64) for g in AXES)
    return np.concatenate([each.ravel() for each in spread])


def sets_of(inputs: Inputs, labels: Ints, count: int) -> Sets:
    """The places that have each label from 0 to `count` - 1."""
    places = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[places], np.arange(count + 1))
    in_unfished = labelled(inputs, dict.fromkeys(_NOT_IN_UNFISHED, 0), 1) == 1
    alters_unfished = np.isin(np.arange(count), labels[in_unfished])
    return Sets(starts.astype(np.int64), places.astype(np.int64), alters_unfished)


def values_of(vectors: Floats, layout: Layout) -> Floats:
    """The quantity for each row; NaN where the target is out of reach."""
    return swapped(vectors, vectors, NO_SETS, layout, EXACT)[0][:, 0]


def solved(inputs: Inputs, layout: Layout) -> tuple[float, Inputs]:
    """The quantity at the inputs' own target (NaN if out of reach), and them with that F."""
    x = vector(inputs)[None]
    value, f = swapped(x, x, NO_SETS, layout._replace(solves=True), EXACT)
    return value.item(), inputs.changed(f=np.resize(f, layout.regions))


def batch_size(evaluations: float, inputs: int, remedy: str) -> int:
    """How many evaluations to do between reports of progress. Refuses too much work."""
    limits.within(evaluations * inputs, MOST_WORK, "steps of work (runs times inputs)", remedy)
    return max(int(_BATCH / inputs), 1)
