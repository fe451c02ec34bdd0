"""What the Word, PowerPoint and Excel files share."""

import io
import re
import struct
import zipfile
from typing import Any

from engine.charts.marks import Chart
from engine.charts.on_paper import picture
from engine.export.tables import zip_bytes
from engine.version import __version__

BLUE, DARK, MUTED, RULE = "0072B2", "262626", "5A5A5A", "D7D7D7"
FILLS = {"note": "EEF4F8", "notice": "FFF3CD"}  # behind a paragraph of that style
FONT = "Arial"  # every system has it, or a twin of the same widths

_PROPERTIES = "docProps/core.xml"
_LONGEST_PROPERTY = 255


def fitted(chart: Chart, width: float, height: float) -> tuple[io.BytesIO, int, int]:
    """A chart's picture, and the largest width and height for it inside those given."""
    png = picture(chart, "png")
    across, down = struct.unpack(">II", png[16:24])
    scale = min(width / across, height / down)
    return io.BytesIO(png), round(across * scale), round(down * scale)


def saved(document: Any, title: str) -> bytes:
    """A Word or PowerPoint file under its own title, not that of the library's blank."""
    properties = document.core_properties
    properties.title = title[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = f"Yearclass {__version__}"
    properties.comments = ""
    file = io.BytesIO()
    document.save(file)
    return undated(file.getvalue())


def undated(package: bytes) -> bytes:
    """An Office file without its dates, so that a rebuilt one is the same byte for byte."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    dates = rb"<dcterms:(created|modified)\b.*?</dcterms:\1>"
    return zip_bytes(members | {_PROPERTIES: re.sub(dates, b"", members[_PROPERTIES])})
