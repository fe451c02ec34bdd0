"""Two assessments put on the same sexes, fleets, regions and ages, input by input.

No step changes either one's F at the SPR target, or its yield and SSB there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats, floats
from engine.base.errors import InputError
from engine.stock.biology import Biology, combined
from engine.stock.inputs import AXES, COLUMNS
from engine.stock.stock import Stock
from engine.stock.structure import ALL, Axes

_SAME = 1e-12  # inputs this close, relatively, have not changed
_UNIT_APART = 5  # peak fecundities further apart than this are in different units


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """`arrays` has every group of `AXES`; one that the stock lacks holds a neutral value."""

    axes: Axes
    arrays: Mapping[str, Floats]
    has_catch_weight: bool
    has_recruitment: bool
    is_independent: bool  # several regions, each solved alone

    def __getitem__(self, group: str) -> Floats:
        return self.arrays[group]

    @property
    def groups(self) -> list[str]:
        """Those that the stock has. F is an outcome of them, and so is not one."""
        has = {
            "catch_weight": self.has_catch_weight,
            "f": False,
            "mean_recruitment": self.has_recruitment,
            "fleet_shares": len(self.axes.fleets) > 1,
            "recruitment_shares": len(self.axes.regions) > 1,
            "movement": len(self.axes.regions) > 1 and not self.is_independent,
            "female_fraction": len(self.axes.sexes) > 1,
            "sexes_counted": False,
        }
        return [group for group in AXES if has.get(group, True)]

    def changed(self, **arrays: Floats) -> "Inputs":
        return replace(self, arrays={**self.arrays, **arrays})

    def along(self, axis: str, positions: list[int], axes: Axes) -> "Inputs":
        """The inputs on new `axes`, copied from these `positions` along one of them."""
        arrays = {
            group: array.take(positions, AXES[group].index(axis)) if axis in AXES[group] else array
            for group, array in self.arrays.items()
        }
        if axis == "region":
            arrays["movement"] = arrays["movement"].take(positions, axis=-1)
        return replace(self, axes=axes, arrays=arrays)

    def staying_put(self) -> "Inputs":
        identity = np.eye(len(self.axes.regions))
        return self.changed(movement=floats(np.broadcast_to(identity, self["movement"].shape)))


def inputs_of(stock: Stock, year: Biology | None = None) -> Inputs:
    """Those of its reference points, or of one `year` of a projection, whose fish always move."""
    biology, regions = year or stock.yield_biology, len(stock.axes.regions)
    mean = stock.mean_recruitment
    own = {group: getattr(biology, group) for group in AXES if hasattr(biology, group)}
    own |= {
        "f": np.zeros(regions),
        "mean_recruitment": 1.0 if mean is None else mean,
        "female_fraction": biology.sex_shares[0],
        "sexes_counted": 1.0,
        "spr_target": stock.settings.spr_target,
        "age_range": np.append(np.ones(len(stock.axes.ages)), biology.plus_group),
    }
    inputs = Inputs(
        axes=biology.axes,
        arrays={group: floats(own[group]) for group in AXES},
        has_catch_weight=biology.has_catch_weight,
        has_recruitment=mean is not None,
        is_independent=stock.settings.spatial == "independent" and regions > 1 and not year,
    )
    return inputs.staying_put() if inputs.is_independent else inputs


@dataclass(frozen=True, eq=False)
class Aligned:
    base: Inputs
    new: Inputs
    groups: tuple[str, ...]
    notes: tuple[str, ...]  # what was done to make them comparable


def align(base: Stock, new: Stock, inputs: Sequence[Inputs] = ()) -> Aligned:
    """Of the two's `inputs`, by default those of their reference points."""
    pair = _Pair((base, new), list(inputs or map(inputs_of, (base, new))), [])
    pair.match_units()
    pair.match_sexes()
    pair.match_fleets()
    pair.match_regions()
    pair.match_ages()
    pair.borrow_what_cannot_matter()
    before, after = pair.sides
    groups = set(before.groups)
    if base.axes.sexes != new.axes.sexes and len(before.axes.sexes) > 1:
        groups.add("sexes_counted")
    in_order = tuple(group for group in AXES if group in groups)
    return Aligned(before, without_rounding(before, after), in_order, tuple(pair.notes))


