"""What was typed beside a limit's story, so that every page and the briefing tell the same one."""

from typing import Any

from engine.base.errors import InputError
from engine.base.kinds import Kind
from engine.stock.settings.council import INDEX_RULE_NAMES
from engine.stock.settings.setting import AMOUNT, YEAR
from engine.workspace.contents import Entry, Workspace


def story_options(workspace: Workspace, entry: Entry, quantity: str) -> dict[str, Any]:
    """The keywords of `explain` for the current `entry`."""

    def typed(name: str, kind: Kind) -> Any:
        try:
            return kind.read(entry.choices.get(f"explain.{name}"), name)
        except InputError:
            return None

    options = {"year": typed("year", YEAR), "rule": workspace.rule_of_pair}
    if (workspace.rule_of_pair or entry.stock.settings.rule) in INDEX_RULE_NAMES:
        return options
    if (adopted := typed(f"{quantity}.adopted", AMOUNT)) is not None:
        year = typed(f"{quantity}.adopted_year", YEAR) or year_in_force(workspace, entry)
        options["adopted"] = [year, adopted]
    options["proposed"] = typed(f"{quantity}.proposed", AMOUNT)
    return options | {"catches_known": typed(f"{quantity}.catches_known", YEAR)}


def year_in_force(workspace: Workspace, entry: Entry) -> int:
    earlier = workspace.earlier_stock or entry.stock
    return max(earlier.terminal_year + 1, entry.stock.terminal_year)
