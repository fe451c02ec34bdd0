"""The files that a briefing can be written as, and the zip of its loose figures and tables."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.export.briefing.contents import Briefing, Exhibit
from engine.export.briefing.office import undated
from engine.export.briefing.outline import Bullets, Outline, Paragraph, outline_of
from engine.export.briefing.wording import for_reader
from engine.export.figures import chart_files, listing_rows
from engine.export.tables import csv_bytes, file_stem, workbook_bytes, zip_bytes

_OFFICE = "application/vnd.openxmlformats-officedocument"


def bundle_files(briefing: Briefing) -> dict[str, bytes]:
    verdicts = dict.fromkeys(said for each in briefing.exhibits for said in _verdicts(each))
    files = {"NOT_REPRODUCED.txt": "\n".join([*verdicts, ""]).encode()} if verdicts else {}
    files["numbers.xlsx"] = numbers_workbook(briefing)
    for each in briefing.exhibits:
        stem = file_stem(f"{each.label} {each.name}")
        if isinstance(each.shown, Chart):
            files |= chart_files(stem, each.shown)
        else:
            files[f"{stem}.csv"] = csv_bytes(listing_rows(each.shown))
    return files


def numbers_workbook(briefing: Briefing) -> bytes:
    """A sheet with the briefing's words and record, then one for each exhibit."""
    sheets = {"Briefing": list(_words(outline_of(briefing)))}
    sheets |= {
        each.label: [*([said] for said in _verdicts(each)), *_numbers(each)]
        for each in briefing.exhibits
    }
    return undated(workbook_bytes(sheets))


def _verdicts(exhibit: Exhibit) -> list[str]:
    return [for_reader(stock.verdict) for stock in exhibit.result.stocks if stock.verdict]


def _numbers(exhibit: Exhibit) -> list[list[Any]]:
    if isinstance(exhibit.shown, Listing):
        return listing_rows(exhibit.shown)
    return [*exhibit.rows(), [], [exhibit.shown.title], [exhibit.shown.subtitle]]


def _words(outline: Outline) -> Iterator[list[Any]]:
    yield from ([line] for line in (outline.title, *outline.subtitles, outline.footer))
    for heading, blocks, part in outline.sections:
        yield from ([], [heading])
        for block in blocks:
            if isinstance(block, Paragraph):
                yield [None, f"{block.lead} {block.text}".strip()]
            elif isinstance(block, Bullets):
                yield from ([None, f"{block.lead}: {item}"] for item in block.items)
            elif isinstance(block, Chart) or part == "exhibit":  # it has a sheet of its own
                yield [None, block.title]
            else:
                yield from ([None, *row] for row in (block.headings, *block.rows()))


class Format(NamedTuple):
    label: str
    media_type: str


FORMATS = {
    "pdf": Format("PDF", "application/pdf"),
    "docx": Format("Word", f"{_OFFICE}.wordprocessingml.document"),
    "pptx": Format("PowerPoint", f"{_OFFICE}.presentationml.presentation"),
    "zip": Format("Figures and numbers", "application/zip"),
}


def briefing_file(briefing: Briefing, extension: str) -> bytes:
    """Each writer's libraries are slow to import, so only the one that is asked for is."""
    if extension == "pdf":
        from engine.export.briefing.pdf import pdf_bytes

        return pdf_bytes(outline_of(briefing))
    if extension == "docx":
        from engine.export.briefing.word import word_bytes

        return word_bytes(outline_of(briefing))
    if extension == "pptx":
        from engine.export.briefing.slides import deck_bytes

        return deck_bytes(outline_of(briefing))

    return zip_bytes(bundle_files(briefing))
