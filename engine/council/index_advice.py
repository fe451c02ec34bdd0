"""Advice for a stock without numbers at age."""

from collections.abc import Sequence

from engine.council.alternatives import Proposal
from engine.stock.result import Result
from engine.stock.stock import Stock


def index_advice(stock: Stock, proposals: Sequence[Proposal], chosen: str | None) -> Result:
    raise NotImplementedError
