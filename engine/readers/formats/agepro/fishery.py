"""AGEPRO's fleets: their schedules, and what each takes in each year."""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.messages import Severity
from engine.readers.formats.agepro.blocks import Input, Schedule
from engine.readers.tables.keyed import keyed, stacked
from engine.readers.tables.series import ratio
from engine.stock.table import Table

_HARVESTS = ("f", "landings", "catch")  # by their codes
_F, _LANDINGS, _CATCH = range(3)
_UNSTATED = -1
_AFTER_HARVEST = {"REBUILD", "PSTAR", "REFPOINT", "BOUNDS", "OPTIONS", "SCALE", "PERC"}
_CVS = {
    "selectivity": "cv_selectivity",
    "catch_weight": "cv_landings_weight",
    "landed_fraction": "cv_discard_fraction",
    "discard_weight": "cv_discard_weight",
}


class _Harvest(NamedTuple):
    codes: Ints  # [year]
    sizes: Floats  # [fleet, year]

    @property
    def has_f(self) -> Ints:
        """The years, counted from 0, whose harvest is an F above 0."""
        return np.flatnonzero((self.codes == _F) & (self.sizes.sum(axis=0) > 0))


def read_fishery(given: Input) -> dict[str, Floats]:
    """Fill in the fleets' tables, and give the columns of `at_age`, with the fleets mixed."""
    schedules, harvest, derived = _schedules(given), _harvest(given), given.reading.derived
    first = harvest.sizes[:, 0]
    if harvest.codes[0] == _CATCH or (harvest.codes[0] == _LANDINGS and not given.has_discards):
        derived["current_catch"] = float(first.sum())
    rebuilding = _rebuilding_years(given, harvest)
    if "selectivity" not in schedules:
        return {}
    if harvest.codes[0] == _F:
        derived["current_f"] = float((first @ schedules["selectivity"].values[:, 0]).max())
    shares = _shares(given, harvest)
    given.reading.tables["selectivity"] = _selectivity_table(given, schedules)
    given.reading.tables["fleets"] = _fleets_table(given, harvest, shares, rebuilding)
    return _mixed({name: each.values[:, 0] for name, each in schedules.items()}, shares)


def _schedules(given: Input) -> dict[str, Schedule]:
    keywords = {"catch_weight": "CATCH_WEIGHT", "selectivity": "FISHERY"}
    if given.has_discards:
        keywords |= {"landed_fraction": "DISCARD", "discard_weight": "DISC_WEIGHT"}
    elif "DISCARD" in given.blocks:
        given.warn("[DISCARD] is left out, as [GENERAL] switches discards off.", Severity.NOTE)
    found = {name: each for name, key in keywords.items() if (each := given.schedule(key))}
    if discarded := found.get("landed_fraction"):
        found["landed_fraction"] = discarded._replace(values=1 - discarded.values)
    if selected := found.get("selectivity"):
        peaks = selected.values.max(axis=2, keepdims=True)
        found["selectivity"] = selected._replace(values=ratio(selected.values, peaks, 0.0))
        if not np.isin(peaks, (0, 1)).all():
            given.warn(
                "Each fleet's selectivity is scaled to peak at 1, as in AGEPRO.", Severity.NOTE
            )
    return found


def _harvest(given: Input) -> _Harvest:
    shape = len(given.fleets), given.years.size
    if "HARVEST" not in given.blocks and _AFTER_HARVEST & given.blocks.keys():
        given.warn(
            f"{given.source} has no block [HARVEST], so no year's catch or F is stated. Set "
            "[[current_catch]] or [[current_f]].",
            Severity.DECISIVE,
        )
        return _Harvest(np.full(shape[1], _UNSTATED), np.zeros(shape))
    stream = given.block("HARVEST")
    codes = np.array([stream.whole("its codes", _F, _CATCH) for _ in given.years])
    sizes = stream.amounts("its rows", *shape)
    stream.end("its rows")
    return _Harvest(codes, sizes)


