"""A briefing as sections of plain blocks, which every format sets in its own way."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from engine.base import words
from engine.base.kinds import printable
from engine.charts.listing import Field, Listing
from engine.charts.marks import Chart
from engine.exhibits.catalogue import stamp
from engine.exhibits.glossary import terms_of
from engine.exhibits.inspection import describe
from engine.export.briefing import record
from engine.export.briefing.contents import Briefing, Exhibit
from engine.stock.settings import in_labels
from engine.stock.stock import NOT_REFITTED


class Paragraph(NamedTuple):
    """A `note` is the author's, a `notice` must be seen, and an `aside` may be set small."""

    text: str
    lead: str = ""  # opens it in bold
    style: Literal["plain", "note", "notice", "aside"] = "plain"


class Bullets(NamedTuple):
    lead: str
    items: Sequence[str]


Block = Paragraph | Bullets | Chart | Listing


class Section(NamedTuple):
    heading: str
    blocks: Sequence[Block]


class Outline(NamedTuple):
    title: str
    subtitles: Sequence[str]
    footer: str
    paper: str
    sections: Sequence[Section]


def outline_of(briefing: Briefing) -> Outline:
    sections = [summary(briefing), *exhibit_sections(briefing), _terms(briefing)]
    about = briefing.arrangement.occasion, briefing.stock and stamp(briefing.stock)
    return Outline(
        title=printable(briefing.title),
        subtitles=[text for text in about if text],
        footer=record.version_and_seed(briefing),
        paper=briefing.arrangement.paper,
        sections=[
            Section(heading, list(map(_in_labels, blocks)))
            for heading, blocks in (*sections, *record_sections(briefing))
            if blocks
        ],
    )


def _in_labels(block: Block) -> Block:
    if isinstance(block, Paragraph):
        return block._replace(text=in_labels(block.text))
    return (
        Bullets(block.lead, list(map(in_labels, block.items)))
        if isinstance(block, Bullets)
        else block
    )


def exhibit_sections(briefing: Briefing) -> Iterator[Section]:
    said: set[tuple[str, object]] = set()
    for each in briefing.exhibits:
        # One analysis feeds several exhibits: its warnings go under the first.
        fresh = [text for text in each.warnings if (text, each.result.stocks) not in said]
        said |= {(text, each.result.stocks) for text in fresh}
        yield Section(f"{each.label}. {each.heading}", list(_exhibit(each, fresh)))


def record_sections(briefing: Briefing) -> Iterator[Section]:
    for source in record.sources_of(briefing):
        yield Section(f"The record: {source.name}", list(_source(source)))
    method: list[Block] = [Paragraph(record.version_and_seed(briefing))]
    method.append(
        Paragraph("The command yearclass report rebuilds this briefing from its saved workspace.")
    )
    method += [record.methods_listing(briefing)] * bool(briefing.exhibits)
    method += _bullets("Left out", left_out(briefing))
    yield Section("The record: method", method)


def left_out(briefing: Briefing) -> list[str]:
    """One sentence for each reason."""
    headings: dict[str, list[str]] = {}
    for each in briefing.left_out:
        headings.setdefault(each.reason, []).append(each.heading)
    return [f"{'; '.join(names)}: {reason}" for reason, names in headings.items()]


def _bullets(lead: str, items: Sequence[str]) -> list[Bullets]:
    return [Bullets(lead, items)] if items else []


def summary(briefing: Briefing) -> Section:
    blocks: list[Block] = []
    for source in record.sources_of(briefing):
        if source.stock.is_edited:
            said = " ".join(source.stock.edit_notes)
            blocks.append(Paragraph(said, f"Inputs edited: {source.name}.", "notice"))
    if briefing.stock and briefing.stock.stated_notes:
        blocks.append(Paragraph(" ".join(briefing.stock.stated_notes), "Stated:", "note"))
    if lost := [each.heading for each in briefing.left_out if each.is_pinned]:
        said = f"{words.listed(lost)}. The record says why."
        blocks.append(Paragraph(said, "Pinned, but could not be rebuilt:", "notice"))
    if opening := briefing.arrangement.opening.strip():
        blocks.append(Paragraph(opening))
    blocks += _decision(briefing)
    findings: dict[tuple[str, str], list[str]] = {}
    for each in briefing.exhibits:
        if each.kind == "chart":
            findings.setdefault((each.shown.title, _whose(each, briefing)), []).append(each.label)
    lines = [
        f"{title} [{record.labels_text(labels)}{whose}]"
        for (title, whose), labels in findings.items()
    ]
    return Section("Summary", [*blocks, *_bullets("Findings", lines)])


def _whose(exhibit: Exhibit, briefing: Briefing) -> str:
    """A finding of another stock, or of other inputs, must not pass for the current one's."""
    stock, current = exhibit.result.stock, briefing.stock
    if current and stock.digest == current.digest:
        return ""
    return f": {stock.name}, {'edited' if stock.is_edited else 'as assessed'}"


def _decision(briefing: Briefing) -> Iterator[Block]:
    alternative, settings, reasons, limits = briefing.decision
    if alternative:
        said = f"{alternative} ({settings})" if settings else alternative
        yield Paragraph(said, "Chosen alternative:", "note")
    if reasons:
        yield Paragraph(reasons, "The committee's reasons:", "note")
    if limits:
        yield limits
    if limits and settings:
        yield Paragraph(
            "The other exhibits do not assume this alternative, so their limits can differ.",
            style="aside",
        )


def _exhibit(exhibit: Exhibit, warnings: Sequence[str]) -> Iterator[Block]:
    shown = exhibit.shown
    yield shown
    if isinstance(shown, Chart):
        yield Paragraph(shown.reading, "How to read it.", "aside")
    elif shown.note:
        yield Paragraph(shown.note, style="aside")
        warnings = [warning for warning in warnings if in_labels(warning) not in shown.note]
    if exhibit.note:
        yield Paragraph(exhibit.note, "Note.", "note")
    yield from _bullets("Warnings", warnings)


def _terms(briefing: Briefing) -> Section:
    terms = terms_of(*(each.shown for each in briefing.exhibits))
    terms.sort(key=lambda term: term.name.lower())
    fields = [Field("Term", [t.name for t in terms]), Field("Meaning", [t.meaning for t in terms])]
    return Section("Terms", [Listing("", fields)] if terms else [])


def _source(source: record.Source) -> Iterator[Block]:
    stock = source.stock
    yield Paragraph(", ".join(source.files) or "none", "Source files:")
    yield Paragraph(f"{describe(stock)}; fingerprint {stock.assessed.digest}", "As read:")
    yield Paragraph(record.labels_text(source.labels) or "no exhibit", "Used in:")
    yield Paragraph(record.settings_text(stock) or "all defaults", "Settings:")
    if stock.is_edited:
        yield Bullets("Edits", [note for note in stock.edit_notes if note != NOT_REFITTED])
        yield from filter(None, [record.changed_cells(stock)])
        yield Paragraph(NOT_REFITTED, style="notice")
    else:
        yield Paragraph("none; the inputs are as assessed.", "Edits:")
    yield from _bullets("Stated", stock.stated_notes)
    yield from _bullets("Choices", stock.choice_notes)
    yield from _bullets("Assumed", source.assumptions)
    yield from _bullets("Warnings in reading", stock.warnings)
