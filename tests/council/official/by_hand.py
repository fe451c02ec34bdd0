"""An invented assessment with its own forecast, in numpy and scipy and no code of the engine.

`python -m tests.council.official.by_hand` writes it as the sample simulated_official.
"""

import numpy as np
from scipy.optimize import brentq, fsolve

from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from tests.simulator import stock_of

AGES = np.arange(16)
FIRST, TERMINAL, LAST = 1995, 2024, 2032
FLEETS = ("Trawl", "Line")
M, STEEPNESS, R0 = 0.16, 0.72, 9000.0
F_AGES = slice(4, 11)
SHARES = np.array([0.7, 0.3])
STATED = {2025: np.array([1150.0, 520.0])}
BUFFERS = {year: round(0.94 - 0.005 * (year - 2026), 3) for year in range(2026, LAST + 1)}


def figures(values):
    """To the digits that the sample's files hold."""
    return np.array([float(f"{value:.5g}") for value in np.ravel(values)]).reshape(np.shape(values))


def logistic(half, width):
    return figures(1 / (1 + np.exp(-(AGES - half) / width)))


def weight_in(year):
    """Growth slows from 2010, and the forecast expects part of it back by 2027."""
    slowing = np.interp(year, [2010, TERMINAL, 2027], [1, 0.86, 0.92])
    return figures(4.2 * slowing * (1 - np.exp(-0.21 * (AGES + 0.9))) ** 3)


def selectivity_in(year):
    """A larger mesh comes in with the forecast."""
    return np.array([logistic(3.2 if year <= TERMINAL else 3.8, 0.7), logistic(6.0, 1.0)])


MATURITY = logistic(5.0, 0.9)
LANDED = np.array([logistic(3.5, 0.6), np.ones(AGES.size)])
USUAL_WEIGHT, USUAL_SELECTIVITY = weight_in(2027), figures(SHARES @ selectivity_in(2027))


def per_recruit(f):
    z = M + f * USUAL_SELECTIVITY
    alive = np.exp(-np.r_[0, np.cumsum(z[:-1])])
    alive[-1] /= -np.expm1(-z[-1])
    return alive


def spawning(numbers, weight):
    return numbers @ (weight * MATURITY)


VIRGIN = R0 * spawning(per_recruit(0), USUAL_WEIGHT)
F_TARGET = brentq(lambda f: R0 * spawning(per_recruit(f), USUAL_WEIGHT) / VIRGIN - 0.45, 0, 2)
TOP, BOTTOM = figures([0.4 * VIRGIN, 0.1 * VIRGIN])


def caught(numbers, f, year):
    """Each fleet's catch and landings. Discards weigh four fifths of what landed fish do."""
    f_at_age = np.asarray(f)[:, None] * selectivity_in(year)
    z = M + f_at_age.sum(axis=0)
    dead, weight = numbers * f_at_age * -np.expm1(-z) / z, weight_in(year)
    landings = (dead * LANDED) @ weight
    return landings + (dead * (1 - LANDED)) @ figures(0.8 * weight), landings


def f_taking(numbers, catches, year):
    def gap(f):
        return caught(numbers, f, year)[0] - catches

    return fsolve(gap, [0.05, 0.05], xtol=1e-12)


def aged(numbers, f, year, luck=1.0):
    """Recruits come of the same year's older spawners."""
    left = numbers * np.exp(-M - np.asarray(f) @ selectivity_in(year))
    numbers = np.r_[0, left[:-2], left[-2] + left[-1]]
    share = spawning(numbers, weight_in(year + 1)) / VIRGIN
    numbers[0] = luck * R0 * 4 * STEEPNESS * share / (1 - STEEPNESS + (5 * STEEPNESS - 1) * share)
    return numbers


def past():
    """Each year's numbers and fleets' Fs."""
    luck = np.exp(np.random.default_rng(2024).normal(-0.1, 0.45, TERMINAL - FIRST + 1))
    numbers, years = R0 * per_recruit(0.06), {}
    for year in range(FIRST, TERMINAL + 1):
        f = figures(np.interp(year, [FIRST, 2006, 2016, TERMINAL], [0.1, 0.33, 0.2, 0.11]) * SHARES)
        years[year] = figures(numbers), f
        numbers = aged(numbers, f, year, luck[year - FIRST])
    return years


