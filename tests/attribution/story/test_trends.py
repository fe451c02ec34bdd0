"""Reference points through time."""

import numpy as np
import pytest

import engine
from engine.exhibits import catalogue
from engine.workspace.samples import sample_stock
from tests.pages import charts_on, run_page, words_on
from tests.simulator import AGES, GROWTH_SLOWS_FROM, growth, logistic, stock_of
from tests.support import SAMPLES, assert_presentable

WHITING = sample_stock("simulated_slowing_growth")
YEARS = np.arange(2001, 2013)
OWN = {
    "weight": growth(5.0),
    "maturity": logistic(4, 1.0),
    "natural_mortality": np.full(AGES.size, 0.2),
}


def wandering(seed):
    """Schedules [year, age] that all wander."""
    random = np.random.default_rng(seed)
    typical = OWN | {"catch_weight": growth(5.5), "f": 0.3 * logistic(3, 1.0)}
    yearly = {
        name: x * random.uniform(0.7, 1, (YEARS.size, AGES.size)) for name, x in typical.items()
    }
    return yearly, random.uniform(500, 1500, YEARS.size)


def stock_with(yearly, recruits=None, **tables):
    by_year = {"year": YEARS.repeat(AGES.size), "age": np.tile(AGES, YEARS.size)}
    tables["by_year"] = by_year | {name: values.ravel() for name, values in yearly.items()}
    tables["at_age"] = {"age": AGES, "selectivity": 0.5 * logistic(3, 1.0), **OWN}
    if recruits is not None:
        tables["history"] = {"year": YEARS, "recruits": recruits, "ssb": 2 * recruits}
    return stock_of(tables)


def as_assessed_in(row, yearly, recruits):
    """The stock that an assessment would make of three years' schedules and four of recruits."""
    means = {name: values[row - 2 : row + 1].mean(axis=0) for name, values in yearly.items()}
    f = yearly["f"][row - 2 : row + 1]
    shape = (f / f.max(axis=1, keepdims=True)).mean(axis=0)
    del means["f"]
    at_age = {"age": AGES, "selectivity": shape / shape.max(), **means}
    return stock_of({"at_age": at_age}, mean_recruitment=recruits[row - 3 : row + 1].mean())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("quantity", ["msy", "f_spr", "ssb_msy"])
def test_the_sums_lead_from_the_base_year_to_every_other(seed, quantity):
    stock = stock_with(*wandering(seed))
    options = {"window": 3, "recruitment_window": 4, "base_year": 2008}
    rows = engine.trends(stock, quantity=quantity, **options).to_dict()["years"]
    assert [row["year"] for row in rows] == list(range(2004, 2013))
    for row in rows:
        assert rows[4][quantity] + sum(row["cumulative"].values()) == pytest.approx(row[quantity])


def test_a_year_is_an_assessment_of_its_own():
    yearly, recruits = wandering(4)
    answer = engine.trends(stock_with(yearly, recruits), window=3, recruitment_window=4).to_dict()
    before, after = (as_assessed_in(row, yearly, recruits) for row in (10, 11))
    point, last = engine.refpoints(after).to_dict()["f_spr"], answer["years"][-1]
    assert [last["f_spr"], last["msy"], last["ssb_msy"]] == pytest.approx(
        [point["f"], point["yield"], point["ssb"]]
    )
    assert last["ssb_ratio"] == pytest.approx(2 * recruits[-1] / point["ssb"])
    assert last["f_ratio"] == pytest.approx(yearly["f"][-1].max() / point["f"])
    effects = engine.explain(before, after).effects  # which switches the two weights apart
    assert last["effects"]["selectivity"] == pytest.approx(effects["selectivity"], rel=1e-2)
    assert last["effects"]["weight"] == pytest.approx(
        effects["weight"] + effects["catch_weight"], rel=1e-2
    )


def test_what_the_table_lacks_is_held_and_said():
    result = engine.trends(stock_with({"weight": wandering(1)[0]["weight"]}))
    answer = result.to_dict()
    last = answer["years"][-1]
    assert answer["quantity"] == "yield_per_recruit"
    assert [group for group, effect in last["cumulative"].items() if effect] == ["weight"]
    assert (last["msy"], last["f_ratio"], last["ssb_ratio"]) == (None, None, None)
    assert "maturity, natural_mortality and f" in answer["warnings"][0]
    assert_presentable(result)


def test_unsampled_weights_and_unfished_years_are_skipped():
    yearly = {"weight": np.tile(OWN["weight"], (12, 1)), "f": np.tile(logistic(3, 1.0), (12, 1))}
    yearly["weight"][5:9, 6] = yearly["f"][7] = 0
    answer = engine.trends(stock_with(yearly), window=3).to_dict()
    for row in answer["years"]:
        assert row["yield_per_recruit"] == pytest.approx(answer["fixed"]["yield_per_recruit"])


