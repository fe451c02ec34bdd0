"""Where each warning and assumption goes in a briefing, so that it is said once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.base.messages import Message, Severity
from engine.export.briefing.contents import Briefing, Exhibit
from engine.stock.stock import Stock


class Remark(NamedTuple):
    about: Stock | None  # None if it is about several stocks together
    sentence: Message  # without the stock's name


@dataclass(eq=False)
class Notes:
    verdicts: list[str] = field(default_factory=list)  # these open the briefing
    beside: dict[str, list[Message]] = field(default_factory=dict)  # by exhibit; gravest first
    # For an exhibit, the labels of earlier ones whose grave warnings hold for it too.
    shares: dict[str, list[str]] = field(default_factory=dict)
    # Where each has been said, by its stock's fingerprint and its sentence.
    places: dict[tuple[str, str], str] = field(default_factory=dict)

    def grave(self, exhibit: Exhibit) -> list[Message]:
        return [said for said in self.beside[exhibit.key] if said.severity >= Severity.DECISIVE]


def notes_of(briefing: Briefing) -> Notes:
    """The verdicts on the stocks that the summary rests on, and what goes with each exhibit.

    That is its analysis's warnings, and those from reading that can change the decision. The rest
    is routine, and the record has it.
    """
    main = [briefing.stock] if briefing.stock else []
    main += [s for each in briefing.exhibits if each.standard_key for s in each.result.stocks]
    notes = Notes(list(dict.fromkeys(stock.verdict for stock in main if stock.verdict)))
    places = notes.places
    limits = next((e for e in briefing.exhibits if e.standard_key == "limits_table"), None)
    for each in briefing.exhibits:
        beside = notes.beside[each.key] = []
        shares = notes.shares[each.key] = []
        for about, sentence in _warnings(each):
            key = about.assessed.digest if about else "", str(sentence)
            if about and about.verdict in notes.verdicts and sentence in str(about.verdict):
                places[key] = "Summary"  # the verdict, or the cause that it quotes
            elif (each is not limits and _waits_for(limits, about, sentence)) or (
                not about and _is_said_of_base(each, sentence, notes)
            ):
                continue
            elif key not in places:
                places[key] = each.label
                is_named = about and len(each.result.stocks) > 1
                beside.append(sentence.about(about.name) if about and is_named else sentence)
            elif sentence.severity >= Severity.DECISIVE and places[key] != each.label:
                shares.append(places[key])
        beside.sort(key=lambda said: -said.severity)
    return notes


def remarks(exhibit: Exhibit, sentences: tuple[str, ...] | list[str]) -> Iterator[Remark]:
    """An analysis of several stocks opens a sentence with the one that it is about."""
    stocks = exhibit.result.stocks
    for said in map(Message, sentences):
        named = [stock for stock in stocks if said.startswith(f"{stock.name}: ")]
        if about := max(named, key=lambda stock: len(stock.name), default=None):
            yield Remark(about, Message(said.removeprefix(f"{about.name}: "), said.severity))
        else:
            yield Remark(stocks[0] if len(stocks) == 1 else None, said)


def _waits_for(limits: Exhibit | None, about: Stock | None, sentence: Message) -> bool:
    """A lesser warning of the advice goes with its table of limits, wherever that stands."""
    if not (limits and about) or sentence.severity >= Severity.DECISIVE:
        return False
    return about.assessed is limits.result.stock.assessed and sentence in limits.warnings


def _is_said_of_base(exhibit: Exhibit, sentence: str, notes: Notes) -> bool:
    """Runs, and pairs of assessments, repeat what the current stock's own advice has said."""
    key = exhibit.result.stock.assessed.digest, sentence.removeprefix("Every run: ")
    return key in notes.places


def _warnings(exhibit: Exhibit) -> Iterator[Remark]:
    for stock in exhibit.result.stocks:
        grave = (
            said for said in map(Message, stock.warnings) if said.severity >= Severity.DECISIVE
        )
        yield from (Remark(stock, said) for said in grave)
    found = remarks(exhibit, exhibit.warnings)
    yield from (each for each in found if each.sentence.severity > Severity.NOTE)