def forecast(size=1.0):
    """The rows of the official table, from the last numbers times `size`."""
    numbers, f = past()[TERMINAL]
    numbers, rows = size * numbers, []
    for year in range(TERMINAL + 1, LAST + 1):
        numbers = aged(numbers, f, year - 1)
        ssb, acl = spawning(numbers, weight_in(year)), None
        if (catches := STATED.get(year)) is None:
            share = np.clip((ssb - BOTTOM) / (TOP - BOTTOM) * TOP / ssb, 0, 1)
            catches = BUFFERS[year] * caught(numbers, share * F_TARGET * SHARES, year)[0]
            acl = catches.sum()
        f = f_taking(numbers, catches, year)
        landings = caught(numbers, f, year)[1]
        row = {"year": year, "ofl": caught(numbers, F_TARGET * SHARES, year)[0].sum(), "acl": acl}
        row |= {"ssb": ssb, "catch": catches.sum(), "landings": landings.sum()}
        row |= {"recruits": numbers[0], "reported_f": (f @ selectivity_in(year))[F_AGES].mean()}
        parts = zip(FLEETS, catches, landings, strict=True)
        rows += [row, *({"year": year, "fleet": k, "catch": c, "landings": n} for k, c, n in parts)]
    return rows


def columns(rows):
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def by_age(keys, **values):
    return [keys | {"age": a} | {name: v[a] for name, v in values.items()} for a in AGES.tolist()]


def tables():
    history, by_year, selectivity, years = [], [], [], past()
    for year, (numbers, f) in years.items():
        f_at_age, weight = f @ selectivity_in(year), weight_in(year)
        row = {"catch": caught(numbers, f, year)[0].sum(), "recruits": numbers[0]}
        row |= {"ssb": spawning(numbers, weight), "f": f_at_age.max()}
        row["reported_f"] = f_at_age[F_AGES].mean()
        history.append({"year": year} | dict(zip(row, figures(list(row.values())), strict=True)))
        by_year += by_age({"year": year}, weight=weight, f=figures(f_at_age))
    for year in range(TERMINAL, 2028):
        weight = weight_in(year)
        by_year += by_age({"year": year}, weight=weight) if year > TERMINAL else []
        for fleet, selected, landed in zip(FLEETS, selectivity_in(year), LANDED, strict=True):
            weights = {"landings_weight": weight, "discard_weight": figures(0.8 * weight)}
            keys = {"year": year, "fleet": fleet}
            selectivity += by_age(keys, selectivity=selected, landed_fraction=landed, **weights)
    numbers, f = years[TERMINAL]
    fleets = [{"year": TERMINAL, "fleet": k, "f": x} for k, x in zip(FLEETS, f, strict=True)]
    stated = zip(FLEETS, STATED[2025], SHARES, strict=True)
    fleets += [{"year": 2025, "fleet": k, "catch": c, "f_share": s} for k, c, s in stated]
    last = {name: history[-1][name] for name in ("year", "ssb", "reported_f")}
    official = [
        {n: float(f"{v:.6g}") if isinstance(v, float) else v for n, v in row.items()}
        for row in [last, *forecast()]
    ]
    at_age = {"age": AGES, "weight": USUAL_WEIGHT, "maturity": MATURITY, "numbers": numbers}
    at_age |= {"natural_mortality": [M] * AGES.size, "selectivity": USUAL_SELECTIVITY}
    made = {"history": history, "by_year": by_year, "selectivity": selectivity, "fleets": fleets}
    made |= {"official": official}
    made["forecast"] = [{"year": year, "catch_buffer": b} for year, b in BUFFERS.items()]
    return {"at_age": at_age} | {name: columns(rows) for name, rows in made.items()}


SETTINGS = {
    "name": "Simulated rockfish 2024",
    "terminal_year": TERMINAL,
    "rule": "assessment",
    "official_case": True,
    "advice_years": LAST - TERMINAL,
    "spr_target": 0.45,
    "recruitment_model": "curve",
    "recruitment_lag": 0,
    "steepness": STEEPNESS,
    "unfished_recruitment": R0,
    "ramp": "catch",
    "ramp_top": TOP,
    "ramp_bottom": BOTTOM,
    "f_ages": "4-10",
    "f_scale": "full",
    "ssb_cv": 0.2,
}

if __name__ == "__main__":
    write_stock(stock_of(tables(), **SETTINGS), SAMPLE_STOCKS / "simulated_official")
