"""The verb `fit`: what do the simpler models say?"""

from collections.abc import Sequence
from dataclasses import replace
from inspect import signature
from typing import Annotated, Any

from engine.base import limits
from engine.base.errors import InputError
from engine.base.kinds import Choice, Flag, Number
from engine.base.messages import marked
from engine.base.options import Option, verb
from engine.crosschecks.production.series import MOVING_AVERAGE, YEAR_WEIGHT, YearWeights
from engine.stock.result import Result
from engine.stock.stock import Stock

LEAST_SQUARES = ("schaefer", "fox", "pella")
EXTERNAL_OPTIONS = ("curve", "ma", "year_weights", "catch_factor")
_TAKES = {
    **dict.fromkeys(LEAST_SQUARES, ("shape", "error", "level", "bootstraps", "surface", "funnel")),
    "external": (*EXTERNAL_OPTIONS, "proxy_f", "level", "bootstraps"),
    "age-based": (),
    "state-space": ("shape", "constant_catches", "variants"),
    "all": ("shape", *EXTERNAL_OPTIONS),
}
MODELS = tuple(_TAKES)
MOST_NODES = 400


@verb
def fit(
    stock: Stock,
    *,
    model: Annotated[str, Option(Choice(MODELS), "which model; all compares them")] = "schaefer",
    shape: Annotated[
        float | None,
        Option(Number(low=0.01, high=20), "pella, state-space, all: the curve's shape m"),
    ] = None,
    error: Annotated[
        str,
        Option(Choice(("observation", "process")), "schaefer: whether the index or growth errs"),
    ] = "observation",
    level: Annotated[float, Option(Number(above=0, below=1), "the intervals' confidence")] = 0.95,
    bootstraps: Annotated[
        int,
        Option(Number(low=0, high=limits.SIMULATIONS, whole=True), "how many; 0 skips them"),
    ] = 1000,
    surface: Annotated[
        int | None,
        Option(Number(low=2, high=MOST_NODES, whole=True), "nodes a side of a response surface"),
    ] = None,
    funnel: Annotated[
        int | None,
        Option(
            Number(low=2, high=limits.YEARS, whole=True),
            "refit every run of this many years or more",
        ),
    ] = None,
    curve: Annotated[
        str, Option(Choice(("auto", "schaefer", "linear")), "external: the production curve")
    ] = "auto",
    ma: Annotated[str | int, Option(MOVING_AVERAGE, "external: moving-average terms")] = "auto",
    year_weights: Annotated[
        YearWeights,
        Option(YEAR_WEIGHT, "external: a period's weight, as 1974-1981=0.25", each="year_weight"),
    ] = (),
    catch_factor: Annotated[
        float, Option(Number(above=0, high=100), "external: biomass lost for each unit caught")
    ] = 1.0,
    proxy_f: Annotated[
        float | None, Option(Number(above=0, high=100), "external: an F to divide MSY by")
    ] = None,
    constant_catches: Annotated[
        Sequence[float],
        Option(Number(low=0, high=1e30), "state-space: a catch to project", each="constant_catch"),
    ] = (),
    variants: Annotated[bool, Option(Flag(), "state-space: also fit other priors")] = False,
    **settings: object,
) -> Result:
    """Fit a surplus production or stock-recruit model, and estimate MSY.

    Except for `age-based`, F is catch over biomass: not the scale of `refpoints` or `advice`.

    Parameters
    ----------
    stock : Stock
        With catches and an index in history; `external` needs biomass, and `age-based` recruits.

    Returns
    -------
    Result
        Its `to_dict()` has the model's `msy`, `f_msy` and `b_msy` with their intervals, and
        whether it `converged`.

    References
    ----------
    NEFSC (2001), 33rd Northeast Regional Stock Assessment Workshop, section D.

    Examples
    --------
    >>> hake = engine.read_stock("sample_stocks/simulated_informative")
    >>> engine.fit(hake, model="fox", bootstraps=0).to_dict()["converged"]
    True
    """
    stock = stock.with_settings(**settings)
    if error == "process" and model != "schaefer":
        raise InputError(
            "Process error is fitted only with the model schaefer. Drop either option."
        )
    options = {
        "shape": shape,
        "error": error,
        "level": level,
        "bootstraps": bootstraps,
        "surface": surface,
        "funnel": funnel,
        "curve": curve,
        "ma": ma,
        "year_weights": tuple(year_weights),
        "catch_factor": catch_factor,
        "proxy_f": proxy_f,
        "constant_catches": tuple(constant_catches),
        "variants": variants,
    }
    defaults = signature(fit).parameters
    result = _fitted(stock, model, {name: options.pop(name) for name in _TAKES[model]})
    if unused := [name for name, value in options.items() if value != defaults[name].default]:
        said = f"The model {model} has no use for {marked(unused, ', ')}, and is fitted without."
        return replace(result, cautions=(*result.cautions, said))
    return result


def _fitted(stock: Stock, model: str, options: dict[str, Any]) -> Result:
    """Each model has kernels of its own to load, so only the chosen one is imported."""
    if model in LEAST_SQUARES:
        from engine.crosschecks.production.least_squares.fit import fit_least_squares

        return fit_least_squares(stock, model=model, **options)
    if model == "external":
        from engine.crosschecks.production.external.fit import fit_external

        return fit_external(stock, **options)
    if model == "age-based":
        from engine.crosschecks.production.age_based import fit_age_based

        return fit_age_based(stock)
    if model == "state-space":
        from engine.crosschecks.production.state_space.fit import fit_state_space

        return fit_state_space(stock, **options)
    from engine.crosschecks.production.comparison import compare_methods

    return compare_methods(stock, **options)
