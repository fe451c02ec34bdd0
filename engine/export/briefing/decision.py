"""What the committee chose, and why."""

from collections.abc import Callable
from typing import NamedTuple

from engine.charts import catalogue, words
from engine.charts.forecast.council.wording import wording
from engine.charts.listing import Field, Listing
from engine.export.briefing.standard import comparison
from engine.forecast.advice import ProjectedAdvice
from engine.kinds import printable
from engine.result import Result
from engine.workspace.alternatives import chosen_proposal
from engine.workspace.contents import Workspace
from engine.workspace.request import Request


class Decision(NamedTuple):
    alternative: str = ""
    settings: str = ""  # those that the alternative changes
    reasons: str = ""
    limits: Listing | None = None  # under that alternative: the figures of the motion


def decision_of(workspace: Workspace, ask: Callable[[Request], Result | str]) -> Decision:
    """An alternative that has since been removed is no longer the chosen one."""
    if (entry := workspace.current) is None:
        return Decision()
    chosen, reasons = chosen_proposal(entry), entry.choices.get("reasons")
    reasons = printable(reasons).strip() if isinstance(reasons, str) else ""
    if chosen is None or isinstance(request := comparison(workspace), str):
        return Decision(reasons=reasons)
    result = ask(request)
    limits = _limits(result, chosen.name) if isinstance(result, ProjectedAdvice) else None
    return Decision(chosen.name, chosen.changes_text.replace(";", "; "), reasons, limits)


def _limits(result: ProjectedAdvice, name: str) -> Listing:
    chosen = next(each for each in result.alternatives if each.name == name)
    rule, unit, show = chosen.outlook.rule, result.stock.unit, wording(result).catch
    names = {"ofl": rule.terms.ofl, "abc": rule.terms.abc}
    names |= {"acl": "ACL"} if rule.has_own_acl else {}
    fields = [Field("Year", [row.year for row in chosen.years], words.year)]
    fields += [
        Field(f"{heading} ({unit})", [getattr(row, key) for row in chosen.years], show)
        for key, heading in (names | {"catch": "Catch"}).items()
    ]
    return Listing("Limits under the chosen alternative", fields, footer=catalogue.footer(result))
