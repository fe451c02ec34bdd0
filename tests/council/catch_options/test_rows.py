"""The rows of catch options, against the catch equation in plain numpy and against `advice`."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.strategies import floats, sampled_from

import engine
from engine.charts.listing import Listing
from engine.council.option_targets import TargetKind, read_target
from engine.exhibits import catalogue
from engine.exhibits.council.catch_options import headline
from engine.export.briefing.contents import briefing_of
from engine.export.briefing.office import PAGE_ROWS, grids
from engine.export.briefing.outline import outline_of
from engine.stock.settings import read_setting, setting_text
from engine.workspace.contents import Pin, Workspace
from engine.workspace.request import Request
from tests.council.advice.stocks import cod, flounder, ling
from tests.council.catch_options.stocks import megrim, sample, two_fleets
from tests.ices_simulator import F_AGES, ices_sample
from tests.simulator import stock_of
from tests.support import assert_presentable


def rows(stock, *options, **keywords):
    answer = engine.catch_options(stock, options=options, **keywords).to_dict()
    return {row["name"]: row for row in answer["options"]}


def by_hand(mean_f, before_spawning):
    """2025 at the F of 2024, and then two years at `mean_f`."""
    stock = megrim()
    at_age, years = stock.tables["at_age"], stock.tables["by_year"]
    numbers, found = years["numbers"][-10:], []
    recruits = np.exp(np.log(stock.series("recruits")).mean())
    for level in (years["f"][-20:-10][F_AGES].mean(), mean_f, mean_f):
        f = level * at_age["selectivity"] / at_age["selectivity"][F_AGES].mean()
        z, kept = f + at_age["natural_mortality"], at_age["landed_fraction"]
        dead = numbers * f / z * (1 - np.exp(-z))
        year = {"landings": dead * kept @ at_age["landings_weight"]}
        year["discards"] = dead * (1 - kept) @ at_age["discard_weight"]
        year["catch"] = year["landings"] + year["discards"]
        year["f_landings"] = (f * kept)[F_AGES].mean()
        year["ssb"] = (
            numbers * np.exp(-before_spawning * f) @ (at_age["weight"] * at_age["maturity"])
        )
        found.append(year)
        left = numbers * np.exp(-z)
        numbers = np.array([recruits, *left[:-2], left[-2:].sum()])
    return found[1] | {"next_ssb": found[2]["ssb"]}


def test_the_sample_is_what_its_script_makes():
    assert sample().tables == ices_sample().tables
    assert sample().given == ices_sample().given


@pytest.mark.parametrize("before_spawning", [0, 0.6])
def test_every_row_follows_from_its_f(before_spawning):
    table = rows(megrim(f_before_spawning=before_spawning))
    assert len(table) == 16
    for name, row in table.items():
        expected = by_hand(row["f"], before_spawning)
        assert {key: row[key] for key in expected} == pytest.approx(expected, rel=1e-8), name
    assert table["f_pa"]["f"] == pytest.approx(megrim().settings.f_pa)
    assert table["b_lim"]["next_ssb"] == pytest.approx(megrim().settings.b_lim)
    assert table["stable_ssb"]["ssb_change"] == pytest.approx(0, abs=1e-9)
    assert table["minus_15"]["advice_change"] == pytest.approx(-0.15)


@settings(max_examples=8)
@given(f=floats(0.01, 1.5), kind=sampled_from(["catch", "landings", "ssb", "ssb_this_year"]))
def test_a_rows_own_figure_leads_back_to_its_f(f, kind):
    stock = megrim(f_before_spawning=0.4, rule="")
    row = rows(stock, f"A:f={f}")["A"]
    figure = row[{"ssb": "next_ssb", "ssb_this_year": "ssb"}.get(kind, kind)]
    back = rows(stock, f"B:{kind}={figure}")["B"]
    assert (back["reached"], back["f"]) == (True, pytest.approx(f))


@pytest.mark.parametrize(
    "stock",
    [
        lambda: megrim(msy_btrigger=70_000),
        lambda: cod(rule="pacific"),
        lambda: cod(rule="north-pacific"),
        lambda: flounder(rebuild_by=2032),
        ling,
    ],
)
def test_the_first_row_is_the_limit_that_advice_gives(stock):
    stock = stock().with_settings(expected_catch=[900])
    limits = engine.advice(stock).years[1]
    result = engine.catch_options(stock)
    assert (result.year, result.options[0].fished.total.catch) == (
        limits.year,
        pytest.approx(limits.acl),
    )
    assert_presentable(result)


def test_the_lower_advice_falls_with_ssb_and_never_passes_the_advice():
    table = rows(megrim(msy_btrigger=70_000))
    lowered = megrim().settings.f_msy_lower * table["advice_lower"]["ssb"] / 70_000
    assert table["advice_lower"]["f"] == pytest.approx(lowered)
    table = rows(megrim(f_msy_lower=0.9))
    assert table["advice_lower"]["f"] == pytest.approx(table["advice"]["f"])


def test_the_years_between():
    def before(**keywords):
        return engine.catch_options(megrim(), **keywords).to_dict()["before"]

    assert [year["f"] for year in before(year=2028)] == pytest.approx([before()[0]["f"]] * 4)
    later = before(year=2028, expected_catch=[9000])
    assert (later[1]["catch"], later[3]["f"]) == (9000, pytest.approx(later[1]["f"]))
    assert before(fixed_f=0.1)[1]["f"] == pytest.approx(0.1)
    assert len(before(expected_catch=[9000, 8000])) == 3
    assert rows(megrim(expected_catch=[9000, 1e9]), year=2026) == rows(
        megrim(expected_catch=[9000])
    )


def test_an_allocation_holds_in_every_year_and_row():
    result = engine.catch_options(two_fleets(allocation="Trawl=0.6,Nets=0.4"))
    answer = result.to_dict()
    for row in [*answer["before"][1:], *answer["options"]]:
        assert row["fleets"][0]["catch"] == pytest.approx(0.6 * row["catch"])
        assert row["fleets"][1]["discards"] == 0
        for key in ("landings", "f", "f_discards"):
            assert sum(fleet[key] for fleet in row["fleets"]) == pytest.approx(row[key])
    assert_presentable(result)


def test_a_target_out_of_reach_gives_the_nearer_end_and_says_so():
    options = ["Much:catch=1e7", "Rich:ssb=1e7", "Bare:ssb=0", "Hard:f=5"]
    result = engine.catch_options(megrim(f_cap=1), options=options)
    found = [(row.reached, row.fished.total.f) for row in result.options[-4:]]
    assert [reached for reached, _ in found] == [False, False, False, True]
    assert [f for _, f in found] == pytest.approx([1, 0, 1, 5])
    assert (
        sum(any(name in said for name in ("Much", "Rich", "Bare")) for said in result.warnings) == 3
    )
    notes = [row[-1] for row in catalogue.listings(result)["options"]().text_rows()[-4:]]
    assert notes == [
        "Not reached; below Blim",
        "Not reached",
        "Not reached; below Blim",
        "Below Blim",
    ]


def test_a_typed_f_without_a_basis_is_warned_of():
    def warns(stock, *options):
        return any(
            "f_ages" in said for said in engine.catch_options(stock, options=options).warnings
        )

    assert warns(cod(), "f=0.2")
    assert warns(megrim(f_ages=""))
    assert not warns(cod(), "catch=900")
    assert not warns(megrim(), "f=0.2")
    read = replace(cod(f_msy=0.2), official={"f_msy": 0.2}, recomputed={"f_msy": 0.2001})
    assert not warns(read)
    assert warns(read.with_settings(f_msy=0.25))


def test_no_rule_is_needed():
    result = engine.catch_options(cod(rule=""))
    assert [row.name for row in result.options] == ["zero", "status_quo", "stable_ssb"]
    assert headline(result).startswith("At the F of 2024, the 2025 catch would be")
    assert_presentable(result)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"options": ["effort=3"]}, "f, multiple, catch, landings, ssb, ssb_this_year"),
        ({"options": ["catch=-1"]}, 'catch cannot be "-1"'),
        ({"options": ["A:f=0.1", "A:f=0.2"]}, '"A" is repeated'),
        ({"options": ["zero:f=0.1"]}, '"zero" is repeated'),
        ({"options": [f"catch={n}" for n in range(51)]}, "limit is 50"),
        ({"year": 2024}, "--year must be after"),
        ({"year": 3000}, "Too many years"),
        ({"expected_catch": [1e9]}, "expected_catch .* cannot be taken"),
        ({"allocation": "Trawl=1"}, "allocation"),
        ({"b_lim": ""}, "b_lim"),
    ],
)
def test_refusals_name_their_cause(keywords, words):
    with pytest.raises(engine.InputError, match=words):
        engine.catch_options(megrim(), **keywords)


def test_a_name_ends_at_the_last_colon_and_a_box_takes_a_bare_catch():
    assert TargetKind().read("Plan: A: F=0.2", "") == ("f", 0.2, "Plan: A")
    assert TargetKind().read("catch=5000", "").name == "catch=5000"
    for text in ("12,500", "Industry: 12 500", "SSB this year = 12500", "f=1: catch=12500"):
        target = read_target(text)
        assert target.value == 12_500
        assert TargetKind().read(target.text, "") == target


def test_the_pinned_table_reaches_the_briefing_as_it_is_shown():
    request = Request("catch_options", (sample(),), {"options": ["Industry:catch=50000"]})
    workspace = Workspace().with_stocks([sample()]).pinned(Pin(request, "table", "options"))
    blocks = [b for part in outline_of(briefing_of(workspace)).sections for b in part.blocks]
    table = next(
        b
        for b in reversed(blocks)  # the standard table, without the added row, comes first
        if isinstance(b, Listing) and "Landed (t)" in b.headings and "Basis" in b.headings
    )
    assert [row[0] for row in table.text_rows()][::16] == ["Advice", "Industry"]
    assert table.headings[-1] == "Note"
    assert len(grids(table, 98, PAGE_ROWS)) == 1  # across one page of Word, the narrowest


def test_the_cap_is_the_f_shown_where_regions_differ_in_selectivity():
    cells = {"region": np.repeat(["North", "South"], 3), "age": [1, 2, 3] * 2}
    alike = {name: np.ones(6) for name in ("weight", "maturity", "numbers")}
    at_age = cells | alike | {"natural_mortality": [0.2] * 6}
    at_age["selectivity"] = [0.1, 0.4, 1, 0.6, 0.8, 1]
    fleets = {"fleet": ["Trawl"] * 2, "region": ["North", "South"], "f": [0.4, 0.1]}
    stock = stock_of({"at_age": at_age, "fleets": fleets}, mean_recruitment=1, f_ages="1-3")
    row = rows(stock, "All:catch=1000")["All"]
    assert (row["reached"], row["f"]) == (False, pytest.approx(2))


@pytest.mark.parametrize("between", [",", ", ", "; ", " "])
def test_an_allocation_names_fleets_with_spaces_and_reads_back_as_it_is_shown(between):
    shares = read_setting("allocation", f"Fleet 1 = 0.6{between}Otter trawl=0.4")
    assert shares == (("Fleet 1", 0.6), ("Otter trawl", 0.4))
    assert read_setting("allocation", setting_text("allocation", shares)) == shares


def test_advice_and_projections_take_any_catch_that_a_row_can():
    row = rows(megrim(), "High:f=1.9", year=2025)["High"]
    after = engine.advice(megrim(), expected_catch=[row["catch"]]).to_dict()["years"][1]
    assert after["ssb"] == pytest.approx(row["next_ssb"])
    (run,) = engine.project(megrim(), scenarios=["catch=1e9"]).to_dict()["scenarios"]
    assert run["f"]["mean"][-1] == pytest.approx(2)


def test_catches_by_year_in_a_dict_are_not_taken_for_their_years():
    with pytest.raises(engine.InputError, match=r"expected_catch.*plain list"):
        engine.advice(megrim(), expected_catch={2025: 9000})
