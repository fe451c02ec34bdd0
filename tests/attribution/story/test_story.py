"""The story of a limit."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.attribution.year_classes import last_estimated_year
from engine.base.errors import InputError
from engine.exhibits import catalogue
from engine.exhibits.attribution.story import headline
from engine.stock.table import Table
from engine.workspace.samples import sample_stock
from tests.attribution.by_hand import long_lived
from tests.council.advice.by_hand import ByHand
from tests.council.advice.stocks import ICES, flounder, ling, scaled, with_table
from tests.pages import charts_on, keyed, run_page, words_on
from tests.simulator import (
    AGES,
    PLANTED_CLASS,
    Truth,
    growth,
    logistic,
    planted_pair,
    simulate,
    stock_of,
)
from tests.support import SAMPLES, assert_presentable

FOLDERS = "simulated_plaice_2020", "simulated_plaice_2024"
OLD, NEW = map(sample_stock, FOLDERS)
RULES = ("mid-atlantic", "new-england", "pacific", "north-pacific", "ices", "assessment")


def explain(base=OLD, new=NEW, quantity="abc", **options):
    return engine.explain(base, new, quantity=quantity, **options)


def title(result):
    return next(iter(catalogue.charts(result).values()))().title


def limit(stock, year, quantity="abc", **options):
    rows = engine.advice(stock, advice_years=year - stock.terminal_year, **options).years
    return getattr(rows[-1], quantity)


def with_official(stock, **columns):
    return replace(stock, tables={**stock.tables, "official": Table("official", columns)})


def assert_adds_up(result):
    story, slack = result.story, 1e-7 * max(result.story.start, result.story.end, result.base)
    assert sum(story.steps.values()) == pytest.approx(story.end - story.start, abs=slack)
    for kind in ("re_estimated", "first_estimated", "still_assumed"):
        own = sum(each.effect for each in story.year_classes if each.kind == kind)
        assert own == pytest.approx(story.steps[kind], abs=slack)


def test_a_planted_year_class_is_found_and_named():
    result = explain()
    assert (result.story.cause.step, result.story.cause.year_class) == (
        "first_estimated",
        PLANTED_CLASS,
    )
    assert title(result).endswith(
        "mostly because the 2019 year class is 4.1 times what was assumed"
    )
    assert_presentable(result)


def test_planted_uncaught_quota_is_found_and_named():
    result = explain(*planted_pair(strength=1).values())
    assert result.story.cause.step == "catches"
    assert "mostly because catches in 2021-2024 were 55% of what was assumed" in title(result)
    assert max(result.effects, key=result.effects.get) == "numbers"  # where it would pass unseen


def random_assessment(random, years):
    ages = AGES[: random.choice([9, 12])]
    weight = growth(random.uniform(6, 9), ages=ages)
    truth = Truth(
        f=random.uniform(0.05, 0.5, years),
        ages=ages,
        weight=weight,
        catch_weight=1.1 * weight,
        selectivity=logistic(random.uniform(2.5, 4), 1.5, ages),
        maturity=logistic(random.uniform(3, 4), 1.3, ages),
        natural_mortality=np.full(ages.size, random.uniform(0.15, 0.3)),
        unfished_recruitment=24_000 * random.lognormal(0, 0.8),
        seed=int(random.integers(1000)),
    )
    settings = {
        "last_estimated_year": 1979 + years - random.integers(4),
        "spr_target": random.choice([0.35, 0.4]),
        "recruitment_model": random.choice(["mean", "curve"]),
        "f_cap": random.choice([1, 3]),
        "rebuild_by": random.choice([None, None, 2015]),
    }
    return simulate(truth).stock(f"Run of {years} years", **settings)


@pytest.mark.parametrize("seed", range(12))
def test_the_steps_of_random_pairs_add_up(seed):
    random = np.random.default_rng(seed)
    base, new = (random_assessment(random, 20 + later) for later in (0, random.integers(6)))
    year, quantity = new.terminal_year + random.integers(1, 4), random.choice(["ofl", "abc"])
    options = {"rule": RULES[seed % 6], "msy_btrigger": 90_000, "b_lim": 20_000}
    books = {"adopted": (random.integers(2000, year + 1), 9000), "proposed": 12_000}
    result = explain(base, new, quantity, year=year, **options, **books if seed // 6 % 2 else {})
    assert_adds_up(result)
    assert result.new == limit(new, year, quantity, **options)
    assert ("mostly" in title(result)) <= (result.story.cause.share > 0.5)
    if seed % 4 == 0:
        assert_presentable(result)


def test_the_catches_step_is_the_advice_under_the_real_catches():
    story, real = explain().story, NEW.series("catch")[-5:]
    refished = limit(OLD, 2025, current_catch=real[0], expected_catch=real[1:])
    assert story.steps["expected"] == pytest.approx(limit(OLD, 2025) - limit(OLD, 2021))
    assert story.steps["catches"] == pytest.approx(refished - limit(OLD, 2025))
    assert [row.taken for row in story.catch_years] == pytest.approx(real)


def test_one_changed_class_has_the_whole_effect_of_a_plain_projection():
    base = flounder(rule="north-pacific")
    new = scaled(base, numbers=np.where(np.arange(1, 16) == 4, 3.0, 1.0))
    story = explain(base, new).story
    change = ByHand(new).run(1)[0, 1] - ByHand(base).run(1)[0, 1]
    moved = [each for each in story.year_classes if abs(each.effect) > 1e-6 * change]
    assert [(each.year_class, each.ratio) for each in moved] == [
        (base.terminal_year - 4, pytest.approx(3))
    ]
    assert (story.scale_factor, moved[0].effect) == (1, pytest.approx(change))


def test_a_stock_put_higher_throughout_is_one_rescaling():
    result = explain(flounder(), scaled(flounder(), numbers=1.3))
    assert result.story.scale_factor == pytest.approx(1.3)
    assert result.story.steps["scale"] == pytest.approx(result.change)


def test_the_catches_behind_an_adopted_limit_are_found():
    real = NEW.series("catch")[-5:]
    updated = limit(OLD, 2024, current_catch=real[0], expected_catch=real[1:3])
    story = explain(adopted=(2024, updated)).story
    assert (story.catches_known, story.steps["books"]) == (2022, 0)
    forced = explain(adopted=f"2024={updated}", catches_known=2020)
    assert forced.story.steps["books"] < -0.05 * updated
    assert "do not reproduce" in " ".join(forced.warnings)


def test_the_ends_come_from_the_later_assessments_official_limits():
    ours = limit(NEW, 2025)
    near, far = (
        with_official(NEW, year=[2023, 2024, 2025], abc=[1, 2, x * ours]) for x in (1.05, 2)
    )
    story = explain(with_official(OLD, year=[2024], abc=[7]), near).story
    assert (story.start_year, story.start, story.end) == (2024, 2, 1.05 * ours)
    assert explain(new=far).story.end == ours
    assert not explain(with_official(OLD, year=[2021], abc=[7])).story.adopted


def test_the_official_limit_does_not_undo_a_what_if():
    new = with_official(NEW, year=[2025], abc=[limit(NEW, 2025)])
    result = explain(new=new.with_settings(mean_recruitment=30_000))
    assert result.story.end == result.new != limit(NEW, 2025)


def test_a_catch_that_cannot_be_taken_is_cut_and_there_is_still_an_answer():
    result = explain(scaled(OLD, numbers=0.05).with_settings(current_catch=500))
    assert any(row.taken < row.realised for row in result.story.catch_years)
    assert "could not have given" in " ".join(result.warnings)
    assert_adds_up(result)
    assert_presentable(result)


def test_a_year_without_a_catch_stays_on_the_earlier_terms():
    catch = np.where(NEW.years == 2022, np.nan, NEW.series("catch"))
    result = explain(new=with_table(NEW, "history", catch=catch))
    row = result.story.catch_years[2]
    assert (row.year, row.realised) == (2022, None)
    assert row.taken > row.assumed  # the whole of a limit that uncaught quota has raised
    assert "no catch for 2022" in result.warnings[0]
    assert title(result).endswith("but catches are missing for 2022")
    assert_adds_up(result)
    assert_presentable(result)


def test_recruits_set_to_a_mean_were_not_estimated():
    recruits = np.where(NEW.years > 2021, 20_000 + (NEW.years % 2), NEW.series("recruits"))
    unsaid = NEW.with_settings(last_estimated_year=None)
    assert last_estimated_year(unsaid) == 2024
    assert last_estimated_year(with_table(unsaid, "history", recruits=recruits)) == 2021
    assert explain(recruitment_age=3).story.cause.year_class == PLANTED_CLASS - 2


def test_sexes_fleets_and_regions_add_up():
    base = ling(rule="ices", **ICES)
    result = explain(base, scaled(base, weight=0.9, numbers=1.2), year=2027)
    assert_adds_up(result)
    assert_presentable(result)


def test_a_long_lived_stock_draws_the_classes_that_matter():
    at_age = long_lived(60).tables["at_age"].changed({"numbers": np.exp(-0.1 * np.arange(60))})
    base = stock_of({"at_age": at_age}, rule="new-england", mean_recruitment=1, current_f=0.05)
    result = explain(base, scaled(base, numbers=np.where(np.arange(60) == 30, 5, 1)))
    assert len(catalogue.charts(result)["year_classes"]().panels[0].marks[0].at) == 31
    assert_presentable(result)


def test_one_assessment_against_itself_has_no_cause():
    result = explain(NEW, NEW)
    assert result.to_dict()["story"]["cause"] is None
    assert "stays at" in title(result)
    assert_presentable(result)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"adopted": (2020, 1)}, "from 2021 to 2025"),
        ({"adopted": "2026=1"}, "from 2021 to 2025"),
        ({"adopted": "68203"}, "adopted"),
        ({"proposed": -1}, "proposed"),
        ({"catches_known": 2025}, "catches_known"),
        ({"quantity": "msy", "proposed": 1}, "ofl or abc"),
    ],
)
def test_refusals(options, word):
    with pytest.raises(InputError, match=word):
        explain(**options)


def test_the_story_leads_the_commands_text(yearclass):
    options = "--quantity", "abc", "--adopted", "2024=22000"
    text = yearclass.text("explain", *(SAMPLES / folder for folder in FOLDERS), *options)
    assert text.startswith("The ABC rises from 22,000 to ")


@pytest.mark.parametrize("view", ["story", "year_classes", "catches", "histories", "waterfall"])
def test_each_view_of_the_page(view):
    app = run_page("why_it_changed", OLD, NEW, choices={"explain.limit_view": view})
    assert (charts_on(app), len(app.info), len(app.error)) == (1, 0, 0)


def test_the_page_starts_from_the_limit_that_is_typed():
    app = run_page("why_it_changed", OLD, NEW)
    keyed(app.text_input, "explain.abc.adopted").input("22000").run()
    assert "The ABC rises from 22,000 to" in words_on(app)
    assert (
        "from 22,000" in app.switch_page("pages/stocks.py").run().get("plotly_chart")[0].proto.spec
    )


@pytest.mark.parametrize("page", ["stocks", "why_it_changed"])
@pytest.mark.parametrize("given", [{"rule": None}, {"rule": "assessment", "forecast_f": 0.1}])
def test_the_rule_is_asked_for_before_the_story_is_drawn(page, given):
    app = run_page(page, *(replace(each, given={**each.given, **given}) for each in (OLD, NEW)))
    assert "year class" not in app.get("plotly_chart")[0].proto.spec
    keyed(app.selectbox, "page.setting.rule").select("north-pacific").run()
    assert "2019 year class" in app.get("plotly_chart")[0].proto.spec


def test_a_class_that_another_step_outweighs_is_only_partly_the_cause():
    result = explain()
    story, own = result.story, result.story.steps["first_estimated"]
    classes = [replace(each, effect=0.6 * each.effect) for each in story.year_classes]
    steps = story.steps | {"weight": 0.9 * own}
    told = replace(story, steps=steps, year_classes=classes, cause=replace(story.cause, share=0.5))
    assert "partly because the 2019 year class" in headline(result, told)


def test_a_class_left_out_of_a_rescaling_is_not_blamed_on_its_own_small_revision():
    factors = np.where(AGES == 5, 0.99, 1.3)
    result = explain(NEW, scaled(NEW, numbers=factors))
    odd = min(result.story.year_classes, key=lambda each: each.effect)
    cause = replace(result.story.cause, step="re_estimated", year_class=odd.year_class)
    assert "was not revised up with the rest" in headline(
        result, replace(result.story, cause=cause)
    )


def test_catches_yet_to_be_taken_are_said_to_be_assumed():
    assert not any("not yet known" in said for said in explain().assumptions)
    assert any("of 2025 and 2026 are not yet known" in x for x in explain(year=2027).assumptions)
