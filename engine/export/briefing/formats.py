"""The files that a briefing can be written as, by their extension."""

from typing import NamedTuple

from engine.export.briefing.contents import Briefing
from engine.export.briefing.outline import outline_of
from engine.export.tables import zip_bytes

_OFFICE = "application/vnd.openxmlformats-officedocument"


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
    from engine.export.briefing.bundle import bundle_files

    return zip_bytes(bundle_files(briefing))
