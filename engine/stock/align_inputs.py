"""A stock as named groups of inputs, the form in which two can be aligned and mixed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, floats
from engine.stock.stock import Stock
from engine.stock.structure import Axes

# The axes of each group's array, in the order that tables and charts list the groups.
AXES: Mapping[str, tuple[str, ...]] = {
    "weight": ("region", "sex", "age"),
    "catch_weight": ("fleet", "region", "sex", "age"),
    "selectivity": ("fleet", "region", "sex", "age"),
    "maturity": ("region", "sex", "age"),
    "natural_mortality": ("region", "sex", "age"),
    "f": ("region",),
    "mean_recruitment": (),
    "fleet_shares": ("fleet", "region"),
    "recruitment_shares": ("region",),
    "movement": ("sex", "age", "region", "region"),
    "female_fraction": (),
    "sexes_counted": (),
    "f_before_spawning": (),
    "m_before_spawning": (),
    "spr_target": (),
    "age_range": ("age_or_beyond",),  # 1 for each age that counts, then for fish beyond the last
}
COLUMNS = tuple(group for group, axes in AXES.items() if axes[-1:] == ("age",))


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


def inputs_of(stock: Stock) -> Inputs:
    biology, regions, mean = stock.biology, len(stock.axes.regions), stock.mean_recruitment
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
        axes=stock.axes,
        arrays={group: floats(own[group]) for group in AXES},
        has_catch_weight=biology.has_catch_weight,
        has_recruitment=mean is not None,
        is_independent=stock.settings.spatial == "independent" and regions > 1,
    )
    return inputs.staying_put() if inputs.is_independent else inputs
