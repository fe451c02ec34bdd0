"""Catch, landings and discards by year and age, put in numbers and kg, each from the others."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.base import words
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.tables.by_year import (
    CATCHES,
    DISCARDED,
    LANDED,
    LANDED_FRACTION,
    TOTAL_CATCH,
    TOTAL_DISCARDS,
    TOTAL_LANDINGS,
    Sheet,
    Values,
)
from engine.readers.tables.series import History, known_sum, known_years, ratio, series, span

PART_WEIGHTS = ("landings_weight", "discard_weight")
WEIGHTS = ("weight", "catch_weight", *PART_WEIGHTS)

_GRAMS = (500, 2000)  # times what the files state elsewhere
_AGREE_WITHIN = 10  # times
_LIGHTEST_ADULT = 10  # g: a table that never reaches this is in kg
_ROUNDING = 1.05  # by which a part may pass its whole
_LANDINGS_ALONE = (
    "The files give landings alone, so they stand for the catch: discards are left out."
)


def tell_fractions_from_numbers(sheets: dict[str, Sheet]) -> None:
    """SAM's file of landed fractions often holds landed numbers."""
    if (sheet := sheets.get(LANDED_FRACTION)) is None:
        return
    most = np.nan_to_num(sheet.values).max()
    if most <= 1 + 1e-6 and LANDED not in sheets:
        sheets[LANDED_FRACTION] = sheet.holding(np.minimum(sheet.values, 1))
        return
    caught = np.nan_to_num(sheets[CATCHES].values).max() if CATCHES in sheets else 0
    if not 1 < most <= 100 or caught < 1000:  # else percentages, which the sheet's check refuses
        sheets.setdefault(LANDED, sheets.pop(LANDED_FRACTION))


def complete(values: Values, years: Ints, history: History, warnings: list[str]) -> None:
    """Give `values` the whole catch in numbers and its weight in kg, and `history` its total."""
    _add_up_numbers(values, years, warnings)
    _add_up_totals(values, history, warnings)
    stated = {
        name: np.array([history.get(name, {}).get(year, np.nan) for year in years.tolist()])
        for name in (TOTAL_CATCH, TOTAL_LANDINGS, "ssb", "recruits")
    }
    are_shares = _years_of_proportions(values, stated[TOTAL_CATCH])
    in_numbers = np.where(are_shares, np.nan, stated[TOTAL_CATCH])
    _convert_grams(values, stated | {TOTAL_CATCH: in_numbers}, warnings)
    if "catch_weight" not in values and (weight := _mean_of_parts(values)) is not None:
        values["catch_weight"] = weight
    if are_shares.any():
        _raise(values, years, are_shares, stated[TOTAL_CATCH], warnings)
    times = _typical(weighed_catch(values), in_numbers) if CATCHES in values else np.nan
    if times <= 0.5 or times >= 2:
        warnings.append(
            f"Catches at age times their weights come to {words.brief(times)} times the stated "
            "catch. Check the units: none was converted."
        )


def parts(values: Values) -> tuple[Floats, Floats] | tuple[None, None]:
    """The numbers landed and discarded, if the files tell them apart."""
    if CATCHES not in values or not {LANDED, DISCARDED, LANDED_FRACTION} & values.keys():
        return None, None
    caught = values[CATCHES]
    landed = values.get(LANDED, caught * values.get(LANDED_FRACTION, np.nan))
    discarded = values.get(DISCARDED, caught * np.nan)
    is_counted = ~np.isnan(discarded).all(axis=1, keepdims=True)  # its old ages are often blank
    kept = np.where(is_counted, np.maximum(caught - np.nan_to_num(discarded), 0), np.nan)
    landed = np.where(np.isnan(landed), kept, landed)
    return landed, np.where(np.isnan(discarded), np.maximum(caught - landed, 0), discarded)


