"""A briefing as sections of plain blocks, which every format sets in its own way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from engine.base import words
from engine.base.kinds import printable
from engine.base.messages import Message, Severity
from engine.base.words import in_sentence
from engine.charts.listing import Field, Listing
from engine.charts.marks import Chart
from engine.council.advice import Advice, ProjectedAdvice
from engine.council.catch_options import CatchOptions
from engine.council.index_advice import IndexAdvice
from engine.exhibits import catalogue
from engine.exhibits.council import check, limits, status
from engine.exhibits.council.catch_options import headline
from engine.exhibits.council.index_advice import catch_show
from engine.exhibits.council.wording import wording
from engine.exhibits.glossary import terms_of
from engine.exhibits.inspection import describe
from engine.export.briefing import record
from engine.export.briefing.contents import REMOVED, Briefing, Exhibit
from engine.export.briefing.notes import Notes, notes_of
from engine.export.briefing.standard import NOT_REPRODUCED
from engine.export.briefing.wording import for_reader, settings_fields, spaced, unsigned_nought
from engine.stock.settings import in_labels
from engine.stock.stock import NOT_REFITTED, Stock

# The chair's questions, and the standard exhibits that answer each: the first that is there.
_QUESTIONS = {
    "Limits": ("limits_table", "limits_chart"),
    "Official figures": ("reconciliation",),
    "Stated figures": ("stated_check",),
    "Catch options": ("options",),
    "Status": ("status_table", "kobe"),
    "Rebuilding": ("rebuilding",),
    "Why it changed": ("story", "limit_change"),
    "Alternatives": ("alternatives_table", "alternatives_chart"),
    "Other runs": ("decision",),
    "The data": ("checklist",),
}


class Paragraph(NamedTuple):
    """A `note` is the author's, a `notice` must be seen, and an `aside` may be set small.

    A `warning` can change the decision.
    """

    text: str
    lead: str = ""  # opens it in bold
    style: Literal["plain", "note", "notice", "warning", "aside"] = "plain"


class Bullets(NamedTuple):
    lead: str
    items: Sequence[str]


Block = Paragraph | Bullets | Chart | Listing


class Section(NamedTuple):
    heading: str
    blocks: Sequence[Block]
    part: Literal["summary", "exhibit", "appendix"] = "appendix"


class Outline(NamedTuple):
    title: str
    subtitles: Sequence[str]
    footer: str
    paper: str
    sections: Sequence[Section]


def outline_of(briefing: Briefing) -> Outline:
    sections = [*main_sections(briefing).values(), _terms(briefing), *record_sections(briefing)]
    about = briefing.arrangement.occasion, briefing.stock and catalogue.stamp(briefing.stock)
    return Outline(
        title=printable(briefing.title),
        subtitles=[text for text in about if text],
        footer=record.version_and_seed(briefing),
        paper=briefing.arrangement.paper,
        sections=[section for section in sections if section.blocks],
    )


def main_sections(briefing: Briefing) -> dict[str, Section]:
    """All before the appendix, by key."""
    notes = notes_of(briefing)
    sections = {"summary": Section("Summary", list(_summary(briefing, notes)), "summary")}
    if blocks := list(_decision(briefing)):
        sections["motion"] = Section("The committee's decision", blocks, "summary")
    noticed = _main_stocks(briefing)
    for each in briefing.exhibits:
        blocks = [*_edit_notices(_edited(each), noticed), *_exhibit(each, notes)]
        noticed += each.result.stocks
        sections[each.key] = Section(f"{each.label}. {each.heading}", blocks, "exhibit")
    return sections


def record_sections(briefing: Briefing) -> Iterator[Section]:
    notes, read = notes_of(briefing), set[str]()
    for source in record.sources_of(briefing):
        blocks = list(_source(source))
        if (digest := source.stock.assessed.digest) not in read:
            said = [sentence for whose, sentence in notes.places if whose == digest]
            blocks += _from_reading(source, said)
        read.add(digest)
        yield Section(f"Appendix: {source.name}", blocks)
    method: list[Block] = [Paragraph(record.version_and_seed(briefing))]
    method.append(Paragraph("Yearclass rebuilds this briefing from its saved workspace."))
    method += [record.methods_listing(briefing)] * bool(briefing.exhibits)
    method += _bullets("Assumed in comparing", _cited(record.jointly_assumed(briefing)))
    method += _bullets("Left out", left_out(briefing))
    yield Section("Appendix: method", method)


def left_out(briefing: Briefing) -> list[str]:
    """One sentence for each reason."""
    headings: dict[str, list[str]] = {}
    for each in briefing.left_out:
        headings.setdefault(for_reader(each.reason), []).append(each.heading)
    return [f"{'; '.join(names)}: {reason}" for reason, names in headings.items()]


def _bullets(lead: str, items: Sequence[str]) -> list[Bullets]:
    return [Bullets(lead, list(map(for_reader, items)))] if items else []


def _cited(sentences: record.Cited) -> list[str]:
    return [f"{said} [{record.labels_text(labels)}]" for said, labels in sentences.items()]


def _main_stocks(briefing: Briefing) -> list[Stock]:
    """Those that the standard exhibits rest on, the current one first."""
    used = [s for each in briefing.exhibits if each.standard_key for s in each.request.stocks]
    return [briefing.stock, *used] if briefing.stock else used


def _edited(exhibit: Exhibit) -> list[Stock]:
    return [stock for stock in exhibit.result.stocks if stock.is_edited]


def _edit_notices(stocks: Sequence[Stock], noticed: Sequence[Stock] = ()) -> Iterator[Block]:
    known = {(stock.name, stock.edit_notes) for stock in noticed}
    for name, edits in dict.fromkeys((stock.name, stock.edit_notes) for stock in stocks):
        if edits and (name, edits) not in known:
            yield Paragraph(for_reader(" ".join(edits)), f"Inputs edited: {name}.", "notice")


def _summary(briefing: Briefing, notes: Notes) -> Iterator[Block]:
    yield from (Paragraph(for_reader(said), style="warning") for said in notes.verdicts)
    yield from _edit_notices(_main_stocks(briefing))
    if lost := [each.heading for each in briefing.left_out if each.is_pinned]:
        said = f"{words.listed(lost)}. The appendix says why."
        yield Paragraph(said, "Pinned, but could not be rebuilt:", "notice")
    if opening := briefing.arrangement.opening.strip():
        yield Paragraph(opening)
    yield from (answers := list(_answers(briefing, notes)))
    if briefing.stock and briefing.stock.stated_notes:
        yield Paragraph(for_reader(" ".join(briefing.stock.stated_notes)), "Stated:", "note")
    # Without limits to lead with, every figure's finding is worth a line.
    has_limits = any(each.lead == "Limits." for each in answers)
    findings: dict[str, list[Exhibit]] = {}
    for each in briefing.exhibits:
        is_finding = each.kind == "chart" and each.standard_key != "inspect"
        if not each.standard_key or (is_finding and not has_limits):
            title = for_reader(each.shown.title) + _whose(each, briefing)
            findings.setdefault(title, []).append(each)
    lines = [f"{title} {_citation(alike, notes)}" for title, alike in findings.items()]
    yield from [Bullets("Further findings" if answers else "Findings", lines)] * bool(lines)


def _answers(briefing: Briefing, notes: Notes) -> Iterator[Paragraph]:
    there = {each.standard_key: each for each in briefing.exhibits}
    gone = {each.key: each.reason for each in briefing.left_out if each.reason != REMOVED}
    questions, cited = dict(_QUESTIONS), list[Exhibit]()
    has_limits = "limits_table" in there
    if "options" in there and there["options"].result.stock.settings.rule == "ices":
        has_limits = True
        # The first year of its limits can be the interim year, whose advice is past.
        questions["Limits"] = questions.pop("Catch options")
    for question, keys in questions.items():
        if exhibit := next((there[key] for key in keys if key in there), None):
            said = _finding(exhibit).rstrip(".")
            if question == "Limits" and briefing.decision.settings:
                said += ". This is without the chosen alternative"
            if question == "Alternatives":
                said += f". Chosen: {briefing.decision.alternative or 'none yet'}"
            cited.append(exhibit)
            yield Paragraph(f"{said}. [{exhibit.label}]", f"{question}.")
        elif question == "Limits" and "options" in there and keys[0] in gone:
            yield Paragraph(f"None are given. {for_reader(gone[keys[0]])}", "Limits.")
        elif question == "Official figures" and has_limits and keys[0] in gone:
            yield Paragraph(f"Not checked. {for_reader(gone[keys[0]])}", f"{question}.")
    if warned := _warned(cited, notes):
        said = f"What stands above {record.labels_text(warned)} can change these answers."
        yield Paragraph(said, "Warning.", "warning")


def _finding(exhibit: Exhibit) -> str:
    """Without "Not reproduced", which stands above it."""
    result, title = exhibit.result, exhibit.shown.title
    if isinstance(result, CatchOptions):
        title = headline(result)
    elif exhibit.name == "limits" and isinstance(result, Advice):
        say, title = wording(result), limits.headline(result)
        others = (key for key in say.limits if key != say.fished)
        first = result.years[result.leading]
        title += "".join(
            f"; the {in_sentence(say.limits[key])} is {say.said(getattr(first, key))}"
            for key in others
        )
    elif exhibit.name == "limits" and isinstance(result, IndexAdvice):
        ofl = f"; the OFL is {catch_show(result.limits.ofl)} {result.stock.unit}"
        title = catalogue.charts(result)["limits"]().title + ofl * bool(result.limits.ofl)
        title += ". Status is unknown"
    elif exhibit.name in ("status", "kobe") and isinstance(result, ProjectedAdvice):
        title = f"In {status.status_words(result)}. {status.status_ratios(result)}"
    elif exhibit.name == "rebuilding" and isinstance(result, ProjectedAdvice):
        title = status.rebuilding_words(result)
    elif exhibit.name == "check" and isinstance(result, ProjectedAdvice) and check.departs(result):
        title += (
            f". As read, {in_sentence(check.verdict(result.stock)).removeprefix('reproduced: ')}"
        )
    return title.removeprefix(NOT_REPRODUCED)


def _warned(exhibits: Sequence[Exhibit], notes: Notes) -> list[str]:
    """The labels of the exhibits above which stand the grave warnings that hold for these."""
    own = [each.label for each in exhibits if notes.grave(each)]
    return own + [label for each in exhibits for label in notes.shares[each.key]]


def _citation(exhibits: Sequence[Exhibit], notes: Notes) -> str:
    """A finding must not travel without word of a warning that can overturn it."""
    labels, warned = [each.label for each in exhibits], _warned(exhibits, notes)
    where = "there" if set(warned) <= set(labels) else f"with {record.labels_text(warned)}"
    return f"[{record.labels_text(labels)}{f'; see the warning {where}' * bool(warned)}]"


def _whose(exhibit: Exhibit, briefing: Briefing) -> str:
    """A finding of another stock, or of other inputs, must not pass for the current one's."""
    stock, current = exhibit.result.stock, briefing.stock
    if current and (stock.name, stock.edit_notes) == (current.name, current.edit_notes):
        return ""
    return f" ({stock.name}, {'edited' if stock.is_edited else 'as assessed'})"


