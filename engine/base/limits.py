"""Sizes past which Yearclass refuses, so that one request cannot take the server down."""

from engine.base import words
from engine.base.errors import InputError

STOCK_BYTES = 200 * 1024 * 1024
FILES = 1_000
ROWS = 1_000_000
COLUMNS = 2_000
AGES = 200
YEARS = 1_000
FLEETS = 100
REGIONS = 20
SIMULATIONS = 100_000


def within(count: float, limit: float, what: str, remedy: str = "") -> None:
    """Refuse `count` of `what` (a plural, with its place) if that is past `limit`."""
    if count > limit:
        message = (
            f"Too many {what}: {words.whole(count)}, where the limit is "
            f"{words.whole(limit)}. {remedy}"
        )
        raise InputError(message.strip())
