"""The briefing as a PDF, set by typst.

The template is fixed and all words reach it as JSON, so nothing that a user typed is markup.
"""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst
from matplotlib.ft2font import FT2Font

from engine.base.paths import asset
from engine.charts.listing import Listing
from engine.charts.marks import Chart
from engine.charts.on_paper import picture
from engine.export.briefing.office import PAGE_ROWS, SMALLEST_ON_PAPER, grids
from engine.export.briefing.outline import Block, Bullets, Outline

_ROOM = 100  # characters of a table across the page
_FONTS = Path(mpl.get_data_path(), "fonts", "ttf")  # the figures' own, so that both match


def pdf_bytes(outline: Outline) -> bytes:
    sections = [
        each._asdict() | {"blocks": [part for block in each.blocks for part in _parts(block)]}
        for each in outline.sections
    ]
    words = json.dumps(outline._asdict() | {"sections": sections}, ensure_ascii=False)
    template: Any = asset("briefing.typ").encode()  # the stub wants fonts of the same type
    pdf: bytes = typst.compile(
        template,
        sys_inputs={"briefing": words},
        font_paths=[str(_FONTS)],
        # This machine's fonts would make the file differ from another's, so they are a last resort.
        ignore_system_fonts=set(map(ord, set(words))) <= _letters(),
    )
    return pdf


def _parts(block: Block) -> Iterator[dict[str, Any]]:
    """A block as the template takes it."""
    if isinstance(block, Chart):
        svg = picture(block, "svg", live_text=True).decode()
        yield {"kind": "figure", "svg": svg, "alt": block.alt_text}
    elif isinstance(block, Listing):
        parts = grids(block, _ROOM, PAGE_ROWS, SMALLEST_ON_PAPER)
        yield from ({"kind": "table"} | part._asdict() for part in parts)
    else:
        yield {"kind": "bullets" if isinstance(block, Bullets) else "paragraph"} | block._asdict()


@cache
def _letters() -> frozenset[int]:
    return frozenset(FT2Font(str(_FONTS / "DejaVuSans.ttf")).get_charmap())