def keep_landed_fraction(values: Values, source: str, warnings: list[str]) -> None:
    """Add each year's landed over caught, which is blank where nothing was caught."""
    landed, discarded = parts(values)
    if landed is not None and discarded is not None:
        for name, part in (("landed", landed), ("discarded", discarded)):
            if (times := _typical(known_sum(part, 1), known_sum(values[CATCHES], 1))) > _ROUNDING:
                raise InputError(
                    f"{source}: the numbers {name} are {words.brief(times)} times the numbers "
                    "caught. Give both in the same unit, with discards counted in the catch."
                )
        values[LANDED_FRACTION] = np.minimum(ratio(landed, values[CATCHES]), 1)
    if LANDED_FRACTION not in values and values.keys() & PART_WEIGHTS:
        warnings.append(
            "The files do not say how many fish were landed, so their weights cannot be "
            "used. Add the numbers landed or discarded."
        )


def mean_weight(weights: Floats, fish: Floats, axis: int, otherwise: ArrayLike) -> Floats:
    """By numbers. A weight of 0 means no sample."""
    weighed = np.where(weights > 0, fish, np.nan)
    return ratio(np.nansum(weighed * weights, axis), np.nansum(weighed, axis), otherwise)


def share_caught(f: Floats | float, z: Floats) -> Floats:
    """Baranov's equation, for one fish."""
    return f * ratio(-np.expm1(-z), z, 1.0)


def weighed_catch(values: Values) -> Floats:
    """Catch numbers times their weights, which are the stock's if there are no others."""
    weight = values["catch_weight"] if "catch_weight" in values else _mean_of_parts(values)
    weighed = values[CATCHES] * (values.get("weight", np.nan) if weight is None else weight)
    unweighed = (np.isnan(weighed) & (values[CATCHES] > 0)).any(axis=1)
    return np.where(unweighed, np.nan, known_sum(weighed, axis=1))


def _add_up_numbers(values: Values, years: Ints, warnings: list[str]) -> None:
    if CATCHES in values:
        return
    if LANDED not in values:
        if DISCARDED in values:
            warnings.append("Discards at age were not used: there are no catches or landings.")
        return
    if DISCARDED not in values:
        values[CATCHES] = values.pop(LANDED)
        if "landings_weight" in values:
            values.setdefault("catch_weight", values.pop("landings_weight"))
        warnings.append(_LANDINGS_ALONE)
        return
    values[CATCHES] = values[LANDED] + np.nan_to_num(values[DISCARDED])
    uncounted = np.isnan(values[DISCARDED]).all(axis=1) & ~np.isnan(values[LANDED]).all(axis=1)
    if uncounted.any():
        warnings.append(
            f"The catch of {span(years[uncounted])} lacks discards where none is given."
        )


def _add_up_totals(values: Values, history: History, warnings: list[str]) -> None:
    landings, discards = (history.get(name, {}) for name in (TOTAL_LANDINGS, TOTAL_DISCARDS))
    if known_years(history.get(TOTAL_CATCH, {})) or not (years := known_years(landings)):
        return
    _, discarded = parts(values)
    is_discarding = discarded is not None and np.any(discarded > 0)
    if is_discarding and not any(discards.get(year, np.nan) > 0 for year in years):
        return  # the catch is then worked out from its numbers and weights
    thrown_back = np.array([discards.get(year, np.nan) for year in years])
    if np.isnan(thrown_back).all() and discarded is None:
        warnings.append(_LANDINGS_ALONE)
    elif (uncounted := np.array(years)[np.isnan(thrown_back)]).size and known_years(discards):
        warnings.append(f"The catch of {span(uncounted)} lacks discards where none is given.")
    landed = np.array([landings[year] for year in years])
    history[TOTAL_CATCH] = series(years, landed + np.nan_to_num(thrown_back))


def _mean_of_parts(values: Values) -> Floats | None:
    landed, discarded = parts(values)
    if landed is None or discarded is None or "landings_weight" not in values:
        return None
    kept = values["landings_weight"]
    weights = np.array([kept, values.get("discard_weight", kept)])
    return mean_weight(weights, np.array([landed, discarded]), 0, kept)


