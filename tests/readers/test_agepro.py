"""AGEPRO's input and bootstrap files."""

import numpy as np
import pytest
from scipy.optimize import brentq

import engine
from engine.base.messages import Message, Severity
from engine.dynamics.recruit_table import TableRecruits
from tests.readers import invented
from tests.readers.invented import SELECTIVITY, WEIGHT, caught
from tests.readers.invented_projections import (
    EXACT,
    LANDED,
    MATURITY,
    MORTALITY,
    NUMBERS,
    agepro,
    next_year,
    recruit,
    schedule,
)
from tests.readers.reading import read, refusal, warns


def decisive(stock, words):
    grave = (said for said in stock.warnings if Message(said).severity == Severity.DECISIVE)
    return any(words in said for said in grave)


def test_agepro_mixes_fleets_by_their_first_f():
    stock = read(invented.agepro())
    f = 0.1 * SELECTIVITY + 0.3
    assert stock.tables["at_age"]["selectivity"] == pytest.approx(f / 0.4)
    assert stock.tables["at_age"]["catch_weight"] == pytest.approx(WEIGHT[-1] + 0.1 * 0.3 / f)
    assert stock.tables["at_age"]["weight"] == pytest.approx(WEIGHT[-1])
    assert stock.tables["at_age"]["numbers"] == pytest.approx(invented.NUMBERS[-1])
    assert stock.tables["draws"].rows == 10
    settings = stock.settings
    assert (settings.current_catch, settings.mean_recruitment) == (150, 1075)
    assert (settings.f_before_spawning, settings.m_before_spawning) == (0.2, 0.25)
    assert dict(stock.official) == {"ssb_threshold": 2000, "f_threshold": 0.3}
    assert warns(stock, "an SSB of 2,000 t and an F of 0.300")
    assert read(invented.agepro("0 1 1\n0.2 5 5\n0.1 5 5")).settings.current_f == pytest.approx(0.3)
    assert warns(read(invented.agepro("1 1 1\n5 5 5\n5 5 5")), "equally")


def test_agepros_bootstrap_file_is_known_by_its_contents():
    renamed = {f"{at}.txt": text for at, text in enumerate(invented.agepro().values())}
    assert read(renamed).tables == read(invented.agepro()).tables


def test_agepro_needs_whole_files_and_names_what_it_cannot_read():
    text, draws = invented.agepro().values()
    assert "ends early" in refusal({"a.inp": text.partition("[HARVEST]")[0]})
    assert "ends early" in refusal({"a.inp": text, "a.bsn": draws.splitlines()[0]})
    assert "AGEPRO input" in refusal({"a.bsn": draws})
    assert warns(read({"a.inp": text}), ".bsn")
    other_model = read({"a.inp": text.replace("\n14\n", "\n7\n")})
    assert other_model.mean_recruitment is None
    assert warns(other_model, "mean_recruitment")


def test_a_run_with_nothing_random_is_followed_year_by_year():
    """Two fleets with discards, rising M, a retrospective adjustment and each kind of harvest."""
    mortality = np.outer([1, 1.1, 1.3], MORTALITY)
    selectivity = np.array([SELECTIVITY, SELECTIVITY[::-1]])
    landed, factors = np.array([LANDED, LANDED**2]), np.array([0.5, 0.6, 0.7, 0.8, 0.9])
    run = agepro(
        fleets=2,
        discards=True,
        NATMORT=schedule(*mortality, dated=True),
        FISHERY=schedule(selectivity[0], selectivity[1] / 2, cvs=[EXACT] * 2),
        DISCARD=schedule(*1 - landed, cvs=[EXACT] * 2),
        DISC_WEIGHT=schedule(WEIGHT[-1] / 2, WEIGHT[-1] / 2, cvs=[EXACT] * 2),
        RETROADJUST=invented.row(factors),
        HARVEST="1 0 2\n200 0.1 0\n0 0.25 300",
    )
    weights = {"landings": landed * WEIGHT[-1], "catch": (1 + landed) / 2 * WEIGHT[-1]}

    def taken(kind, f, year):
        by_fleet = np.array(f)[:, None] * selectivity
        total = by_fleet.sum(axis=0)
        return (caught(numbers, total, mortality[year]) * by_fleet / total * weights[kind]).sum()

    harvests = (
        lambda: [brentq(lambda f: taken("landings", [f, 0], 0) - 200, 1e-6, 2), 0],
        lambda: [0.1, 0.25],
        lambda: [0, brentq(lambda f: taken("catch", [0, f], 2) - 300, 1e-6, 2)],
    )
    numbers, expected = NUMBERS * factors, {"ssb": [], "catch": [], "landings": []}
    for year, harvest in enumerate(harvests):
        f = harvest()
        alive = numbers * np.exp(-0.2 * (f @ selectivity) - 0.25 * mortality[year])
        expected["ssb"].append(alive @ (WEIGHT[-1] * MATURITY))
        for kind in weights:
            expected[kind].append(taken(kind, f, year))
        numbers = next_year(numbers, f @ selectivity + mortality[year], 1000)
    stock = read(run)
    ours = engine.project(stock, scenarios=["official"]).to_dict()["scenarios"][0]
    for quantity, values in expected.items():
        assert ours[quantity]["mean"] == pytest.approx(values, rel=1e-6), quantity
    assert stock.settings.current_catch is None  # the quota is of landings
    assert any("retro_rho" in Message(said).names for said in stock.warnings)