def _decision(briefing: Briefing) -> Iterator[Block]:
    alternative, settings, reasons, table, excess = briefing.decision
    if alternative:
        said = f"{alternative} ({settings})" if settings else alternative
        yield Paragraph(said, "Chosen alternative:", "note")
    if excess:
        yield Paragraph(excess, style="warning")
    if reasons:
        yield Paragraph(reasons, "The committee's reasons:", "note")
    if table:
        yield table
    if table and settings:
        yield Paragraph(
            "The other exhibits do not assume this alternative, so their limits can differ.",
            style="aside",
        )


def _exhibit(exhibit: Exhibit, notes: Notes) -> Iterator[Block]:
    shown, grave = exhibit.shown, notes.grave(exhibit)
    yield from (Paragraph(for_reader(said), style="warning") for said in grave)
    if not exhibit.standard_key and (labels := notes.shares[exhibit.key]):
        said = f"The warning with {record.labels_text(labels)} holds here too."
        yield Paragraph(said, style="warning")
    yield shown if isinstance(shown, Chart) else _worded(shown, exhibit)
    if isinstance(shown, Chart):
        yield Paragraph(for_reader(shown.reading), "How to read it.", "aside")
    else:
        note = shown.note
        for said in exhibit.warnings:
            if Message(said).severity > Severity.NOTE:  # it has a place of its own
                note = note.replace(in_labels(said), "")
        if note := " ".join(note.split()):
            yield Paragraph(for_reader(note), style="aside")
    if exhibit.note:
        yield Paragraph(exhibit.note, "Note.", "note")
    if len(lesser := notes.beside[exhibit.key][len(grave) :]) == 1:
        yield Paragraph(for_reader(lesser[0]), "Warning.")
    else:
        yield from _bullets("Warnings", lesser)


