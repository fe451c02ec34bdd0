"""A stock's schedules as arrays on its axes, and as kernels take them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Bools, Floats, floats
from engine.base.compiled import inlined, kernel
from engine.base.errors import InputError, MissingInputError
from engine.stock.inputs import CELL, FLEET_CELL
from engine.stock.schema import LANDED
from engine.stock.settings import Settings
from engine.stock.structure import Axes, fleet_f, movement_matrices, undated, usual_axes
from engine.stock.table import Table

CAUGHT = ("catch_weight", *LANDED)


class Model(NamedTuple):
    """Schedules combined over fleets. Arrays are [region, sex, age] unless noted."""

    natural_mortality: Floats
    selectivity: Floats  # F at age for a regional F of 1
    selected_weight: Floats  # the sum over fleets of their selectivity times catch weight
    fecundity: Floats  # spawning output of one fish
    movement: Floats  # [sex, age, from, to]
    moves: bool
    sex_shares: Floats  # [sex]
    f_before_spawning: float
    m_before_spawning: float
    counted: Floats  # [age]: 1, but 0 for an age added only to align two stocks
    plus: float  # the same multiplier for fish beyond the last age: 1 with a plus group

    def region_alone(self, region: int) -> "Model":
        """One region as a stock of its own, its fish staying put."""
        alone = slice(region, region + 1)
        return self._replace(
            natural_mortality=self.natural_mortality[alone],
            selectivity=self.selectivity[alone],
            selected_weight=self.selected_weight[alone],
            fecundity=self.fecundity[alone],
            movement=self.movement[:, :, :1, :1] * 0 + 1,
            moves=False,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Biology:
    """All that the year's arithmetic needs, input by input. A plain stock has axes of length 1.

    The arrays are shared with the stock: copy one before changing it.
    """

    axes: Axes
    weight: Floats  # [region, sex, age], kg
    maturity: Floats  # [region, sex, age], times spawning_output_scale; 0 for males
    natural_mortality: Floats  # [region, sex, age], per year
    selectivity: Floats  # [fleet, region, sex, age], as given
    catch_weight: Floats  # [fleet, region, sex, age], kg
    has_catch_weight: bool  # False if `catch_weight` is only a copy of `weight`
    fleet_shares: Floats  # [fleet, region]: of each region's F
    movement: Floats  # [sex, age, from, to]; the identity where nobody moves
    recruitment_shares: Floats  # [region]
    sex_shares: Floats  # [sex]: of recruits
    f_before_spawning: float
    m_before_spawning: float
    plus_group: bool
    # [fleet, region, sex, age]; None if all is landed. `catch_weight` is then of any dead fish.
    landed_fraction: Floats | None = None
    landings_weight: Floats | None = None
    # Only a year of a projection has these.
    fixed_f: Floats | None = None  # [fleet, region]: fished whatever the stock's F is
    allocation: Floats | None = None  # [fleet]: shares of the catch, in place of `fleet_shares`
    has_dated_fleets: bool = False

    @property
    def landed_weight(self) -> Floats:
        """What is landed of each fish killed [fleet, region, sex, age], kg."""
        if self.landed_fraction is None or self.landings_weight is None:
            return self.catch_weight
        return np.asarray(self.landed_fraction * self.landings_weight)

    @property
    def is_bycatch(self) -> Bools:
        """[fleet, region]: it has a fixed F and no share of the stock's."""
        return np.asarray(
            (self.fleet_shares == 0) & (self.fixed_f is not None and self.fixed_f > 0)
        )

    @cached_property
    def landings_only(self) -> "Biology":
        """With landings as the yield, while discards still kill."""
        landed = self.landed_weight
        return replace(self, catch_weight=landed, landed_fraction=None, landings_weight=None)

    @property
    def fleet_selectivity(self) -> Floats:
        """Each fleet's F at age for a regional F of 1 [fleet, region, sex, age]."""
        return self.fleet_shares[:, :, None, None] * self.selectivity

    @cached_property
    def fleet_weights(self) -> Floats:
        """`fleet_selectivity` times each fleet's catch weight, then landed weight if it differs."""
        weights = [self.catch_weight] + [self.landed_weight] * (self.landed_fraction is not None)
        return floats(np.concatenate([self.fleet_selectivity * each for each in weights]))

    @cached_property
    def model(self) -> Model:
        """The schedules combined over fleets, as kernels take them."""
        total = self.fleet_shares.sum(axis=0)  # a year's own shares need not sum to 1
        total[np.abs(total - 1) < 1e-14] = 1
        shares = np.where(total > 0, self.fleet_shares, 1.0)
        both = combined(shares, self.selectivity, self.catch_weight)
        selectivity, selected_weight = both * total[:, None, None]
        return Model(
            natural_mortality=floats(self.natural_mortality),
            selectivity=selectivity,
            selected_weight=selected_weight,
            fecundity=floats(self.weight * self.maturity),
            movement=floats(self.movement),
            moves=bool(np.any(self.movement != np.eye(len(self.axes.regions)))),
            sex_shares=floats(self.sex_shares),
            f_before_spawning=float(self.f_before_spawning),
            m_before_spawning=float(self.m_before_spawning),
            counted=np.ones(len(self.axes.ages)),
            plus=float(self.plus_group),
        )