def test_only_a_schedule_with_its_flag_is_dated_and_copies_bring_their_cvs():
    weights, cvs = np.outer([1, 0.9, 0.8], WEIGHT[-1]), np.linspace(0.1, 0.5, 5)
    stock = read(agepro(fleets=2, STOCK_WEIGHT=schedule(*weights, dated=True, cvs=[cvs])))
    by_year, by_fleet = stock.tables["by_year"], stock.tables["selectivity"]
    assert by_year.value_columns == ["weight"]
    assert by_year["weight"] == pytest.approx(weights.ravel())
    assert stock.tables["at_age"]["cv_weight"] == pytest.approx(cvs)
    assert by_fleet.undated["cv_landings_weight"] == pytest.approx(np.tile(cvs, 2))
    last = by_fleet["year"] == 2025
    assert by_fleet["catch_weight"][last] == pytest.approx(np.tile(weights[2], 2))
    assert np.isnan(by_fleet["selectivity"][last]).all()
    assert "by_year" not in read(agepro()).tables


def test_discards_need_the_flag_in_general():
    blocks = {"DISCARD": schedule(1 - LANDED), "DISC_WEIGHT": "-4 0"}
    at_age = read(agepro(discards=True, **blocks)).tables["at_age"]
    assert at_age["landed_fraction"] == pytest.approx(LANDED)
    assert at_age["discard_weight"] == pytest.approx(WEIGHT[-1])
    assert "landed_fraction" not in read(agepro(**blocks)).tables["at_age"]
    assert "[DISCARD]" in refusal(agepro(discards=True))


def test_a_rebuilding_plan_frees_the_years_up_to_its_own():
    stock = read(agepro(years=4, REBUILD="2025 3000 0 75"))
    settings = stock.settings
    assert (settings.rebuild_by, settings.ssb_msy, settings.rebuild_probability) == (
        2025,
        3000,
        0.75,
    )
    assert stock.tables["fleets"].to_lists()["f"] == [0.2, None, None, 0.2]
    assert (settings.rule, settings.projection_years, settings.simulations) == ("assessment", 4, 20)


def test_a_rebuilding_plan_starts_after_the_quotas():
    plan = {"years": 4, "REBUILD": "2026 3000 0 50"}
    stock = read(agepro(HARVEST="1 1 0 0\n300 310 0.2 0.2", **plan))
    assert stock.tables["fleets"].to_lists()["landings"] == [300, 310, None, None]
    answer = engine.advice(stock).to_dict()
    assert answer["years"][0]["catch"] == pytest.approx(310)
    assert answer["rebuilding"]["start_year"] == 2025
    small, large = (
        engine.advice(read(agepro(HARVEST=f"1 0 1 0\n300 0.2 {quota} 0.2", **plan))).to_dict()
        for quota in (10, 40)
    )
    assert small["rebuilding"]["f_rebuild"] > large["rebuilding"]["f_rebuild"]