def test_no_sum_crosses_a_year_whose_target_is_out_of_reach():
    yearly, recruits = wandering(2)
    yearly["f"][6, :-1] = 0
    result = engine.trends(stock_with(yearly, recruits), window=1, recruitment_window=1)
    rows = result.to_dict()["years"]
    assert [row["msy"] is None for row in rows] == [year == 2007 for year in YEARS]
    assert [row["cumulative"] is None for row in rows] == [year >= 2007 for year in YEARS]
    assert "2007" in result.warnings[0]
    assert "from 2001 to 2006" in catalogue.charts(result)["timeline"]().title
    assert_presentable(result)
    assert_presentable(engine.trends(result.stock, window=1, recruitment_window=1, base_year=2007))


def test_the_planted_slowing_of_growth_is_found_and_dated():
    result = engine.trends(WHITING)
    title = catalogue.charts(result)["timeline"]().title
    assert "weight lowered it most" in title
    assert GROWTH_SLOWS_FROM <= int(title[-9:-5]) <= GROWTH_SLOWS_FROM + 3
    assert_presentable(result)


def test_every_environmental_series_is_drawn_and_captioned():
    series = {"year": [2011, 2012], "a": [-999, 1], "b": [1, None], "c": [2, 3]}
    result = engine.trends(stock_with(*wandering(0), environment=series))
    assert result.to_dict()["environment"]["a"] == [None, -999, 1]
    charts = catalogue.charts(result)
    beneath = [p for name in ("timeline", "timeline_2") for p in charts[name]().panels[1:]]
    assert [panel.y.title[0] for panel in beneath] == ["a", "b", "c"]
    assert all("no cause is implied" in panel.y.title for panel in beneath)


def test_one_year_is_still_an_answer():
    assert_presentable(engine.trends(stock_with(*wandering(0)), window=12))


@pytest.mark.parametrize(
    ("folder", "options", "word"),
    [
        ("bluefish_2022", [], "by_year"),
        ("simulated_slowing_growth", ["--window", 61], "window"),
        ("simulated_slowing_growth", ["--recruitment-window", 61], "recruitment_window"),
        ("simulated_slowing_growth", ["--base-year", 1966], "base_year"),
    ],
)
def test_refusals(yearclass, folder, options, word):
    assert word in yearclass.refusal("trends", SAMPLES / folder, *options)


@pytest.mark.parametrize("view", ["timeline", "points", "status", "windows"])
def test_each_view_of_the_page(view):
    app = run_page("trends", WHITING, choices={"trends.view": view})
    assert (charts_on(app), len(app.error), len(app.info)) == (1, 0, 0)


def test_the_page_offers_a_sample_that_has_the_years():
    app = run_page("trends", sample_stock("bluefish_2022"))
    next(button for button in app.button if "whiting" in button.label).click().run()
    assert "weight lowered it most" in words_on(app)


def with_discards(seed):
    """Schedules whose young fish are more and more often thrown back."""
    yearly, recruits = wandering(seed)
    landed = np.array([logistic(age, 1.0) for age in np.linspace(1, 5, YEARS.size)])
    weights = {"landings_weight": yearly["catch_weight"], "discard_weight": yearly["weight"] / 2}
    return yearly | {"landed_fraction": landed} | weights, recruits


@pytest.mark.parametrize("absent", ["", "landings_weight"])
def test_yield_as_landings_leaves_out_each_years_discards(absent):
    yearly, recruits = with_discards(5)
    yearly.pop(absent, None)
    stock = stock_with(yearly, recruits).with_settings(yield_basis="landings")
    last = engine.trends(stock, window=3, recruitment_window=4).to_dict()["years"][-1]
    point = engine.refpoints(as_assessed_in(11, yearly, recruits), yield_basis="landings")
    assert last["msy"] == pytest.approx(point.to_dict()["f_spr"]["yield"])


def test_a_change_in_what_is_landed_is_no_change_in_weight():
    yearly = {"landed_fraction": with_discards(5)[0]["landed_fraction"]}
    result = engine.trends(stock_with(yearly), yield_basis="landings")
    first, *_, last = result.to_dict()["years"]
    moved = {group: effect for group, effect in last["cumulative"].items() if effect}
    fall = last["yield_per_recruit"] - first["yield_per_recruit"]
    assert fall < 0
    assert moved == {"selectivity": pytest.approx(fall)}


def test_a_year_without_a_catch_weight_catches_its_landings_and_discards():
    yearly, recruits = with_discards(6)
    del yearly["catch_weight"]
    result = engine.trends(stock_with(yearly, recruits), window=1, recruitment_window=0)
    year = {name: np.tile(values[-1], (12, 1)) for name, values in yearly.items()}
    point = engine.refpoints(as_assessed_in(11, year, recruits)).to_dict()["f_spr"]
    assert result.points["yield_per_recruit"][-1] == pytest.approx(point["yield_per_recruit"])


def test_the_title_names_what_led_a_change_that_its_largest_cause_opposed():
    fading = np.linspace(1, 0.75, YEARS.size)[:, None]
    yearly = {"weight": OWN["weight"] * fading, "natural_mortality": 0.2 / fading + 0 * AGES}
    stock = stock_with(yearly, np.linspace(1000, 1600, YEARS.size))
    result = engine.trends(stock, window=1, recruitment_window=1)
    title = catalogue.charts(result)["timeline"]().title
    assert title.startswith("MSY proxy fell")
    assert ", led by " in title
    assert "; recruitment raised it, above all in" in title
