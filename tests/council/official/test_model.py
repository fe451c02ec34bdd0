"""Schedules and fleets by year, against a separate model and against their own definitions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from scipy.stats import norm

import engine
from engine.base.errors import InputError
from engine.council.rules import RULES
from engine.stock.edits import ColumnEdit, TableEdit
from engine.stock.settings.official import F_BASES
from engine.workspace import grid
from engine.workspace.contents import Workspace
from engine.workspace.saved import workspace_from_json, workspace_json
from tests.council.advice.stocks import cod, ling, with_table
from tests.council.official import by_hand
from tests.council.official.stocks import (
    column,
    rockfish,
    rows_of,
    with_bycatch,
    with_fleets,
    with_rows,
)
from tests.support import assert_presentable

SHARED = (
    {"year": 2025, "fleet": "Trawl", "f_share": 0.7},
    {"year": 2025, "fleet": "Line", "f_share": 0.3},
)


def scaled(stock, text):
    return stock.edited(ColumnEdit.of(text, stock.tables, scale=True))


def said(result, words):
    return any(words in each for each in (*result.warnings, *result.assumptions))


@pytest.mark.parametrize("size", [0.5, 1, 1.7])
def test_the_forecast_matches_a_separate_model(size):
    years = {row.year: row for row in engine.advice(scaled(rockfish(), f"numbers={size}")).years}
    for row in by_hand.forecast(size):
        ours = years[row.pop("year")]
        if "fleet" in row:
            ours = ours.fleets[by_hand.FLEETS.index(row.pop("fleet"))]
        for name, value in row.items():
            assert value is None or getattr(ours, name) == pytest.approx(value, rel=1e-7), name


def test_the_last_year_is_fitted_until_its_catch_is_changed():
    stock = rockfish()
    status, history = engine.advice(stock).status, stock.tables["history"]
    assert status.fitted
    assert (status.ssb, status.f, status.reported_f) == pytest.approx(
        [history[name][-1] for name in ("ssb", "f", "reported_f")], rel=1e-4
    )
    assert engine.advice(stock, current_catch=history["catch"][-1]).status == status
    assumed = engine.advice(stock, current_catch=2500)
    assert not assumed.status.fitted
    assert assumed.forecast.bridged.catch == 2500
    assert "as assumed" in assumed.figures()["kobe"].to_json()


def test_the_terminal_year_never_leaks_into_the_forecast():
    stock = cod()
    ages, weight = (stock.tables["at_age"][name] for name in ("age", "weight"))
    heavy = with_table(stock, "by_year", year=[2024] * ages.size, age=ages, weight=2 * weight)
    plain, dated = (
        engine.advice(stock, rule="new-england"),
        engine.advice(heavy, rule="new-england"),
    )
    assert dated.status.ssb == pytest.approx(2 * plain.status.ssb)
    assert column(dated.years, "ssb") == pytest.approx(column(plain.years, "ssb"))


def test_a_listed_year_needs_every_age():
    stock = with_table(cod(), "by_year", year=[2026] * 2, age=[1, 2], weight=[1, 2])
    with pytest.raises(InputError, match="by_year, column weight, year 2026, age 3"):
        engine.advice(stock)


def test_a_whole_column_edit_reaches_the_forecast_and_not_the_record():
    before, after = engine.advice(rockfish()), engine.advice(scaled(rockfish(), "weight=1.1"))
    assert after.status.ssb == before.status.ssb
    assert after.years[0].ssb == pytest.approx(1.1 * before.years[0].ssb, rel=1e-3)
    assert "by_year, weight: multiplied by 1.1 from 2025." in after.edits
    named = engine.advice(scaled(rockfish(), "by_year.weight=1.1"))
    assert named.status.ssb == pytest.approx(1.1 * before.status.ssb)


@given(
    catch=some.floats(0, 4000),
    other=some.floats(0, 3000),
    kind=some.sampled_from(["catch", "landings"]),
)
def test_fleets_take_what_is_stated_of_them(catch, other, kind):
    rows = SHARED[0] | {kind: catch}, SHARED[1] | {"catch": other}
    trawl, line = engine.advice(with_fleets(rockfish(advice_years=1), *rows)).years[0].fleets
    assert (getattr(trawl, kind), line.catch) == pytest.approx((catch, other), rel=1e-8, abs=1e-9)


def test_a_fleet_with_nothing_stated_takes_its_part_of_the_limit():
    free = engine.advice(with_fleets(rockfish(), *SHARED)).years[0]
    trawl, line = (
        engine.advice(with_fleets(rockfish(), SHARED[0] | {"f": 0.2}, SHARED[1])).years[0].fleets
    )
    assert (trawl.f, line.catch) == pytest.approx((0.2, free.fleets[1].catch))


def test_a_catch_beyond_the_cap_is_cut_and_warned_of():
    result = engine.advice(
        with_fleets(rockfish(), SHARED[0] | {"catch": 1e6}, SHARED[1] | {"catch": 500})
    )
    assert result.years[0].f == pytest.approx(2)
    assert said(result, "cannot be taken in 2025")


def test_what_a_year_loses_goes_by_rank():
    stock = with_rows(
        rockfish(), "forecast", {"year": 2025, "catch": 900}, {"year": 2026, "landings": 800}
    )
    years = engine.advice(stock, fixed_catch=700).years
    assert (years[0].catch, years[1].landings, years[2].catch) == pytest.approx((1670, 800, 700))
    assert engine.advice(stock, expected_catch=[600]).years[0].catch == 600
    cleared = engine.advice(stock, expected_catch="")
    assert column(cleared.years, "catch") == pytest.approx(column(cleared.years, "acl"))
    assert not cleared.edits


def test_bycatch_stays_at_no_fishing_and_counts_in_the_limit():
    stock = with_bycatch(rockfish())
    closed, row = engine.advice(stock, fixed_f=0).years[0], engine.advice(stock).years[1]
    assert (closed.f, closed.fleets[0].catch, closed.fleets[1].f) == (0, 0, 0.02)
    assert closed.catch == closed.fleets[1].catch > 0
    assert (row.catch, row.fleets[1].f) == pytest.approx((row.acl, 0.02))


@pytest.mark.parametrize("fishing", [{}, {"fixed_f": 0.2}, {"fixed_catch": 2500}])
def test_an_allocation_holds_in_every_open_year(fishing):
    years = engine.advice(rockfish(allocation="Trawl=0.4,Line=0.6", **fishing)).years
    assert [fleet.catch for fleet in years[0].fleets] == pytest.approx([1150, 520])
    for row in years[1:]:
        assert row.fleets[0].catch / row.catch == pytest.approx(0.4)
        assert row.f == pytest.approx(fishing.get("fixed_f", row.f))


def test_an_allocation_holds_across_regions():
    stock = ling()
    shares = dict.fromkeys(stock.axes.fleets, 1 / len(stock.axes.fleets))
    for row in engine.advice(stock, rule="new-england", allocation=shares).years:
        assert column(row.fleets, "catch") / row.catch == pytest.approx(list(shares.values()))


@pytest.mark.parametrize(
    ("shares", "words"),
    [("Trawl=1", "leaves out"), ("Trawl=.5,Line=.4", "sum to 0.9"), ("Net=1", "no fleet")],
)
def test_a_faulty_allocation_is_refused(shares, words):
    with pytest.raises(InputError, match=words):
        engine.advice(rockfish(allocation=shares))


def test_stated_recruits_stand_until_a_model_is_typed():
    rows = {"year": 2025, "recruits": 123}, {"year": 2026, "recruitment_multiplier": 2}
    stock, usual = with_rows(rockfish(), "forecast", *rows), engine.advice(rockfish()).years
    years = engine.advice(stock).years
    assert years[0].recruits == 123
    assert years[1].recruits == pytest.approx(2 * usual[1].recruits, rel=0.01)
    assert engine.advice(stock, recruitment_model="curve").years[0].recruits == usual[0].recruits


@pytest.mark.parametrize("basis", F_BASES)
def test_each_basis_of_f_is_as_defined_and_a_typed_f_is_on_it(basis):
    result = engine.advice(rockfish(f_basis=basis, f_scale="assessment", fixed_f=0.07))
    year, row = result.forecast.mean_years[2], result.years[2]
    numbers, weight = year.start.at_age.ravel(), by_hand.weight_in(2027)
    by_fleet = column(row.fleets, "f")
    f, ages = by_fleet @ by_hand.selectivity_in(2027), by_hand.F_AGES
    dead = numbers * f / (f + by_hand.M) * -np.expm1(-f - by_hand.M)
    by_definition = {
        "mean": f[ages].mean(),
        "numbers_weighted_mean": np.average(f[ages], weights=numbers[ages]),
        "biomass_weighted_mean": np.average(f[ages], weights=(numbers * weight)[ages]),
        "exploitation_biomass": row.catch / (numbers * weight)[ages].sum(),
        "exploitation_numbers": dead.sum() / numbers[ages].sum(),
        "sum_of_fleets": by_fleet.sum(),
    }
    assert [by_definition[basis], row.f, row.reported_f] == pytest.approx([0.07] * 3)


@pytest.mark.parametrize("basis", F_BASES)
def test_the_scale_of_f_changes_no_tonnes(basis):
    ours, theirs = (
        engine.advice(rockfish(f_basis=basis, f_scale=s)) for s in ("full", "assessment")
    )
    assert column(theirs.years, "acl") == pytest.approx(column(ours.years, "acl"))
    assert column(theirs.years, "f") == pytest.approx(column(ours.years, "reported_f"))
    point = engine.refpoints(theirs.stock).f_spr
    assert point.f == point.reported_f == pytest.approx(theirs.reference_points["f_msy"])
    assert point.full_f == pytest.approx(ours.reference_points["f_msy"])


def test_an_official_f_that_is_a_mean_gives_the_same_limit_as_its_peak():
    stock = cod(rule="new-england", f_ages="2-5")
    mean = stock.tables["at_age"]["selectivity"][1:5].mean()
    as_mean = engine.advice(stock, f_msy=0.3 * mean)
    as_peak = engine.advice(cod(rule="new-england"), f_msy=0.3)
    assert as_mean.years[0].abc == pytest.approx(as_peak.years[0].abc)
    assert as_mean.rule.ssb_msy == pytest.approx(as_peak.rule.ssb_msy)
    assert said(as_peak, "set f_ages")
    assert said(engine.advice(stock, f_msy=0.3, f_scale="full"), "as a fully selected F")


def test_yield_as_landings_leaves_spawning_and_limits_alone():
    stock = with_table(cod(), "at_age", landed_fraction=[0.6] * len(cod().axes.ages))
    whole, landed = (engine.refpoints(stock, yield_basis=b).f_spr for b in ("catch", "landings"))
    assert (landed.f, landed.yield_) == pytest.approx((whole.f, 0.6 * whole.yield_))
    row = engine.advice(stock, yield_basis="landings").years[0]
    assert (row.abc, row.landings) == pytest.approx(
        (engine.advice(cod()).years[0].abc, 0.6 * row.catch)
    )


def test_a_retrospective_adjustment_kills_as_many_fish_as_before():
    before, after = engine.advice(rockfish()), engine.advice(rockfish(retro_rho=0.3))
    assert after.status.ssb == pytest.approx(before.status.ssb / 1.3)
    assert after.forecast.bridged.catch == pytest.approx(before.forecast.bridged.catch)
    assert after.status.f > 1.3 * before.status.f
    assert (after.edits, len(after.stated)) == ([], 1)


def test_estimated_survivors_replace_projected_ones():
    rows = rows_of(rockfish(), "by_year")
    for row in rows:
        row["numbers"] = {0: 5000, 6: 700}.get(row["age"]) if row["year"] == 2025 else None
    stock = with_rows(rockfish(), "by_year", *rows)
    projected, estimated, older = (
        engine.advice(stock, survivors=each).forecast.first.at_age.ravel()
        for each in ("projected", "estimated", "estimated_older")
    )
    assert (estimated[0], estimated[6], older[6], estimated[7]) == (5000, 700, 700, projected[7])
    assert older[0] != 5000
    assert said(engine.advice(stock, survivors="estimated", current_catch=900), "are projected")


def test_a_catch_typed_into_a_table_is_stated_and_a_share_is_a_what_if():
    stock = rockfish()
    fleets = stock.tables["fleets"]
    agreed = stock.edited(TableEdit("fleets", fleets.changed({"catch": fleets["catch"] / 2})))
    assert (agreed.is_edited, len(agreed.stated_notes)) == (False, 1)
    shares = agreed.tables["fleets"].changed({"f_share": fleets["f_share"] / 2})
    both = agreed.edited(TableEdit("fleets", shares))
    assert both.is_edited
    assert both.without_what_ifs.same_as(agreed)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("fishing", [{}, {"fixed_f": 0.11}, {"expected_catch": [900, 1000]}])
def test_advice_and_projections_give_one_target_catch_and_risk(rule, fishing):
    stock = rockfish(rule=rule, msy_btrigger=17_000, b_lim=11_000, **fishing)
    stock = stock.with_settings(recruitment_sigma=0.5, simulations=200, advice_years=4)
    advice = engine.advice(stock, alternatives=["As it stands:"]).to_dict()
    project = engine.project(stock, scenarios=["official"], projection_years=5).to_dict()
    (risks,), (run,) = advice["alternatives"], project["scenarios"]
    assert project["reference_points"] == advice["reference_points"]
    for key in ("probability_rebuilt", "probability_below_threshold"):
        assert run[key][1:] == pytest.approx(risks[key])
    steady = engine.project(stock, scenarios=["official"], recruitment_sigma=0, ssb_cv=0)
    for name in ("catch", "landings", "ssb", "f"):
        ours = getattr(steady.scenarios[0], name).p50[1:5]
        assert ours == pytest.approx([row[name] for row in advice["years"]])
    if "fixed_f" in fishing:
        assert run["f"]["p05"][2:] == pytest.approx([0.11] * 3)


def test_after_the_years_of_advice_each_simulation_meets_the_rule_itself():
    (run,) = engine.project(
        rockfish(advice_years=3), scenarios=["official"], simulations=50
    ).scenarios
    assert run.catch.sd[:4].max() == run.catch.sd[0]
    assert run.catch.sd[1:4] == pytest.approx([0] * 3, abs=1e-6)
    assert run.catch.sd[4] > 100


def test_the_stated_cv_spreads_the_start_about_the_estimate():
    def start(**settings):
        asked = {"scenarios": ["f=0"], "projection_years": 1, "single_paths": 8}
        found = engine.project(rockfish(**settings), **asked)
        return found.start_spread, found.scenarios[0].ssb

    (name, spread), (none, exact) = start(), start(ssb_cv=0)
    assert (name, none) == ("ssb_cv", None)
    assert spread.p50 == pytest.approx(exact.p50)
    normal = np.outer(norm.ppf([0.5, 0.75, 0.625, 0.875]), [-1, 1]).ravel()
    assert spread.paths[:, 0] == pytest.approx(exact.p50 * np.exp(normal * np.log(1.04) ** 0.5))


def test_schedules_with_cvs_vary_by_them_about_their_means():
    ages = len(cod().axes.ages)
    stock = with_table(cod(current_f=0, recruitment_sigma=0), "at_age", cv_weight=[0.3] * ages)
    asked = {"scenarios": ["f=0"], "projection_years": 1}
    ssb = engine.project(stock, simulations=6000, **asked).scenarios[0].ssb
    at_age, exact = stock.tables["at_age"], engine.advice(stock).status.ssb
    parts = at_age["numbers"] * at_age["weight"] * at_age["maturity"]
    parts *= np.exp(-stock.settings.m_before_spawning * at_age["natural_mortality"])
    sd = 0.3 * np.linalg.norm(parts)
    assert ssb.mean[0] == pytest.approx(exact, abs=4 * sd / 6000**0.5)
    assert ssb.sd[0] == pytest.approx(sd, rel=0.05)


def test_every_exhibit_can_be_shown():
    stock = rockfish()
    assert_presentable(engine.advice(stock, alternatives=["Low:fixed_f=0.05"], rebuild_by=2040))
    assert_presentable(engine.project(stock, scenarios=["official", "threshold"], simulations=20))
    assert_presentable(engine.refpoints(stock, f_scale="assessment"))


def test_dated_tables_can_be_typed_into_and_saved():
    entry = Workspace().with_stocks([rockfish()]).current
    rows = grid.rows_of(entry, "fleets")
    rows[2]["catch"] = "900"
    rows.append({"year": "2026", "fleet": "Line", "catch": "300"})
    workspace = Workspace().with_stocks([grid.retyped(entry, "fleets", rows).stock])
    stock = workspace_from_json(workspace_json(workspace).encode(), "saved.json").current.stock
    result = engine.advice(stock)
    assert (result.years[0].catch, result.years[1].fleets[1].catch) == pytest.approx((1420, 300))
    assert (result.edits, len(result.stated)) == ([], 1)


def test_yield_as_landings_says_when_no_share_landed_is_known():
    assert said(engine.refpoints(cod(), yield_basis="landings"), "all catch counts as landings")


def test_cleared_catches_are_said_to_be_cleared():
    assert "cleared" in str(engine.advice(rockfish(), expected_catch="").stated)


def test_choosing_a_model_of_recruits_states_nothing():
    stock = with_table(
        rockfish(), "forecast", recruitment_multiplier=[0.5] * rockfish().tables["forecast"].rows
    )
    assert not engine.project(stock, recruitment_model="mean").stated


def test_a_forecast_that_is_no_limit_is_no_baseline_for_a_councils_rule():
    stock = replace(rockfish(), given={**rockfish().given, "forecast_f": 0.01})
    chosen = engine.advice(stock, rule="north-pacific")
    edited = engine.advice(stock.edited(ColumnEdit("", "numbers", 0.9, True)), rule="north-pacific")
    year = chosen.years[-1]
    assert edited.years_as_assessed[year.year].abc == pytest.approx(year.abc)
