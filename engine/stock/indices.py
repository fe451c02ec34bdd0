"""A stock's indices of abundance, by name."""

from engine.base.errors import InputError, nearest, quoted
from engine.stock.stock import Stock


def index_names(stock: Stock) -> tuple[str, ...]:
    """Every index that has a value in any year, in the table's order."""
    return tuple(
        column.removeprefix("index_")
        for column in stock.tables.get("history", ())
        if column.startswith("index_") and stock.has("history", column)
    )


def index_named(stock: Stock, asked: str, setting: str) -> str:
    """The index that a user means in `setting`, with or without "index_" or capitals."""
    for spelling in (asked, asked.removeprefix("index_"), asked.lower().removeprefix("index_")):
        if f"index_{spelling}" in stock.tables["history"]:
            return spelling
    known = index_names(stock)
    raise InputError(
        f"[[{setting}]] names {quoted(asked)}, but {stock.name} has no index of that name."
        f"{nearest(asked, known)} Its indices are: {', '.join(known) or 'none'}."
    )
