"""How the terminal year is fished: as the assessment fitted it, or as the user assumes."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, MissingInputError
from engine.base.solvers import largest
from engine.dynamics.cohorts import share_caught
from engine.dynamics.f_scale import ANY_F
from engine.projection.fishing import ByFleet, Catch, Fishing, Rate
from engine.projection.fleets import stock_f
from engine.projection.start import f_pattern
from engine.stock.biology import Biology
from engine.stock.stock import Stock
from engine.stock.structure import fleet_f
from engine.stock.yearly import StatedFleets, peak_f

_SAME = 1e-6


class LastYear(NamedTuple):
    biology: Biology
    stated: StatedFleets | None  # its own fishing, if that stands
    is_fitted: bool  # that is an F which the assessment estimated


def last_year(stock: Stock) -> LastYear:
    biology, stated = stock.schedules[0], _stated(stock)
    if stated is None or not _stands(stock, stated):
        return LastYear(biology, None, False)
    is_f = np.isnan(stated.amounts).all() and not np.isnan(stated.f).all()
    is_fitted = bool(is_f and stock.terminal_year in stock.years)
    if is_fitted and stock.settings.retro_rho:
        biology = _killing_as_many(stock, biology, np.nan_to_num(stated.f))
    return LastYear(biology, stated, is_fitted)


def terminal_fishing(stock: Stock) -> Fishing:
    """Its own rows, else `current_catch`, else `current_f`, else the undated `fleets`."""
    settings = stock.settings
    if (stated := _stated(stock)) is not None and _stands(stock, stated):
        return ByFleet(stated)
    if settings.current_catch is not None:
        return Catch(settings.current_catch)
    if settings.current_f is not None:
        return Rate(settings.current_f * f_pattern(stock), is_typed=True)
    if fishing := stated_for_stock(stock, stock.terminal_year):
        return fishing
    if (f := fleet_f(stock.tables, stock.axes)) is None:
        raise MissingInputError(
            f"{stock.name} does not say how its terminal year is fished. Set [[current_catch]] or "
            "[[current_f]], or add the table fleets."
        )
    return Rate(f.sum(axis=0))


def stated_for_stock(stock: Stock, year: int) -> Catch | Rate | None:
    """That year's catch, landings or F in the table `forecast`."""
    catch, landings, f = (
        stock.yearly.forecast(column).get(year) for column in StatedFleets._fields
    )
    if catch is not None:
        return Catch(catch)
    if landings is not None:
        return Catch(landings, is_landings=True)
    return None if f is None else Rate(f)


def estimated_survivors(stock: Stock) -> Floats | None:
    """The numbers [region, sex, age] that stand for projected ones next year; 0 where none does."""
    if stock.settings.survivors == "projected" or why_projected(stock):
        return None
    found = stock.yearly.by_year.own("numbers", stock.terminal_year + 1)
    numbers: Floats = np.nan_to_num(np.asarray(found)) / (1 + stock.settings.retro_rho)
    if stock.settings.survivors == "estimated_older":
        numbers[:, :, 0] = 0
    return numbers


def why_projected(stock: Stock) -> str | None:
    """What keeps the estimated survivors that were asked for from being used."""
    year = stock.terminal_year
    if stock.settings.survivors == "projected":
        return None
    if stock.yearly.by_year.own("numbers", year + 1) is None:
        cause = "the table by_year has no numbers for that year"
    elif "draws" in stock.tables:
        cause = "simulations start from the table draws"
    elif not last_year(stock).is_fitted:
        cause = f"{year} is not fished as the assessment fitted it"
    else:
        return None
    return f"The numbers of {year + 1} are projected, not estimated ([[survivors]]), for {cause}."


def _stated(stock: Stock) -> StatedFleets | None:
    year, yearly = stock.terminal_year, stock.yearly
    if (stated := yearly.stated_fleets(year)) or (f := yearly.by_year.own("f", year)) is None:
        return stated
    biology = stock.schedules[0]
    peak = biology.model.selectivity.max(axis=(1, 2))
    level = np.divide(np.nanmax(f, axis=(1, 2), initial=0), peak, out=0 * peak, where=peak > 0)
    blank = np.full((len(biology.fleet_shares), 1), np.nan)
    return StatedFleets(blank, blank, biology.fleet_shares * level)


def _stands(stock: Stock, stated: StatedFleets) -> bool:
    """Whether the settings for that year only repeat what its rows say."""
    catch, f = stock.settings.current_catch, stock.settings.current_f
    if catch is not None:
        recorded = stock.series("catch")[stock.years == stock.terminal_year].tolist()
        known = [*recorded, float(np.nansum(stated.amounts)) or math.nan]
        return any(math.isclose(catch, each, rel_tol=_SAME) for each in known)
    by_fleet, biology = np.nan_to_num(stated.f), stock.schedules[0]
    peaks = peak_f(by_fleet, biology.selectivity).max(), stock_f(biology, by_fleet[..., None]).max()
    return f is None or any(math.isclose(f, peak, rel_tol=_SAME) for peak in peaks)


def _killing_as_many(stock: Stock, biology: Biology, by_fleet: Floats) -> Biology:
    """Selectivity such that the same Fs kill as many of the adjusted fish as they did before."""
    f = np.einsum("kr,krsa->rsa", by_fleet, biology.selectivity).ravel()
    m = biology.natural_mortality.ravel().copy()
    wanted = share_caught(f, m) * (1 + stock.settings.retro_rho)
    new = largest(lambda trial: wanted - share_caught(trial, m), np.full(f.size, ANY_F))
    if new.max() == ANY_F:
        raise InputError(
            f"With a [[retro_rho]] of {stock.settings.retro_rho:g}, the stock has fewer fish than "
            f"were caught in {stock.terminal_year}. Enter a lower one."
        )
    ratios = np.divide(new, f, out=np.ones(f.size), where=f > 0).reshape(biology.axes.shape)
    adjusted = replace(biology, selectivity=biology.selectivity * ratios)
    before, after = (each.model.selectivity.max(axis=(1, 2)) for each in (biology, adjusted))
    scale = np.divide(before, after, out=np.ones(after.size), where=after > 0)
    return replace(adjusted, fleet_shares=biology.fleet_shares * scale)
