"""The table `movement` as the matrices that a user sees and edits."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.kinds import Number
from engine.stock.changes import merged
from engine.stock.stock import Stock
from engine.stock.structure import ALL, movement_matrices
from engine.stock.table import Table

STAY = "stay"  # what the diagonal shows

_SHARE = Number(low=0, high=1)
_ROUNDING = 0.0005


class Block(NamedTuple):
    """A run of ages that move alike."""

    sex: str
    first_age: int
    last_age: int
    proportions: Floats  # [from, to]

    @property
    def label(self) -> str:
        ages = f"Ages {self.first_age}-{self.last_age}"
        ages = f"Age {self.first_age}" if self.first_age == self.last_age else ages
        return ages if self.sex == ALL else f"{ages}, {self.sex}"


def movement_blocks(stock: Stock) -> list[Block]:
    """Every age of each sex is in one block. With no table, all fish stay put."""
    ages, table = stock.axes.ages, stock.tables.get("movement")
    if table is None:
        return [Block(ALL, ages[0], ages[-1], np.eye(len(stock.axes.regions)))]
    matrices = movement_matrices(table, stock.axes)
    listed = table["age"].tolist() if "age" in table else []
    firsts = sorted({ages[0], *(age for age in listed if age in ages)})
    lasts = [age - 1 for age in firsts[1:]] + [ages[-1]]
    return [
        Block(sex, first, last, matrices[s, first - ages[0]])
        for s, sex in enumerate(stock.axes.sexes if "sex" in table else (ALL,))
        for first, last in zip(firsts, lasts, strict=True)
    ]


def movement_with(stock: Stock, block: int, cells: Mapping[tuple[int, int], str]) -> Table:
    """The table with cells (from, to) of one block retyped. Those who stay are the remainder."""
    regions, blocks = stock.axes.regions, movement_blocks(stock)
    table = stock.tables.get("movement") or _table_of(regions, blocks)
    keys = {"sex": blocks[block].sex, "age": _listed_age(table, blocks[block].first_age)}
    keys = {key: value for key, value in keys.items() if key in table}
    listed = dict(zip(table.row_keys(), table["proportion"].tolist(), strict=True))
    rows = []
    for origin in sorted({origin for origin, _ in cells}):
        now = blocks[block].proportions[origin].tolist()
        flows = [(*keys.values(), regions[origin], goal) for goal in regions]
        # As the table has them, for a row that sums to 0.99 is rescaled in `now`.
        shares = [listed.get(flow, 0.0) for flow in flows]
        typed = {goal: text for (each, goal), text in cells.items() if each == origin}
        shares = _retyped(regions, origin, shares, typed)
        if not np.allclose(shares, now, rtol=0, atol=1e-12):
            rows += [(*flow, share) for flow, share in zip(flows, shares, strict=True)]
    if not rows:
        return table
    names = (*keys, "from", "to", "proportion")
    return merged(table, Table("movement", dict(zip(names, zip(*rows, strict=True), strict=True))))


def _retyped(
    regions: Sequence[str], origin: int, shares: list[float], typed: Mapping[int, str]
) -> list[float]:
    region, staying = regions[origin], None
    for goal, text in typed.items():
        if goal != origin:
            name = f"The share moving from {region} to {regions[goal]}"
            shares[goal] = _SHARE.read(text.strip() or "0", name)
        elif text.strip() not in ("", STAY):
            staying = _SHARE.read(text, f"The share staying in {region}")
    leaving = sum(shares) - shares[origin]
    if leaving > 1 + 1e-9:
        raise InputError(
            f"The shares leaving {region} sum to {words.brief(leaving)}. Enter at most 1 in all."
        )
    shares[origin] = round(max(1 - leaving, 0), 12)
    if staying is not None and abs(staying - shares[origin]) > _ROUNDING:
        raise InputError(
            f"The share staying in {region} is what the others leave, "
            f"{words.brief(shares[origin])}, and "
            f"cannot be {staying:g}. Change the shares that move, or empty that cell."
        )
    return shares


def _listed_age(table: Table, age: int) -> int:
    """The age whose rows hold for `age`."""
    ages = table["age"].tolist() if "age" in table else []
    return max((each for each in ages if each <= age), default=age)


def _table_of(regions: Sequence[str], blocks: Sequence[Block]) -> Table:
    """For a stock whose fish all stay put."""
    origin, goal = zip(*product(regions, regions), strict=True)
    proportions = blocks[0].proportions.ravel()
    return Table("movement", {"from": origin, "to": goal, "proportion": proportions})
