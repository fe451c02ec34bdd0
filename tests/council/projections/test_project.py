"""The verb `project`: scenarios, risks, refusals, and what it shows."""

import numpy as np
import pytest

import engine
from engine.council.scenarios import Scenario, read_scenario
from engine.exhibits import catalogue
from engine.projection.fishing import Catch, Rate
from engine.projection.simulator import Simulator
from engine.workspace.samples import sample_stock
from tests.council.projections.stocks import rows, small_stock, varied_stock, with_table
from tests.support import SAMPLES, assert_presentable


def test_the_command_names_scenarios_as_typed_and_starts_them_in_year_two(yearclass):
    scenarios = ["F=0.2,0.1", "catch=15000, 8000", "Closed: f=0"]
    options = [part for scenario in scenarios for part in ("--scenario", scenario)]
    answer = yearclass.json(
        "project", SAMPLES / "simulated_cod_2024", *options, "--projection-years", 4
    )
    by_f, by_catch, closed = answer["scenarios"]
    assert (answer["years"], answer["simulations"]) == ([2024, 2025, 2026, 2027], 1000)
    assert [by_f["name"], by_catch["name"], closed["name"]] == [*scenarios[:2], "Closed"]
    assert (by_f["f"]["mean"][1:], by_f["f"]["sd"]) == ([0.2, 0.1, 0.1], [0] * 4)
    assert by_catch["catch"]["p05"] == pytest.approx([13850, 15000, 8000, 8000], rel=1e-11)
    assert by_f["recruits"] == closed["recruits"]
    assert not {"regions", "fleets"} & by_f.keys()
    assert "SPoRC's threshold rule" in yearclass.text(
        "project", SAMPLES / "simulated_three_regions"
    )


def test_python_may_name_scenarios_with_a_dict():
    result = engine.project(small_stock(), scenarios={"Low": "f=0.1", "catch": 30})
    assert [each.scenario for each in result.scenarios] == [
        Scenario("f", (0.1,), "Low"),
        Scenario("catch", (30,)),
    ]


@pytest.mark.parametrize("title", ["", "f", "f=0.1", "A: b = c", "threshold", "catch=", ":", "f="])
@pytest.mark.parametrize(("kind", "amounts"), [("f=spr", ()), ("catch", (1e20, 0.05))])
def test_a_scenario_reads_back_from_its_text(title, kind, amounts):
    scenario = Scenario(kind, amounts, title)
    assert read_scenario(scenario.text) == scenario


def test_a_catch_that_cannot_be_taken_is_counted_and_shown():
    stock = varied_stock(f_cap=0.5, recruitment_sigma=0.8)
    result = engine.project(stock, scenarios=["catch=1500", "f=3"], single_paths=20)
    capped, given = result.scenarios
    at_cap = capped.f.paths == 0.5
    assert 0 < capped.probability_capped[-1] < 1
    assert np.all(capped.catch.paths[at_cap] < 1500)
    assert capped.catch.paths[:, 1:][~at_cap[:, 1:]] == pytest.approx(1500, rel=1e-11)
    assert (given.f.mean[-1], given.probability_capped.max()) == (3, 0)
    assert "catch=1500 the catch cannot be taken in up to" in result.warnings[0]
    assert "might not be taken" in catalogue.charts(result)["catch"]().title
    assert "can fall short" in catalogue.charts(result)["ssb"]().panels[0].title


def test_a_catch_from_no_fish_falls_short_even_in_the_terminal_year():
    stock = small_stock(numbers=(0, 0, 0), current_f=None, current_catch=5)
    result = engine.project(stock, scenarios=["catch=0"], recruitment_model="zero")
    assert result.scenarios[0].probability_capped.tolist() == [1] + [0] * 14
    assert "current_catch cannot be taken" in result.warnings[0]


def test_risks_count_the_simulations_below_each_level():
    stock = small_stock(recruitment_model="empirical")
    result = engine.project(stock, scenarios=["catch=190"], ssb_limit=350)
    ssb, outcome = Simulator(stock).paths([Rate(0.2), *[Catch(190)] * 14]).ssb, result.scenarios[0]
    assert outcome.probability_below_target == pytest.approx((ssb < result.ssb_target).mean(axis=1))
    assert outcome.probability_below_limit == pytest.approx((ssb < 350).mean(axis=1))
    assert outcome.probability_ever_below_limit == (ssb[1:] < 350).any(axis=0).mean()
    assert 0 < outcome.probability_ever_below_limit < 1
    assert engine.project(stock).ssb_limit == result.ssb_target / 2
    assert engine.project(stock, b_lim=123).ssb_limit == 123