def ssb_units_differ(base: Stock, new: Stock) -> bool:
    """Whether one counts eggs, say, where the other counts tonnes."""
    if base.ssb_is_biomass or new.ssb_is_biomass:
        return base.ssb_is_biomass != new.ssb_is_biomass
    low, high = sorted((base.peak_fecundity, new.peak_fecundity))
    return high > _UNIT_APART * low


def without_rounding(base: Inputs, new: Inputs) -> Inputs:
    """`new`, with `base`'s values wherever the two differ only by rounding."""
    arrays = {
        group: np.where(np.abs(new[group] - before) <= _SAME * np.abs(before), before, new[group])
        for group, before in base.arrays.items()
    }
    return new.changed(**arrays)


@dataclass
class _Pair:
    """The two stocks on their way to the same axes."""

    stocks: tuple[Stock, Stock]
    sides: list[Inputs]
    notes: list[str]

    def match_units(self) -> None:
        if not ssb_units_differ(*self.stocks):
            return
        self.sides = [
            side.changed(maturity=side["maturity"] / stock.peak_fecundity)
            for side, stock in zip(self.sides, self.stocks, strict=True)
        ]
        self.notes.append(
            "The two count spawning output in different units, so each one's maturity is scaled "
            "to peak at 1. F and yield depend only on its shape."
        )

    def match_sexes(self) -> None:
        if (at := self._undivided("sexes")) is None:
            return
        one, two = self.sides[at], self.sides[1 - at]
        split = one.along("sex", [0, 0], replace(one.axes, sexes=two.axes.sexes))
        self.sides[at] = split.changed(
            maturity=split["maturity"] * floats([[1], [0]]),
            female_fraction=two["female_fraction"],
            sexes_counted=1 / two["female_fraction"],
        )
        self.notes.append(
            f"{self.stocks[at].name} has one sex, and is treated as two identical ones. Its SSB "
            "counted males too: that difference has its own line, sexes counted."
        )

    def match_fleets(self) -> None:
        base, new = self.sides
        if set(base.axes.fleets) == set(new.axes.fleets):
            order = [new.axes.fleets.index(fleet) for fleet in base.axes.fleets]
            self.sides[1] = new.along("fleet", order, replace(new.axes, fleets=base.axes.fleets))
            return
        self.sides = [pooled(base), pooled(new)]
        if len(base.axes.fleets) > 1 or len(new.axes.fleets) > 1:
            self.notes.append(
                "The two name different fleets, so each one's are pooled. A shift between fleets "
                "shows as selectivity and catch weight."
            )

    def match_regions(self) -> None:
        if (at := self._undivided("regions")) is not None:
            one, several = self.sides[at], self.sides[1 - at]
            regions = several.axes.regions
            copied = one.along("region", [0] * len(regions), replace(one.axes, regions=regions))
            self.sides[at] = replace(copied.staying_put(), is_independent=several.is_independent)
            self.notes.append(
                f"{self.stocks[at].name} has one region, and is copied into each of the other's. "
                "It takes the other's movement and shares of recruits, which cannot change it."
            )
        elif len(self.sides[0].axes.regions) > 1:
            base, new = self.sides
            self._refuse_unlike_regions()
            order = [new.axes.regions.index(region) for region in base.axes.regions]
            self.sides[1] = new.along("region", order, replace(new.axes, regions=base.axes.regions))

    def match_ages(self) -> None:
        base, new = self.sides
        if base.axes.ages == new.axes.ages:
            return
        spans = [
            f"{stock.name} has ages {stock.axes.ages[0]}-{stock.axes.ages[-1]}"
            for stock in self.stocks
        ]
        if not set(base.axes.ages) & set(new.axes.ages):
            raise InputError(
                f"{' and '.join(spans)}: they have no age in common. Check both columns age."
            )
        self.sides = [_on_both_ages(base, new), _on_both_ages(new, base)]
        ages = self.sides[0].axes.ages
        self.notes.append(f"{' and '.join(spans)}. Both are put on ages {ages[0]}-{ages[-1]}.")
        if base.axes.ages[0] != new.axes.ages[0]:
            self.notes.append(
                f"Figures per recruit are per recruit at age {ages[0]}, the youngest of the two. "
                "The other's recruitment is raised by the natural deaths since that age."
            )

    def borrow_what_cannot_matter(self) -> None:
        """So that an input with no bearing on one assessment is not named as a cause."""
        has_catch_weight = any(side.has_catch_weight for side in self.sides)
        has_recruitment = all(side.has_recruitment for side in self.sides)
        for at, stock in enumerate(self.stocks):
            side, other = self.sides[at], self.sides[1 - at]
            idle = (side["fleet_shares"] == 0)[:, :, None, None]
            fished = ["selectivity", "catch_weight"] if has_catch_weight else ["selectivity"]
            taken = {group: np.where(idle, other[group], side[group]) for group in fished}
            if len(stock.axes.regions) < len(side.axes.regions):
                taken |= {group: other[group] for group in ("movement", "recruitment_shares")}
            if not has_recruitment:
                taken["mean_recruitment"] = floats(1)
            self.sides[at] = replace(
                side.changed(**taken),
                has_catch_weight=has_catch_weight,
                has_recruitment=has_recruitment,
            )

    def _undivided(self, axis: str) -> int | None:
        """Which side has one label along `axis` where the other has several."""
        several = [len(getattr(side.axes, axis)) > 1 for side in self.sides]
        return several.index(False) if several[0] != several[1] else None

    def _refuse_unlike_regions(self) -> None:
        base, new = self.sides
        if set(base.axes.regions) != set(new.axes.regions):
            named = (f"{s.name} has {', '.join(s.axes.regions)}" for s in self.stocks)
            raise InputError(
                f"The two have different regions: {'; '.join(named)}. Give each region the same "
                "name in both."
            )
        if base.is_independent != new.is_independent:
            raise InputError(
                "Only one of the two solves its regions alone. Give both the same setting spatial."
            )


