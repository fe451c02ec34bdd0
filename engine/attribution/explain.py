"""The verb `explain`: why did a target or a catch limit move?"""

from itertools import pairwise
from typing import Annotated

from engine.attribution.change import METHODS, AcrossStocks, Chain, explain_change
from engine.attribution.index_change import explain_index_limit
from engine.attribution.limit_change import explain_limit
from engine.attribution.quantities import QUANTITIES, FAsInput, checked_quantity
from engine.attribution.story import Books, DatedLimit
from engine.base import limits
from engine.base.errors import InputError
from engine.base.kinds import Choice, Flag, Number
from engine.base.options import Option, verb
from engine.stock.result import Result
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.stock import Stock

LIMITS = ("ofl", "abc")
YEAR = Number(low=0, high=9999, whole=True)
MOST_STOCKS = 24


@verb
def explain(
    base: Stock,
    new: Stock,
    *later: Stock,
    quantity: Annotated[
        str | None,
        Option(
            Choice((*QUANTITIES, *LIMITS)),
            "what to explain (default msy, or yield_per_recruit if recruitment is unknown)",
        ),
    ] = None,
    method: Annotated[str, Option(Choice(METHODS), "how to share out the change")] = "shapley",
    f_as_input: FAsInput = False,
    year: Annotated[
        int | None,
        Option(
            YEAR,
            "the year whose ofl or abc to explain (default NEW's first advice year)",
        ),
    ] = None,
    adopted: Annotated[
        tuple[int, float] | None,
        Option(DatedLimit(), "the limit on the books that the story starts from, as YEAR=VALUE"),
    ] = None,
    proposed: Annotated[
        float | None, Option(Number(low=0), "the proposed limit that the story ends at")
    ] = None,
    catches_known: Annotated[
        int | None,
        Option(YEAR, "the last year whose real catch the adopted limit allowed for"),
    ] = None,
    across_stocks: Annotated[
        bool,
        Option(Flag(), "take the paths in pairs, one pair a stock, and compare them in percent"),
    ] = False,
    **settings: object,
) -> Result:
    """Share the change from `base` to `new` among the groups of inputs that differ.

    With `later` assessments the answer is a chain of changes, or with `across_stocks` one
    change for each pair. Settings override every stock.

    Parameters
    ----------
    base, new, *later : Stock
        Assessments, the earliest first.

    Returns
    -------
    Result
        Its `to_dict()` has `base`, `new`, their `change`, and the `effects` and `interaction`
        that add up to it. For `ofl` and `abc` it also has the `story`, whose steps lead from the
        limit on the books to the one proposed, through catches and year classes.

    References
    ----------
    Rago and Rothschild (2023), working paper on changes in biological reference points.
    Horiuchi, Wilmoth and Pletcher (2008), Demography 45: 785-801, doi:10.1353/dem.0.0033.

    Examples
    --------
    >>> old = engine.read_stock("sample_stocks/simulated_cod_2021")
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> round(engine.explain(old, cod, quantity="msy").to_dict()["effects"]["natural_mortality"])
    -4045
    """
    stocks = [stock.with_settings(**settings) for stock in (base, new, *later)]
    limits.within(len(stocks), MOST_STOCKS, "assessments in one explanation")
    books = Books(adopted, proposed, catches_known)
    has_index_rule = any(stock.settings.rule in INDEX_RULE_NAMES for stock in stocks)
    if books != Books() and (quantity not in LIMITS or has_index_rule):
        raise InputError(
            "[[adopted]], [[proposed]] and [[catches_known]] belong to the story of an ofl or abc "
            "from numbers at age. Leave them out, or explain one of those."
        )
    if quantity in LIMITS:
        _refuse_for_limit(quantity, method, f_as_input, bool(later) or across_stocks)
        if has_index_rule:
            return explain_index_limit(stocks[0], stocks[1], quantity, year)
        return explain_limit(stocks[0], stocks[1], quantity, year, books)
    if year is not None:
        raise InputError("A reference point has no year. Leave it out, or explain ofl or abc.")
    if across_stocks and len(stocks) % 2:
        raise InputError(
            "[[across_stocks]] needs two assessments of each stock, the earlier first."
        )
    quantity = checked_quantity(quantity, stocks, f_as_input)
    pairs = list(pairwise(stocks))[:: 2 if across_stocks else 1]
    changes = [explain_change(*pair, quantity, method, f_as_input) for pair in pairs]
    if across_stocks:
        return AcrossStocks.of(changes)
    return Chain.of(changes) if later else changes[0]


def _refuse_for_limit(quantity: str, method: str, f_as_input: bool, several: bool) -> None:
    if method != "shapley":
        raise InputError(
            f"The method {method} cannot explain {quantity}, whose rule has kinks. Use shapley."
        )
    if f_as_input:
        raise InputError(
            f"The rule sets the F of {quantity}. Leave out [[f_as_input]] ([[--f-as-input]])."
        )
    if several:
        raise InputError(f"{quantity} is explained for two assessments at a time. Give only two.")
