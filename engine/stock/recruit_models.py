"""The tables `recruitment` and `recruit_pool`: models of recruits, and the chance of each.

The models are those of AGEPRO (Brodziak, Rago and Conser 1998), in thousands of fish and the
stock's unit of SSB.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError, MissingInputError, quoted
from engine.stock.schema import UNDATED
from engine.stock.table import Table


class _Kind(NamedTuple):
    stages: int  # how many lists it draws from
    needs: tuple[str, ...] = ()
    follows_ssb: bool = True


KINDS = {
    "empirical": _Kind(1, follows_ssb=False),
    "empirical_cdf": _Kind(1, follows_ssb=False),
    "two_stage": _Kind(2, ("ssb_break",)),
    "two_stage_per_spawner": _Kind(2, ("ssb_break",)),
    "hockey_cdf": _Kind(1, ("ssb_break",)),
    "beverton_holt": _Kind(0, ("alpha", "beta", "sigma")),
    "ricker": _Kind(0, ("alpha", "beta", "sigma")),
    "lognormal": _Kind(0, ("alpha", "sigma"), follows_ssb=False),
}
_ROUNDING = 0.02  # rounded probabilities seldom sum to exactly 1
_MOST_SIGMA = 10.0
_MOST_LOG = 69.0  # of recruits: near the largest number that a table holds


@dataclass(frozen=True, eq=False)
class Component:
    kind: str
    pools: tuple[Floats, ...] = ()  # by stage: that for low SSB first
    ssb_break: float = math.nan
    alpha: float = math.nan  # for `lognormal`, the mean of the logs
    beta: float = math.nan
    sigma: float = math.nan  # the SD of the logs, with no bias correction

    def recruits(self, ssb: Floats, luck: Floats | None = None) -> Floats:
        """At each `ssb`: the mean, or the draw for `luck` [a uniform, a normal; simulation]."""
        if not self.pools:
            log_error = self.sigma**2 / 2 if luck is None else self.sigma * luck[1]
            return np.asarray(self._median(ssb) * np.exp(log_error))
        drawn = [self._from_pool(pool, luck) for pool in self.pools]
        value = np.where(ssb > self.ssb_break, drawn[-1], drawn[0])
        if self.kind == "hockey_cdf" and self.ssb_break > 0:
            return np.asarray(value * np.minimum(1, ssb / self.ssb_break))
        return value * ssb if self.kind == "two_stage_per_spawner" else value

    def _median(self, ssb: Floats) -> Floats:
        if self.kind == "beverton_holt":
            return np.asarray(self.alpha * ssb / np.where(ssb > 0, self.beta + ssb, 1))
        if self.kind == "ricker":
            return np.asarray(self.alpha * ssb * np.exp(-self.beta * ssb))
        return np.full(ssb.shape, math.exp(self.alpha))

    def _from_pool(self, pool: Floats, luck: Floats | None) -> Floats:
        """One of the values, or a quantile that is linear between them."""
        if self.kind == "empirical" or pool.size == 1:
            return np.asarray(
                pool.mean() if luck is None else pool[(luck[0] * pool.size).astype(int)]
            )
        rising = np.sort(pool)
        if luck is None:  # each gap is as likely as any other, so the two ends count half
            return np.asarray((rising[1:] + rising[:-1]).mean() / 2)
        return np.asarray(np.interp(luck[0], np.linspace(0, 1, pool.size), rising))


@dataclass(frozen=True, eq=False)
class Mixture:
    components: tuple[Component, ...]
    years: Ints  # rising, from `UNDATED`: those of the spawning that the chances are for
    chances: Floats  # [year, component]

    def chances_in(self, year: int) -> Floats:
        """That year's, else the latest earlier year's, else the undated ones."""
        return np.asarray(self.chances[max(int((self.years <= year).sum()) - 1, 0)])

    def expected(self, chances: Floats, ssb: Floats) -> Floats:
        return np.asarray(chances @ np.array([each.recruits(ssb) for each in self.components]))

    @property
    def mean(self) -> float | None:
        """Mean recruits under the last year's chances, if they do not depend on SSB."""
        lasting = zip(self.components, self.chances[-1], strict=True)
        if any(chance and KINDS[each.kind].follows_ssb for each, chance in lasting):
            return None
        return float(self.expected(self.chances[-1], np.zeros(1))[0])