def pooled(inputs: Inputs) -> Inputs:
    """With its fleets as one, which takes the same catch."""
    shares, weight = inputs["fleet_shares"], inputs["catch_weight"]
    selectivity, selected_weight = combined(shares, inputs["selectivity"], weight)
    unselected = combined(shares, np.ones(weight.shape), weight)[1]
    return replace(inputs, axes=replace(inputs.axes, fleets=(ALL,))).changed(
        selectivity=selectivity[None],
        catch_weight=np.divide(selected_weight, selectivity, unselected, where=selectivity > 0)[
            None
        ],
        fleet_shares=np.ones((1, len(inputs.axes.regions))),
    )


def _on_both_ages(own: Inputs, other: Inputs) -> Inputs:
    """`own` on the union of the two's ages."""
    ages = tuple(sorted({*own.axes.ages, *other.axes.ages}))
    filled, borrowed = (_with_end_rows_repeated(side, ages) for side in (own, other))
    young, old = np.less(ages, own.axes.ages[0]), np.greater(ages, own.axes.ages[-1])
    has_plus_group = bool(own["age_range"][-1])
    uncounted = old & (not has_plus_group)
    arrays = {g: np.where(young | uncounted, borrowed[g], filled[g]) for g in COLUMNS}
    arrays["selectivity"][..., young] = 0
    arrays["maturity"][..., young] = 0
    # One M for both sexes and all regions keeps the shares in which the recruits arrive.
    deaths = borrowed["natural_mortality"][..., young].mean(axis=(0, 1))
    arrays["natural_mortality"][..., young] = deaths
    movement = np.where(uncounted[:, None, None], borrowed["movement"], filled["movement"])
    movement[:, young] = np.eye(len(own.axes.regions))
    return filled.changed(
        **arrays,
        movement=movement,
        mean_recruitment=own["mean_recruitment"] * np.exp(deaths.sum()),
        age_range=floats([*~uncounted, has_plus_group]),
    )


def _with_end_rows_repeated(inputs: Inputs, ages: tuple[int, ...]) -> Inputs:
    first, last = inputs.axes.ages[0], inputs.axes.ages[-1]
    rows = [min(max(age, first), last) - first for age in ages]
    return inputs.along("age", rows, replace(inputs.axes, ages=ages))
