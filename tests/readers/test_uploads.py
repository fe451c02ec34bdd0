"""Sorting dropped files into assessments, and the page's view of them."""

import pytest

from engine.base.errors import InputError
from engine.readers.reading import ReadOptions
from engine.workspace.contents import Workspace
from engine.workspace.uploads import opened, stocks_in, unknown_headings
from tests.pages import run_page, words_on
from tests.readers.invented_report import Model
from tests.readers.reading import as_files, every_format, read, warns, zipped

FORMATS = every_format()
LATER = FORMATS["ss3"]["Report.sso"]
EARLIER = LATER
for year in range(2015, 2025):
    EARLIER = EARLIER.replace(f" {year} ", f" {year - 2} ").replace(f" {year}\n", f" {year - 2}\n")


def sorted_out(contents):
    return stocks_in(as_files(contents), ReadOptions())


def under(prefix, name):
    return {prefix + file: data for file, data in FORMATS[name].items()}


def test_two_reports_of_one_name_become_two_stocks_the_earlier_first():
    stocks = sorted_out([("Report.sso", LATER), ("Report.sso", EARLIER), ("notes.md", "Notes")])
    assert [stock.name for stock in stocks] == ["skate 2021", "skate 2023"]
    assert all(warns(stock, "notes.md") for stock in stocks)


@pytest.mark.parametrize("name", ["asap", "lowestoft", "taf", "agepro", "aspic"])
@pytest.mark.parametrize(
    "heap",
    [
        lambda name: under("old_", name) | under("new_", name),
        lambda name: [*FORMATS[name].items()] * 2,
        lambda name: {"both.zip": zipped(under("runs/a/in/", name) | under("runs/b/in/", name))},
    ],
    ids=["by name", "by order", "by folder"],
)
def test_two_runs_each_keep_their_own_files(name, heap):
    assert [stock.tables for stock in sorted_out(heap(name))] == [read(FORMATS[name]).tables] * 2


def test_files_that_cannot_be_told_apart_are_refused():
    spare = FORMATS["lowestoft"] | {"mo_a.dat": FORMATS["lowestoft"]["mo.dat"]}
    spare["mo_b.dat"] = spare.pop("mo.dat")
    for heap in (spare, sorted([*FORMATS["taf"].items()] * 2)):
        with pytest.raises(InputError, match="both hold"):
            sorted_out(heap)


def test_a_second_upload_is_compared_with_the_first_only_if_it_is_the_same_stock():
    def after(text):
        first = opened(Workspace(), as_files({"Report.sso": LATER}), ReadOptions())
        return opened(first, as_files({"Report.sso": text}), ReadOptions())

    assert after(Model(mortality=0.26).report()).earlier is not None
    assert after(Model(mortality=0.6).report()).earlier is None


def test_a_programs_files_offer_no_headings_to_map():
    assert unknown_headings(as_files(FORMATS["ss3"])) == []
    assert unknown_headings(as_files({"a.csv": "year,tonnes\n2020,5\n"})) == ["tonnes"]


def check_page(*stocks):
    app = run_page("stocks", *stocks, choices={"stocks.view": "official"})
    assert not app.error
    return app


@pytest.mark.parametrize(
    ("name", "words"),
    [("asap", "mean F of ages 2-4"), ("aspic", "not recomputed"), ("ices_sag", "Blim")],
)
def test_official_figures_are_shown_with_their_scale(name, words):
    assert words in words_on(check_page(read(FORMATS[name])))


def test_a_stock_without_official_figures_says_so():
    assert "no official reference points" in check_page(read(FORMATS["taf"])).info[0].value


def test_one_click_takes_the_recruits_of_both_assessments():
    app = check_page(read({"Report.sso": EARLIER}), read({"Report.sso": LATER}))
    assert "all agree" in words_on(app)
    assert "DIFFERS" in words_on(app)
    next(button for button in app.button if button.label == "As the assessment does").click().run()
    assert "DIFFERS" not in words_on(app)