def mixture_of(tables: Mapping[str, Table]) -> Mixture:
    """The models in these tables, checked."""
    table, pool = tables["recruitment"], tables.get("recruit_pool")
    numbers = np.unique(table["component"]).tolist()
    if pool and (stray := set(pool["component"].tolist()) - set(numbers)):
        raise InputError(
            f"{pool.place}, column component: the table recruitment has no component "
            f"{min(stray)}. Add it there, or remove these rows."
        )
    components = tuple(_component(table, pool, number) for number in numbers)
    return Mixture(components, *_chances(table, numbers))


def _component(table: Table, pool: Table | None, number: int) -> Component:
    def refusal(column: str, problem: str) -> InputError:
        return InputError(f"{table.place}, column {column}, component {number}: {problem}")

    def stated(column: str) -> list[object]:
        cells = table[column][table["component"] == number].tolist() if column in table else []
        found = list(dict.fromkeys(cell for cell in cells if cell == cell and cell != ""))
        if len(found) > 1:
            raise refusal(column, "only probability may change by year. Add another component.")
        return found

    kind = str(next(iter(stated("kind")), ""))
    if kind not in KINDS:
        problem = f"{quoted(kind)} is not known" if kind else "it is blank"
        raise refusal("kind", f"{problem}. Use one of {', '.join(KINDS)}.")
    values = {}
    for column in KINDS[kind].needs:
        if not (found := stated(column)):
            raise refusal(column, f"the value is missing, and {kind} needs it. Enter a number.")
        values[column] = value = float(str(found[0]))
        is_log = (kind, column) == ("lognormal", "alpha")
        if value < 0 and not is_log:
            raise refusal(column, f"{value:g} is not allowed. Enter a number of 0 or more.")
        if value > (_MOST_LOG if is_log else _MOST_SIGMA if column == "sigma" else math.inf):
            raise refusal(column, f"{value:g} is too large. Enter it on the scale of logs.")
    return Component(kind, _pools(pool, number, kind), **values)


def _pools(pool: Table | None, number: int, kind: str) -> tuple[Floats, ...]:
    if not (needed := KINDS[kind].stages):
        return ()
    if pool is None or (rows := pool.where(pool["component"] == number)) is None:
        raise MissingInputError(
            f"Component {number} of the table recruitment is {kind}, which draws from a list. Add "
            "its values to the table recruit_pool, with the columns component, item and value."
        )
    if (blank := np.flatnonzero(np.isnan(rows["value"]))).size:
        raise InputError(
            f"{rows.place}, column value, {rows.row_name(blank[0])}: it is blank. Enter a number."
        )
    stages = rows.get("stage", np.ones(rows.rows))
    if np.unique(stages).size != needed:
        lists = "one list" if needed == 1 else "two lists: stage 1 for low SSB, and 2 for high"
        raise InputError(f"{rows.place}, column stage, component {number}: give {kind} {lists}.")
    return tuple(rows["value"][stages == stage] for stage in np.unique(stages))


def _chances(table: Table, numbers: list[int]) -> tuple[Ints, Floats]:
    """The years that state any, and their chances. A lone component needs none."""
    stated = table.get("probability", np.full(table.rows, np.nan))
    if not (rows := ~np.isnan(stated)).any():
        if len(numbers) > 1:
            raise MissingInputError(f"{table.place} needs a probability for each component.")
        return np.array([UNDATED]), np.ones((1, 1))
    years, at = np.unique(
        table.get("year", np.full(table.rows, UNDATED))[rows], return_inverse=True
    )
    chances = np.zeros((years.size, len(numbers)))
    chances[at, np.searchsorted(numbers, table["component"][rows])] = stated[rows]
    totals = chances.sum(axis=1)
    for bad in np.flatnonzero(np.abs(totals - 1) > _ROUNDING + 1e-12):
        year = "" if years[bad] == UNDATED else f", year {years[bad]}"
        raise InputError(
            f"{table.place}, column probability{year}: the components' sum to "
            f"{words.brief(totals[bad])}. Make them sum to 1."
        )
    return years, chances / totals[:, None]
