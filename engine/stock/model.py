"""A stock as kernels take it."""

from typing import NamedTuple

from engine.arrays import Floats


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
