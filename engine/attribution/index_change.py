"""Why a limit from catches and an index moved."""

from engine.stock.result import Result
from engine.stock.stock import Stock


def explain_index_limit(base: Stock, new: Stock, quantity: str, year: int | None) -> Result:
    raise NotImplementedError