def _worded(table: Listing, exhibit: Exhibit) -> Listing:
    """A stock's own tables are headed as its files are, which is of no use on paper."""
    is_data = exhibit.request.verb == "inspect"
    if is_data and exhibit.name == "settings":
        return replace(table, fields=settings_fields(exhibit.result.stock))
    fields = [
        Field(
            spaced(each.heading) if is_data else each.heading,
            [for_reader(v) if isinstance(v, str) else v for v in each.values],
            _tidy(each.show) if callable(each.show) else list(map(_tidy, each.show)),
        )
        for each in table.fields
    ]
    return replace(table, title=for_reader(table.title), fields=fields)


def _tidy(show: words.Show) -> words.Show:
    return lambda value: unsigned_nought(show(value))


def _terms(briefing: Briefing) -> Section:
    terms = terms_of(*(each.shown for each in briefing.exhibits))
    terms.sort(key=lambda term: term.name.lower())
    fields = [Field("Term", [t.name for t in terms]), Field("Meaning", [t.meaning for t in terms])]
    return Section("Appendix: terms", [Listing("", fields)] if terms else [])


def _source(source: record.Source) -> Iterator[Block]:
    stock = source.stock
    yield Paragraph(", ".join(source.files) or "none", "Source files:")
    yield Paragraph(
        f"{for_reader(describe(stock))}; fingerprint {stock.assessed.digest}", "As read:"
    )
    yield Paragraph(record.labels_text(source.labels) or "no exhibit", "Used in:")
    yield Paragraph(record.settings_text(stock) or "all defaults", "Settings:")
    if stock.is_edited:
        yield from _bullets("Edits", [note for note in stock.edit_notes if note != NOT_REFITTED])
        if cells := record.changed_cells(stock):
            fields = [
                replace(f, values=list(map(spaced, f.values))) if at in (0, 2) else f
                for at, f in enumerate(cells.fields)
            ]
            yield replace(cells, fields=fields)
    else:
        yield Paragraph("none; the inputs are as assessed.", "Edits:")
    yield from _bullets("Stated", stock.stated_notes)
    yield from _bullets("Choices", stock.choice_notes)
    yield from _bullets("Assumed", _cited(source.assumers))


def _from_reading(source: record.Source, said: Sequence[str]) -> list[Bullets]:
    """What reading the stock raised, less what stands earlier in the briefing."""
    stock = source.stock
    said = [*said, *source.assumers]
    raised = [
        *map(Message, stock.warnings),
        *(Message(a, Severity.NOTE) for a in stock.assumptions),
    ]
    fresh = [each for each in dict.fromkeys(raised) if each not in said]
    routine = [each for each in fresh if each.severity == Severity.NOTE]
    warnings = [each for each in fresh if each not in routine]
    return [*_bullets("Warnings in reading", warnings), *_bullets("Notes on reading", routine)]