@pytest.mark.parametrize(
    ("model", "numbers", "expected"),
    [
        (3, "3\n1 2 9", lambda s: 4),
        (14, "3\n9 1 2", lambda s: 3.5),
        (15, "2 3\n1 2\n9 1 2\n4", lambda s: 3.5 if s > 4 else 1.5),
        (4, "2 2\n1 2\n1 4\n6 9\n2 9\n4", lambda s: s * (2 if s > 4 else 0.75)),
        (21, "3\n9 1 2\n4", lambda s: 3.5 * min(1, s / 4)),
        (5, "8 3 0.4", lambda s: 8 * s / (3 + s) * np.exp(0.2)),
        (6, "8 0.3 0.4", lambda s: 8 * s * np.exp(-0.3 * s + 0.2)),
        (8, "-1.5 0.4", lambda s: np.exp(-1.5 + 0.08)),
    ],
)
def test_each_model_of_recruits_is_put_in_our_units(model, numbers, expected):
    """The file counts millions of fish and hundreds of tonnes."""
    stock = read(agepro(RECRUIT=recruit(model, numbers, units="1000000 100")))
    ours = TableRecruits.of(stock).of_simulations(1, [np.array([[0.0, 100, 400, 700]])])
    assert ours[0] == pytest.approx([1000 * expected(s) for s in (0, 1, 4, 7)])
    is_steady = model in (3, 8, 14)
    assert stock.mean_recruitment == (pytest.approx(ours[0, 0]) if is_steady else None)


@pytest.mark.parametrize(("first_age", "expected"), [(1, [10, 20, 15]), (0, [20, 15, 15])])
def test_a_row_of_probabilities_is_for_that_years_spawning(first_age, expected):
    block = "1000 1 9\n3 3\n1 0\n0 1\n0.5 0.5\n1 10\n1 20"
    recruits = TableRecruits.of(read(agepro(models=2, first_age=first_age, RECRUIT=block)))
    ssb = np.ones((4, 1, 1))
    assert [recruits.of_simulations(step, ssb).item() for step in (1, 2, 3)] == expected


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"RECRUIT": recruit(7, "1 2 3 4")}, "model 7"),
        ({"RECRUIT": None}, "no model of recruits"),
        ({"PSTAR": "1\n0.4\n0.3\n2024"}, "[PSTAR]"),
        ({"REBUILD": "2025 3000 1 75"}, "total biomass"),
        ({"CATCH_WEIGHT": "1 0\nweights.dat"}, "another file"),
        ({"BIOLOGICAL": "1\n0.2 0.2 0.3\n0.2 0.2 0.3"}, "time of spawning"),
        ({"HARVEST": None}, "[HARVEST]"),
        ({"OPTIONS": None}, "cut short"),
        ({"NEWER": "1"}, "[NEWER]"),
    ],
)
def test_what_is_not_read_and_changes_the_answer_is_decisive(changes, words):
    assert decisive(read(agepro(**changes)), words)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"HARVEST": "0 0 0 0\n0.2 0.2 0.2 0.2"}, "more numbers follow"),
        ({"HARVEST": "0 3 0\n0.2 0.2 0.2"}, "from 0 to 2"),
        ({"HARVEST": "0 0 0\n0.2 -0.2 0.2"}, "below 0"),
        ({"RETROADJUST": "0.5 0.5"}, "ends early"),
        ({"RECRUIT": recruit(14, "2\n1 2 3")}, "more numbers follow"),
        ({"RECRUIT": recruit(3, "1\n5", units="1000 0")}, "not above 0"),
        ({"models": 2, "RECRUIT": "1000 1 9\n3 3\n" + "0.5 0.2\n" * 3 + "1 1 1 2"}, "sum to 0.7"),
        ({"discards": True, "DISCARD": schedule(100 * LANDED)}, "not a share"),
    ],
)
def test_numbers_that_do_not_fit_are_refused(changes, words):
    assert words in refusal(agepro(**changes))


def test_targets_rest_on_the_recruits_that_a_curve_settles_at():
    answer = engine.advice(read(agepro(RECRUIT=recruit(5, "1500 400 0.2")))).to_dict()
    spawning = invented.standing(MORTALITY) * np.exp(-0.25 * MORTALITY)
    at_target = 0.4 * spawning @ (WEIGHT[-1] * MATURITY)
    settled = 1500 * np.exp(0.1) * at_target - 400
    assert answer["reference_points"]["ssb_msy"] == pytest.approx(settled, rel=1e-6)
    assert any("settles" in said for said in answer["warnings"])


def test_a_curve_that_collapses_at_the_target_has_no_target_ssb():
    with pytest.raises(engine.InputError, match="settle at no level"):
        engine.advice(read(agepro(RECRUIT=recruit(5, "1 400 0.2"))))
