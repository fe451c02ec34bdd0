"""What the committee chose, and why."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from engine.charts import catalogue, words
from engine.charts.forecast.council.wording import wording
from engine.charts.listing import Field, Listing
from engine.errors import InputError
from engine.export.briefing.standard import comparison
from engine.forecast.advice import ProjectedAdvice
from engine.forecast.council.alternatives import ProposalKind
from engine.kinds import printable
from engine.request import Request
from engine.result import Result
from engine.workspace import Entry


class Decision(NamedTuple):
    alternative: str = ""
    settings: str = ""  # those that the alternative changes
    reasons: str = ""
    limits: Listing | None = None  # under that alternative: the figures of the motion


def saved_alternatives(entry: Entry) -> dict[str, str]:
    """Each alternative's name, and the settings that it changes."""
    saved = entry.choices.get("alternatives")
    found = {}
    for text in saved if isinstance(saved, list) else ():
        with suppress(InputError):  # the comparison of alternatives is left out, and says why
            proposal = ProposalKind().read(text, "alternative")
            found[proposal.name] = proposal.changes_text.replace(";", "; ")
    return found


def decision_of(entry: Entry, ask: Callable[[Request], Result | str]) -> Decision:
    """An alternative that has since been removed is no longer the chosen one."""
    chosen, reasons = (entry.choices.get(key) for key in ("chosen_alternative", "reasons"))
    reasons = printable(reasons).strip() if isinstance(reasons, str) else ""
    alternatives, request = saved_alternatives(entry), comparison(entry)
    if not isinstance(chosen, str) or chosen not in alternatives or isinstance(request, str):
        return Decision(reasons=reasons)
    result = ask(request)
    limits = _limits(result, chosen) if isinstance(result, ProjectedAdvice) else None
    return Decision(chosen, alternatives[chosen], reasons, limits)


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
