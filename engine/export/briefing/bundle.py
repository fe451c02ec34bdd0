"""The briefing as loose files: each figure, each table, and one workbook of all the numbers."""

from collections.abc import Iterator
from typing import Any

from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.export.briefing.contents import Briefing, Exhibit
from engine.export.briefing.office import undated
from engine.export.briefing.outline import Bullets, Outline, Paragraph, outline_of
from engine.export.figures import chart_files, listing_rows
from engine.export.tables import csv_bytes, file_stem, workbook_bytes


def bundle_files(briefing: Briefing) -> dict[str, bytes]:
    files = {"numbers.xlsx": numbers_workbook(briefing)}
    for each in briefing.exhibits:
        stem = file_stem(f"{each.label} {each.name}")
        if isinstance(each.shown, Chart):
            files |= chart_files(stem, each.shown)
        else:
            files[f"{stem}.csv"] = csv_bytes(listing_rows(each.shown))
    return files


def numbers_workbook(briefing: Briefing) -> bytes:
    """A sheet with the briefing's words and record, then one for each exhibit."""
    sheets = {"Briefing": list(_words(outline_of(briefing), briefing))}
    sheets |= {each.label: _numbers(each) for each in briefing.exhibits}
    return undated(workbook_bytes(sheets))


def _numbers(exhibit: Exhibit) -> list[list[Any]]:
    if isinstance(exhibit.shown, Listing):
        return listing_rows(exhibit.shown)
    return [*exhibit.rows(), [], [exhibit.shown.title], [exhibit.shown.subtitle]]


def _words(outline: Outline, briefing: Briefing) -> Iterator[list[Any]]:
    yield from ([line] for line in (outline.title, *outline.subtitles, outline.footer))
    have_sheets = [each.shown for each in briefing.exhibits]
    for heading, blocks in outline.sections:
        yield from ([], [heading])
        for block in blocks:
            if isinstance(block, Paragraph):
                yield [None, f"{block.lead} {block.text}".strip()]
            elif isinstance(block, Bullets):
                yield from ([None, f"{block.lead}: {item}"] for item in block.items)
            elif isinstance(block, Chart) or block in have_sheets:
                yield [None, block.title]
            else:
                yield from ([None, *row] for row in (block.headings, *block.rows()))