@inlined
def over_fleets(shares: Floats, selectivity: Floats, catch_weight: Floats) -> tuple[float, float]:
    """One cell's selectivity, and that times catch weight, from arrays [fleet]."""
    total = selected = weighted = 0.0
    for fleet in range(shares.size):
        fishing = shares[fleet] * selectivity[fleet]
        total, selected = total + shares[fleet], selected + fishing
        weighted += fishing * catch_weight[fleet]
    scale = 1 / total
    return scale * selected, scale * weighted


def combined(shares: Floats, selectivity: Floats, catch_weight: Floats) -> Floats:
    """`over_fleets` in every cell [2, region, sex, age]."""
    return _combined(floats(shares), floats(selectivity), floats(catch_weight))


@kernel
def _combined(shares: Floats, selectivity: Floats, catch_weight: Floats) -> Floats:
    _, regions, sexes, ages = selectivity.shape
    both = np.empty((2, regions, sexes, ages))
    for r in range(regions):
        for s in range(sexes):
            for a in range(ages):
                both[0, r, s, a], both[1, r, s, a] = over_fleets(
                    shares[:, r], selectivity[:, r, s, a], catch_weight[:, r, s, a]
                )
    return both


def biology_of(
    tables: Mapping[str, Table], axes: Axes, settings: Settings, recruitment_shares: Floats
) -> Biology:
    axes, tables = usual_axes(tables, axes), undated(tables)
    at_age = tables["at_age"]
    regions, sexes, ages = axes.shape
    if axes.sexes == ("female",):
        raise InputError(
            f"{at_age.place}, column sex: there are no rows for males. Add them, or leave the "
            "column out ([[--column sex=]]) to count every recruit as one of these fish."
        )
    weight = axes.complete(at_age, "weight", CELL)
    mortality = axes.complete(at_age, "natural_mortality", CELL)
    if settings.plus_group and np.any(mortality[:, :, -1] < 1e-9):
        raise InputError(
            f"{at_age.place}, column natural_mortality, age {axes.ages[-1]}: a plus group whose M "
            "is 0 would never die. Enter an M above 0, or set [[plus_group]] to false."
        )
    shares = _fleet_shares(tables, axes)
    weights = caught_columns(tables, axes, shares)
    movement = np.tile(np.eye(regions), (sexes, ages, 1, 1))
    if "movement" in tables:
        first = 0 if settings.recruits_move else 1
        movement[:, first:] = movement_matrices(tables["movement"], axes)[:, first:]
    females = settings.female_fraction
    return Biology(
        axes=axes,
        weight=weight,
        maturity=_maturity(at_age, axes) * settings.spawning_output_scale,
        natural_mortality=mortality,
        selectivity=_selectivity(tables, axes, shares),
        **caught_weights(weight, weights, len(axes.fleets)),
        fleet_shares=shares,
        movement=movement,
        recruitment_shares=recruitment_shares,
        sex_shares=np.array([females, 1 - females] if sexes == 2 else [1.0]),
        f_before_spawning=settings.f_before_spawning,
        m_before_spawning=settings.m_before_spawning,
        plus_group=settings.plus_group,
    )