def _years_of_proportions(values: Values, stated_catch: Floats) -> NDArray[np.bool_]:
    if CATCHES not in values:
        return np.full(stated_catch.size, False)
    sums = known_sum(values[CATCHES], axis=1)
    are_shares = np.abs(sums - 1) < 0.025  # printed to two decimals, they sum no closer
    if are_shares.sum() * 2 <= (sums > 0).sum():
        are_shares &= np.abs(sums - 1) < 0.002
        are_shares &= np.abs(ratio(weighed_catch(values), stated_catch) - 1) > 0.1
    return are_shares


def _raise(
    values: Values, years: Ints, are_shares: NDArray[np.bool_], catch: Floats, warnings: list[str]
) -> None:
    factor = ratio(catch, weighed_catch(values))
    for name in (CATCHES, LANDED, DISCARDED):
        if name in values:
            is_part_of_one = are_shares & (np.nansum(values[name], axis=1) < 1.025)
            values[name] *= np.where(is_part_of_one, factor, 1)[:, None]
    if (lost := are_shares & np.isnan(factor)).any():
        warnings.append(
            f"Catches at age of {span(years[lost])} are proportions, with no total catch "
            "or no weights to raise them by, so they are left out."
        )
    if (are_shares & ~lost).any():
        said = "Catches at age are proportions: they were raised to each year's catch."
        warnings.append(Message(said, Severity.NOTE))
    if np.isnan(values[CATCHES]).all():
        del values[CATCHES]


def _convert_grams(values: Values, stated: dict[str, Floats], warnings: list[str]) -> None:
    """Only if that settles every disagreement. Any other is for the check of scale to refuse."""
    if not any(_GRAMS[0] <= times <= _GRAMS[1] for times in _witnesses(values, stated)):
        return
    peaks = {name: np.nan_to_num(values[name]).max() for name in WEIGHTS if name in values}
    if max(peaks.values(), default=0) < _LIGHTEST_ADULT:
        return
    heaviest = values[max(peaks, key=lambda name: peaks[name])]
    in_kg = {n: values[n] / 1000 for n in peaks if _typical(heaviest, values[n]) < 30}
    if all(abs(np.log(t)) < np.log(_AGREE_WITHIN) for t in _witnesses(values | in_kg, stated)):
        values |= in_kg
        names = words.listed(name.replace("_", " ") for name in in_kg)
        warnings.append(f"Weights are in grams, so we divided by 1,000 the {names}.")


def _witnesses(values: Values, stated: dict[str, Floats]) -> list[float]:
    """For each thing that the files say in two ways, the one over the other."""
    weights = [values[name] for name in WEIGHTS if name in values]
    found = [_typical(other, weights[0]) for other in weights[1:]]
    found += [1 / times for times in found]
    if CATCHES in values:
        total = np.where(np.isnan(stated[TOTAL_CATCH]), stated[TOTAL_LANDINGS], stated[TOTAL_CATCH])
        found.append(_typical(weighed_catch(values), total))
    if (numbers := values.get("numbers")) is not None:
        mature = numbers * values.get("weight", np.nan) * values.get("maturity", np.nan)
        first_age = numbers[:, np.isnan(numbers).all(axis=0).argmin()]
        found.append(_typical(known_sum(mature, axis=1), stated["ssb"]))
        found.append(_typical(first_age, stated["recruits"]))
        if CATCHES in values:  # of no weight unless more fish are caught than there are
            found.append(max(_typical(values[CATCHES], numbers), 1.0))
    return [times for times in found if times > 0]


def _typical(above: Floats, below: Floats) -> float:
    """The median ratio, where both have a value above 0."""
    times = ratio(above, below)
    return float(np.median(times[times > 0])) if np.any(times > 0) else np.nan
