"""The alternatives saved with a stock, and the one that the committee chose."""

from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.council.alternatives import Proposal, ProposalKind
from engine.workspace.contents import Entry, Workspace
from engine.workspace.request import Request


def saved_proposals(entry: Entry) -> list[Proposal]:
    """What cannot be read came from a damaged file, and is left out."""
    saved, proposals = entry.choices.get("alternatives"), {}
    for text in saved if isinstance(saved, list) else ():
        with suppress(InputError):
            proposal = ProposalKind().read(text, "alternative")
            proposals[proposal.name] = proposal
    return list(proposals.values())


def chosen_proposal(entry: Entry) -> Proposal | None:
    name = entry.choices.get("chosen_alternative")
    return next((each for each in saved_proposals(entry) if each.name == name), None)


def with_proposal(entry: Entry, new: Proposal | None, instead_of: str = "") -> Entry:
    """Add one, or replace or remove the one named. A chosen one stays chosen under a new name."""
    saved, chosen = saved_proposals(entry), chosen_proposal(entry)
    if new and new.name != instead_of and any(each.name == new.name for each in saved):
        raise InputError(f"There is already an alternative called {new.name}. Rename it.")
    changed = [new if each.name == instead_of else each for each in saved] + [new] * (
        not instead_of
    )
    if chosen and chosen.name == instead_of:
        chosen = new
    return entry.choosing(
        alternatives=[each.text for each in changed if each],
        chosen_alternative=chosen and chosen.name,
    )


def marking_chosen(request: Request, workspace: Workspace) -> Request:
    """The request with its stock's chosen alternative, if that is among those it compares."""
    compared = request.options.get("alternatives")
    if request.verb != "advice" or not (isinstance(compared, list) and request.stocks):
        return request
    digest = request.stocks[0].assessed.digest
    for entry in (workspace.current, *workspace.entries):
        is_its = entry and entry.stock.assessed.digest == digest
        if entry and is_its and (chosen := chosen_proposal(entry)):
            texts = (each.text for each in saved_proposals(replace(entry, choices=request.options)))
            if chosen.text in texts:
                return replace(request, options={**request.options, "chosen": chosen.name})
    return request


def without_chosen(request: Request) -> Request:
    """As a pin keeps it, so that the mark follows the committee's latest choice."""
    return replace(request, options={k: v for k, v in request.options.items() if k != "chosen"})