def test_current_f_is_that_of_the_hardest_fished_region():
    stock = varied_stock()
    tabled, given = (
        engine.project(stock, **more).scenarios[0] for more in ({}, {"current_f": 0.4})
    )
    assert given.f.mean[0] == 0.4
    for name, region in given.regions.items():
        assert region.f.mean[0] / 0.4 == pytest.approx(
            tabled.regions[name].f.mean[0] / tabled.f.mean[0]
        )


def test_a_likely_thousands_mark_is_pointed_out():
    cod = sample_stock("simulated_cod_2024")
    assert "If you meant 120500" in engine.project(cod, scenarios=["catch=120,500"]).warnings[0]
    assert engine.project(small_stock(), scenarios=["catch=100,110"]).warnings == []


@pytest.mark.parametrize(
    "scenario",
    [
        "",
        "f=-1",
        "f=",
        "f=,",
        "catch=-5",
        "catch=spr",
        "f=threshold",
        "f=nan",
        "catch=35,000",
        "0.1",
        "catch=f=1",
    ],
)
def test_an_unreadable_scenario_is_refused(yearclass, scenario):
    stock = SAMPLES / "simulated_cod_2024"
    assert "scenario" in yearclass.refusal("project", stock, "--scenario", scenario)


def one_sex_draws():
    columns = rows(draw=(1, 2), region=("R0",), age=range(2, 10))
    return with_table(varied_stock(1), "draws", columns | {"numbers": np.ones(16)})


@pytest.mark.parametrize(
    ("stock", "options", "word"),
    [
        (small_stock(numbers=None), {}, "numbers"),
        (small_stock(current_f=None), {}, "current_f"),
        (small_stock(recruits=None), {}, "mean_recruitment"),
        (small_stock(recruits=None), {"recruitment_model": "zero"}, "scenario.*mean_recruitment"),
        (small_stock(), {"scenarios": ["f=msy"]}, "scenario.*steepness"),
        (small_stock(), {"spr_target": 1e-9}, "scenario"),
        (small_stock(), {"recruitment_model": "curve"}, "steepness"),
        (small_stock(steepness=0.7), {"recruitment_model": "curve"}, "unfished_recruitment"),
        (small_stock(recruits=(5,)), {"recruitment_model": "empirical"}, "recruits"),
        (
            small_stock(recruits=(5, 0)),
            {"recruitment_model": "inverse_gaussian"},
            "recruits, year 2001",
        ),
        (varied_stock(), {"recruitment_model": "curve", "equilibrium_f": 50}, "equilibrium_f"),
        (
            with_table(small_stock(), "draws", {"draw": [4], "age": [1], "numbers": [1]}),
            {},
            "draw 4",
        ),
        (one_sex_draws(), {}, "draws.*sex"),
        (small_stock(), {"scenarios": ["f=0"] * 51}, "Too many scenarios"),
        (varied_stock(20, 30), {"recruitment_sigma": 1, "simulations": 100_000}, "numbers to hold"),
        (
            varied_stock(3, 30),
            {"recruitment_sigma": 1, "simulations": 100_000, "projection_years": 1000},
            "steps of work",
        ),
    ],
)
def test_refusals_name_what_is_wrong(stock, options, word):
    with pytest.raises(engine.InputError, match=word):
        engine.project(stock, **options)


@pytest.mark.parametrize(
    ("stock", "options"),
    [
        (varied_stock(2, recruitment_sigma=0.4, spatial="independent"), {"single_paths": 2}),
        (small_stock(), {"scenarios": [f"catch={amount}" for amount in range(0, 500, 100)]}),
        (small_stock(recruitment_sigma=0.4), {"projection_years": 1}),
        (small_stock(numbers=(0, 0, 0), mean_recruitment=0), {}),
        (small_stock(recruits=None, recruitment_model="zero"), {"scenarios": ["f=1,2,3,4"]}),
        (small_stock(numbers=None, spawning_output_scale=40), {"equilibrium_f": 0}),
    ],
)
def test_every_chart_and_table_can_be_shown(stock, options):
    assert_presentable(engine.project(stock, **options))


def test_the_rule_is_drawn_with_the_f_that_it_sets():
    result = engine.project(small_stock())
    status, f = 330 / result.ssb_target, result.scenarios[0].f.mean[1]
    assert status < 1
    title = catalogue.charts(result)["rule"]().title
    assert title == f"At {status:.0%} of the target, the threshold rule sets F = {f:.3f} for 2004"


def test_the_command_draws_single_paths(yearclass, tmp_path, monkeypatch):
    written = []
    monkeypatch.setattr(
        "engine.cli.analyse._write_figures", lambda result, _: written.append(result)
    )
    yearclass.text(
        "project", SAMPLES / "simulated_cod_2024", "--single-paths", 2, "--figures", tmp_path
    )
    marks = catalogue.charts(written[0])["ssb"]().panels[0].marks
    assert sum("path" in getattr(mark, "name", "") for mark in marks) == 2