def _rebuilding_years(given: Input, harvest: _Harvest) -> list[int]:
    """Read the plan, and give the years whose F AGEPRO searches for. It keeps every quota."""
    if "REBUILD" not in given.blocks:
        return []
    stream, first = given.block("REBUILD"), int(given.years[0])
    year = stream.whole("the target year", first, int(given.years[-1]))
    target, kind = stream.number("the target"), stream.whole("the type of target", 0, 2)
    percent = stream.number("the chance of reaching it")
    if kind:
        given.warn(
            "[REBUILD] is not read: its target is a total biomass, and ours is an SSB. The years "
            "take the harvests of [HARVEST], not AGEPRO's rebuilding F.",
            Severity.DECISIVE,
        )
        return []
    plan = {"rebuild_by": year, "ssb_msy": target, "rebuild_probability": percent / 100}
    given.reading.derived |= plan
    given.warn(
        f"[REBUILD] asks for the F that rebuilds the stock by {year}, so the Fs of [HARVEST] from "
        f"{first + 1} to then are left out. As in AGEPRO, its quotas stay.",
        Severity.NOTE,
    )
    return [each for each in range(first + 1, year + 1) if harvest.codes[each - first] <= _F]


def _shares(given: Input, harvest: _Harvest) -> Floats:
    """Of F [fleet], for reference points and for years that state a quota."""
    fished, count = harvest.has_f, len(given.fleets)
    if count > 1:
        how = f"by their F in {given.years[fished[0]]}" if fished.size else "equally"
        given.warn(f"For reference points, the {count} fleets are mixed {how}.", Severity.NOTE)
    f = harvest.sizes[:, fished[0]] if fished.size else np.ones(count)
    return np.asarray(f / f.sum())


def _selectivity_table(given: Input, schedules: dict[str, Schedule]) -> Table:
    keys = {"fleet": np.array(given.fleets), "age": given.ages}
    columns = {name: each.values[:, 0] for name, each in schedules.items()}
    columns |= {_CVS[name]: each.cvs for name, each in schedules.items() if each.cvs.any()}
    parts = [keyed(keys, columns)]
    if dated := {name: s.values.swapaxes(0, 1) for name, s in schedules.items() if s.is_dated}:
        parts.append(keyed({"year": given.years, **keys}, dated))
    return Table("selectivity", stacked(parts), given.source)


def _fleets_table(given: Input, harvest: _Harvest, shares: Floats, rebuilding: list[int]) -> Table:
    """Shares sum to 1, so the stock's F is the sum of its fleets', as AGEPRO reports it."""
    sizes, fished = harvest.sizes.T, harvest.has_f
    codes = np.where(np.isin(given.years, rebuilding), _UNSTATED, harvest.codes)[:, None]
    columns = {
        name: np.where(codes == code, sizes, np.nan)
        for code, name in enumerate(_HARVESTS)
        if code in codes
    }
    columns["f_share"] = np.tile(shares, (given.years.size, 1))
    columns["f_share"][fished] = sizes[fished] / sizes[fished].sum(axis=1, keepdims=True)
    parts = [keyed({"year": given.years, "fleet": given.fleets}, columns)]
    if shares.size > 1:
        f = sizes[fished[0]] if fished.size else shares
        parts.insert(0, keyed({"fleet": given.fleets}, {"f": f}))
    return Table("fleets", stacked(parts), given.source)


def _mixed(first_year: dict[str, Floats], shares: Floats) -> dict[str, Floats]:
    """Schedules [fleet, age] as one fleet's, each weighted by the fish that it applies to."""
    f = shares[:, None] * first_year["selectivity"]
    landed = f * first_year.get("landed_fraction", 1.0)
    fish = {"catch_weight": landed, "landed_fraction": f, "discard_weight": f - landed}
    mixed = {"selectivity": ratio(f.sum(axis=0), f.sum(axis=0).max(), 0.0)}
    for name in (name for name in fish if name in first_year):
        values, by = first_year[name], fish[name]
        mixed[name] = ratio((by * values).sum(axis=0), by.sum(axis=0), values.mean(axis=0))
    return mixed