def _maturity(at_age: Table, axes: Axes) -> Floats:
    if "maturity" in at_age and "sex" in at_age:
        females_only = np.where(at_age["sex"] == "male", 0.0, at_age["maturity"])
        at_age = at_age.changed({"maturity": females_only})
    return axes.complete(at_age, "maturity", CELL)


def _fleet_shares(tables: Mapping[str, Table], axes: Axes) -> Floats:
    if len(axes.fleets) == 1:
        return np.ones((1, len(axes.regions)))
    if (f := fleet_f(tables, axes)) is None:
        raise MissingInputError(
            "With two fleets or more, add the table fleets, with the columns fleet and f."
        )
    return np.asarray(f / f.sum(axis=0))


def _selectivity(tables: Mapping[str, Table], axes: Axes, shares: Floats) -> Floats:
    if "selectivity" not in tables:
        if len(axes.fleets) > 1:
            raise MissingInputError("Add the table selectivity, with rows for each fleet and age.")
        return axes.complete(tables["at_age"], "selectivity", FLEET_CELL)
    table = tables["selectivity"]
    selectivity = axes.spread(table, "selectivity", FLEET_CELL)
    selectivity[np.isnan(selectivity) & (shares == 0)[:, :, None, None]] = 0
    axes.refuse_blanks(table, "selectivity", FLEET_CELL, selectivity)
    return selectivity


def caught_columns(tables: Mapping[str, Table], axes: Axes, shares: Floats) -> dict[str, Floats]:
    """Each of `CAUGHT` that is given: the fleet's own, else at_age's, else NaN."""
    found: dict[str, Floats] = {}
    for table in (tables[name] for name in ("at_age", "selectivity") if name in tables):
        for column in (column for column in CAUGHT if column in table):
            own = axes.spread(table, column, FLEET_CELL)
            if column == "catch_weight":  # it is given whole or not at all
                unused = np.isnan(own).all(axis=(2, 3)) | (shares == 0)
                needed = np.where(unused[:, :, None, None], 0.0, own)
                axes.refuse_blanks(table, column, FLEET_CELL, needed)
            found[column] = filled(own, found.get(column, np.nan))
    return found


def caught_weights(weight: Floats, given: Mapping[str, Floats], fleets: int) -> dict[str, Any]:
    """The fields of `Biology` that come of the columns `CAUGHT`."""
    blank = np.full((fleets, *weight.shape), np.nan)
    stated, fraction, landed, discarded = (given.get(column, blank) for column in CAUGHT)
    caught = filled(stated, weight)
    fields = {"catch_weight": caught, "has_catch_weight": not np.isnan(stated).all()}
    if np.isnan(fraction).all() and np.isnan(landed).all():
        return fields | {"landed_fraction": None, "landings_weight": None}
    fraction, landed = filled(fraction, 1.0), filled(landed, caught)
    return {
        "catch_weight": filled(fraction * landed + (1 - fraction) * discarded, caught),
        "has_catch_weight": not np.isnan([stated, discarded]).all(),
        "landed_fraction": fraction,
        "landings_weight": landed,
    }


def filled(values: Floats, otherwise: float | Floats) -> Floats:
    return np.where(np.isnan(values), otherwise, values)
