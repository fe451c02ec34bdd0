"""The table `movement` as the matrices that a user sees and edits."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats, floats
from engine.errors import InputError
from engine.kinds import Number
from engine.stock.stock import Stock
from engine.stock.structure import ALL, movement_matrices
from engine.stock.table import Table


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


def movement_with(stock: Stock, block: int, leaving: Mapping[str, Sequence[str]]) -> Table:
    """The table with one block retyped: `leaving[to][from]`. Those who stay are the remainder."""
    regions, blocks = stock.axes.regions, movement_blocks(stock)
    matrix = np.zeros((len(regions), len(regions)))
    for origin, goal in zip(*np.nonzero(1 - np.eye(len(regions))), strict=True):
        name = f"The share moving from {regions[origin]} to {regions[goal]}"
        text = leaving[regions[goal]][origin].strip() or "0"
        matrix[origin, goal] = Number(low=0, high=1).read(text, name)
    for region, total in zip(regions, matrix.sum(axis=1), strict=True):
        if total > 1 + 1e-9:
            raise InputError(
                f"The shares leaving {region} sum to {total:.3g}. Enter at most 1 in all."
            )
    np.fill_diagonal(matrix, np.maximum(1 - matrix.sum(axis=1), 0).round(12))
    blocks[block] = blocks[block]._replace(proportions=matrix)
    pairs = len(regions) ** 2
    columns: dict[str, Any] = {
        "age": np.repeat([each.first_age for each in blocks], pairs),
        "from": np.tile(np.repeat(regions, len(regions)), len(blocks)),
        "to": regions * (len(regions) * len(blocks)),
        "proportion": floats([each.proportions for each in blocks]).ravel(),
    }
    if blocks[0].sex != ALL:
        columns["sex"] = np.repeat([each.sex for each in blocks], pairs)
    return Table("movement", columns)
