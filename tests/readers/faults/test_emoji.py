"""A letter that the figures' font lacks spoils only itself."""

import io

from pypdf import PdfReader

from engine.exhibits import catalogue
from engine.export.briefing.outline import Outline, Section
from engine.export.briefing.pdf import pdf_bytes
from engine.loading.inspection import inspect
from tests.readers.faults.saved import COD


def test_an_emoji_in_a_name_leaves_its_line_in_the_figures_font():
    stock = COD.with_settings(name="Cod \U0001f41f of \u9c48 Bank")
    sections = [Section("Inputs", [catalogue.charts(inspect(stock))["schedules"]()])]
    outline = Outline(title="T", subtitles=["S"], footer="F", paper="a4", sections=sections)
    page = PdfReader(io.BytesIO(pdf_bytes(outline))).pages[-1]
    assert all(
        "DejaVuSans" in font.get_object()["/BaseFont"]
        for font in page["/Resources"]["/Font"].values()
    )
    assert "of \u25a1 Bank" in page.extract_text()
