"""Where a projection starts: the numbers at age, and checks that they are the ones meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats, Ints, floats, log_sd
from engine.base.errors import InputError, MissingInputError
from engine.base.kinds import typed
from engine.dynamics.per_recruit import equilibrium
from engine.dynamics.recruitment import CurveRecruits, long_run_recruits
from engine.stock.inputs import CELL
from engine.stock.stock import Stock
from engine.stock.structure import fleet_f

_DRAWS_APART = 0.1  # a bootstrap's own bias is usually less


def assessed_numbers(stock: Stock) -> Floats:
    """The numbers [region, sex, age] at the start of the terminal year, after `retro_rho`."""
    at_age = stock.table("at_age")
    if not stock.has("at_age", "numbers"):
        raise MissingInputError(
            f"{at_age.place} has no column numbers. Add the numbers at age at the start of the "
            "terminal year."
        )
    return floats(stock.axes.complete(at_age, "numbers", CELL) / (1 + stock.settings.retro_rho))


def has_numbers(stock: Stock) -> bool:
    return "draws" in stock.tables or stock.has("at_age", "numbers")


def starting_numbers(stock: Stock) -> Floats:
    """The table `draws` if there is one, else the assessed numbers [draw, region, sex, age]."""
    if "draws" not in stock.tables:
        return assessed_numbers(stock)[None]
    stock.table("at_age")
    draws, axes = stock.tables["draws"], stock.axes
    for key in ("region", "sex"):
        if key not in draws and len(axes.labels(key)) > 1:
            raise InputError(f"{draws.place}: this stock's numbers need a column {key}. Add it.")
    order = {draw: at for at, draw in enumerate(dict.fromkeys(draws["draw"].tolist()))}
    limits.within(len(order), limits.SIMULATIONS, f"draws in {draws.place}")
    which = np.array([order[draw] for draw in draws["draw"].tolist()])
    # Counted first, so that a ragged table cannot ask for a huge array.
    filled = np.bincount(which, weights=~np.isnan(draws["numbers"]))
    if (ragged := np.flatnonzero(filled < np.prod(axes.shape))).size:
        raise InputError(
            f"{draws.place}, column numbers, draw {list(order)[ragged[0]]}: a row is missing or "
            "blank. Give every draw a number for each row of at_age."
        )
    numbers = np.empty((len(order), *axes.shape))
    region, sex, age = (axes.positions(draws, key) for key in CELL)
    numbers[which, region, sex, age] = draws["numbers"] / (1 + stock.settings.retro_rho)
    return numbers


def equilibrium_numbers(stock: Stock, f: float) -> tuple[Floats, float]:
    """The numbers [region, sex, age] that `f` in all regions settles at, and their recruits."""
    model, shares = stock.biology.model, stock.recruitment_shares
    recruitment = long_run_recruits(stock)
    rates = np.full(shares.size, float(f))
    if isinstance(recruitment, CurveRecruits):
        births = [equilibrium(model, rates, floats(born))[1][0] for born in np.eye(shares.size)]
        recruits = recruitment.settled(floats(births))
    else:
        recruits = recruitment.recruits
    if not recruits.sum() > 0:
        raise InputError(
            f"At an [[equilibrium_f]] of {f:g} the stock has no recruits, so there are no fish to "
            "start from. Enter a lower F, or check [[mean_recruitment]]."
        )
    return equilibrium(model, rates, floats(recruits))[0], float(recruits.sum())


def f_pattern(stock: Stock) -> Floats:
    """Each region's F as a share of the hardest-fished region's."""
    f = fleet_f(stock.tables, stock.axes)
    if f is None and (dated := stock.yearly.fleets.own("f", stock.terminal_year)) is not None:
        f = np.nan_to_num(dated)
    if f is None or not f.any():
        return np.ones(len(stock.axes.regions))
    return floats(f.sum(axis=0) / f.sum(axis=0).max())


def start_spread(stock: Stock) -> str | None:
    """What makes simulations start from different numbers, if anything does."""
    if "draws" in stock.tables:
        return "draws"
    if stock.settings.ssb_cv is not None:
        return "ssb_cv" if stock.settings.ssb_cv else None
    return "numbers_cv" if stock.has("at_age", "numbers_cv") else None


def size_errors(stock: Stock, simulations: Ints) -> Floats:
    """Multipliers of the numbers [region, sex, age, simulation], whose median is exactly 1.

    One error serves all ages, for the files give no correlations and independent errors would
    cancel. They come in opposite pairs that fill the normal curve evenly, whatever the seed.
    """
    from scipy.special import ndtri  # slow to import

    cv: float | Floats = stock.settings.ssb_cv or 0.0
    if stock.settings.ssb_cv is None:
        cv = np.nan_to_num(stock.axes.spread(stock.table("at_age"), "numbers_cv", CELL))[..., None]
    pairs, bits = simulations // 2, np.arange(limits.SIMULATIONS.bit_length())[:, None]
    reflected = ((pairs >> bits & 1) / 2.0 ** (bits + 1)).sum(axis=0)
    normal = ndtri((1 + reflected) / 2) * np.where(simulations % 2, 1, -1)
    return np.asarray(np.exp(log_sd(cv) * normal))


def thousands_mark(name: str, catches: Sequence[float], biomass: float) -> Iterator[str]:
    """12,500 is two years' catches, but 12500 is likelier meant if the stock is that big."""
    parts = [typed(catch) for catch in catches]
    in_threes = 1 < len(parts) < 4 and all(len(part) == 3 for part in parts[1:])
    joined = "".join(parts)
    if in_threes and joined.isdigit() and catches[0] and int(joined) < biomass:
        yield (
            f"{name} is read as {', then '.join(parts)}, year by year. "
            f"If you meant {joined}, leave out the comma."
        )


def biomass_of(stock: Stock, numbers: Floats) -> float:
    """Of `numbers` [region, sex, age], or the mean of several such."""
    return float((numbers * stock.biology.weight).sum(axis=(-3, -2, -1)).mean())


def unlike_draws(stock: Stock, draws: Floats) -> Iterator[str]:
    """Simulations start from `draws`, so they can tell of another stock than `at_age` does."""
    if "draws" not in stock.tables or not stock.has("at_age", "numbers"):
        return
    if np.isnan(numbers := stock.tables["at_age"]["numbers"]).any():
        return
    before = stock.assessed.tables
    if before.get("draws") is stock.tables["draws"] and not np.array_equal(
        before["at_age"].get("numbers", ()), numbers
    ):
        yield (
            "Simulations start from the table draws, which the edit of at_age's numbers does not "
            "reach. Edit draws.numbers too, or remove that table."
        )
        return
    drawn, assessed = biomass_of(stock, draws), biomass_of(stock, assessed_numbers(stock))
    if assessed and abs(drawn / assessed - 1) > _DRAWS_APART:
        yield (
            "Simulations start from the table draws, whose mean biomass is "
            f"{words.brief(drawn / assessed)} "
            "times that of at_age's numbers. Check that both are of the same year and unit."
        )
