"""A result as text for the terminal."""

import textwrap

from engine.charts import words
from engine.charts.catalogue import listings
from engine.charts.listing import Listing
from engine.result import Result

_WIDTH = 100


def readable(result: Result) -> str:
    built = (build() for build in listings(result).values())
    blocks = [table_text(listing) for listing in built if listing.printed]
    warnings = [warning for warning in result.warnings if warning not in result.assumptions]
    notes = {
        "Edited": result.edits,
        "Stated": result.stated,
        "Warnings": warnings,
        "Assumed": result.assumptions,
    }
    for heading, sentences in notes.items():
        if sentences:
            wrapped = (
                textwrap.fill(s, _WIDTH, initial_indent="- ", subsequent_indent="  ")
                for s in sentences
            )
            blocks.append("\n".join([heading, *wrapped]))
    return "\n\n".join(blocks).replace(words.MINUS, "-")


def table_text(listing: Listing) -> str:
    columns = []
    for field in listing.fields:
        texts = field.texts
        width = max(
            [*map(len, texts), *map(len, field.heading.split()), min(len(field.heading), 14)]
        )
        columns.append((textwrap.wrap(field.heading, width or 1), texts, width, field.is_text))
    depth = max(len(heading) for heading, *_ in columns)
    padded = [
        [
            cell.ljust(width) if is_text else cell.rjust(width)
            for cell in [*[""] * (depth - len(heading)), *heading, "-" * width, *texts]
        ]
        for heading, texts, width, is_text in columns
    ]
    rows = ("  ".join(row).rstrip() for row in zip(*padded, strict=True))
    return "\n".join([listing.title, *rows, *textwrap.wrap(listing.note, _WIDTH)])
