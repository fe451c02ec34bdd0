from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import engine
from engine.attribution.limit_mixtures import GROUPS
from engine.base.errors import InputError
from engine.council.rules import RULES
from engine.stock.table import Table
from tests.council.advice.by_hand import ByHand
from tests.council.advice.stocks import ICES, cod, flounder, ling, scaled, with_table, without
from tests.simulator import stock_of
from tests.support import assert_presentable


def explain(base, new, quantity="abc", **options):
    return engine.explain(base, new, quantity=quantity, **options)


def limit(stock, year, quantity="abc", **options):
    rows = engine.advice(stock, advice_years=year - stock.terminal_year, **options).years
    return getattr(rows[-1], quantity)


def assert_adds_up(result):
    assert sum(result.effects.values()) == pytest.approx(result.change, abs=1e-8 * result.base)


def relabelled(stock, key, label):
    tables = {
        name: table.changed({key: list(map(label, table[key]))}) if key in table else table
        for name, table in stock.tables.items()
    }
    return replace(stock, tables=tables, edits=(), original=None)


def with_rows(stock, name, rows):
    table = Table(name, {key: column[rows] for key, column in stock.tables[name].items()})
    return replace(stock, tables={**stock.tables, name: table}, edits=(), original=None)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("quantity", ["ofl", "abc"])
def test_the_ends_are_the_advice_and_the_effects_join_them(rule, quantity):
    options = {"rule": rule, "msy_btrigger": 110_000, "b_lim": 60_000}
    result = explain(cod(2021), cod(), quantity, year=2026, **options)
    assert result.previous == limit(cod(2021), 2022, quantity, **options)
    assert result.base == limit(cod(2021), 2026, quantity, **options)
    assert result.new == limit(cod(), 2026, quantity, **options)
    assert list(result.effects) == list(GROUPS)
    assert_adds_up(result)


def test_effects_are_the_mean_over_every_order_of_switching():
    base = flounder(rule="north-pacific")
    factors = {"numbers": 1.4, "natural_mortality": 1.2, "maturity": np.linspace(0.5, 1, 15)}
    effects = dict.fromkeys(factors, 0.0)
    for order in permutations(factors):
        stocks = (scaled(base, **{name: factors[name] for name in order[:k]}) for k in range(4))
        for group, step in zip(
            order, np.diff([ByHand(s).run(1)[0, 1] for s in stocks]), strict=True
        ):
            effects[group] += step / 6
    result = explain(base, scaled(base, **factors))
    assert result.effects == pytest.approx(dict.fromkeys(GROUPS, 0) | effects, rel=1e-8)
    assert_presentable(result)


@pytest.mark.parametrize(
    ("rule", "change", "group"),
    [
        ("mid-atlantic", {"ofl_cv": 0.6}, "buffer"),
        ("pacific", {"assessment_year": 2020}, "buffer"),
        ("new-england", {"spr_target": 0.3}, "reference_points"),
        ("ices", {"b_lim": 28_000}, "reference_points"),
        ("new-england", {"current_f": 3}, "current_catch"),
        ("mid-atlantic", {"mean_recruitment": 9000}, "mean_recruitment"),
        ("new-england", {"recruitment_model": "curve"}, "mean_recruitment"),
        ("north-pacific", {"f_before_spawning": 0.6}, "maturity"),
        ("new-england", {"rebuild_by": 2032}, "f_rebuild"),
    ],
)
def test_a_setting_is_credited_to_its_group(rule, change, group):
    base = flounder(rule=rule, **ICES)
    result = explain(base, base.with_settings(**change))
    assert result.change != 0
    assert result.effects == pytest.approx(dict.fromkeys(GROUPS, 0) | {group: result.change})


@pytest.mark.parametrize("year", [None, 2026, 2029])
@pytest.mark.parametrize("rule", ["ices", "pacific"])
def test_regions_fleets_and_lagged_curves_add_up(year, rule):
    base = ling(recruitment_model="curve", spatial="local", fixed_f=0.1, rule=rule, **ICES)
    base = relabelled(base, "age", lambda age: age + 2)
    new = scaled(base.with_settings(steepness=0.5, fixed_f=None), weight=0.9, numbers=1.2)
    new = with_table(new, "fleets", f=new.tables["fleets"]["f"][::-1])
    assert_adds_up(explain(base, new, year=year))


def test_the_order_of_regions_and_fleets_changes_nothing():
    new = with_rows(with_rows(ling(), "regions", [2, 0, 1]), "fleets", [5, 4, 3, 2, 1, 0])
    assert new.axes.fleets != ling().axes.fleets
    result = explain(ling(), new)
    assert result.effects == pytest.approx(dict.fromkeys(GROUPS, 0), abs=1e-6)


def test_other_fleets_are_combined_and_other_regions_leave_no_effects():
    new = relabelled(ling(), "fleet", lambda fleet: f"New {fleet}")
    assert_adds_up(explain(ling(), scaled(new, weight=1.1)))
    staying = without(ling(), "movement")
    result = explain(staying, relabelled(staying, "region", lambda region: f"New {region}"))
    assert result.effects is None
    assert result.change == 0
    assert_presentable(result)


@pytest.mark.parametrize("plain_first", [True, False])
@pytest.mark.parametrize("recruits", ["mean", "curve"])
def test_a_plain_stock_mixes_with_one_of_sexes_fleets_and_regions(plain_first, recruits):
    plain, structured = flounder(terminal_year=ling().terminal_year), ling(spatial="local")
    pair = (plain, structured) if plain_first else (structured, plain)
    result = explain(*pair, rule="pacific", recruitment_model=recruits, f_cap=50)
    assert_adds_up(result)
    assert "one region" in " ".join(result.warnings)


def test_splitting_a_stock_into_identical_sexes_and_regions_has_no_effect():
    plain = flounder(rule="ices", **ICES)
    split = plain.tables["at_age"]
    columns = {name: np.tile(column, 4) for name, column in split.items()}
    columns["numbers"] *= np.repeat([0.15, 0.15, 0.35, 0.35], split.rows)
    columns["sex"] = np.repeat(["female", "male"] * 2, split.rows)
    columns["region"] = np.repeat(["East", "West"], 2 * split.rows)
    halved = {name: level / 2 for name, level in ICES.items()} | {"rule": "ices"}
    settings = {**plain.given, **halved, "mean_recruitment": plain.mean_recruitment}
    result = explain(plain, stock_of({"at_age": columns}, **settings))
    assert result.base > 0
    assert result.effects == pytest.approx(dict.fromkeys(GROUPS, 0), abs=1e-6)


def test_counting_eggs_instead_of_tonnes_has_no_effect():
    eggs = {name: 300 * level for name, level in ICES.items()}
    result = explain(flounder(**ICES), flounder(spawning_output_scale=300, **eggs), rule="ices")
    assert result.base > 0
    assert result.effects == pytest.approx(dict.fromkeys(GROUPS, 0), abs=1e-6)


def test_warnings_are_of_the_years_up_to_the_one_explained():
    base = flounder(fixed_catch=1e9, advice_years=1)
    said = " ".join(explain(base, flounder(), year=2027).warnings)
    assert "cannot be taken in 2026, 2027" in said


@pytest.mark.parametrize("shorter_first", [True, False])
def test_a_shorter_table_is_extended_without_changing_its_limit(shorter_first):
    pair = with_rows(flounder(), "at_age", slice(9)), flounder()
    result = explain(*(pair if shorter_first else pair[::-1]))
    assert result.ages == tuple(range(1, 16))
    assert_adds_up(result)


def test_effects_are_null_if_a_mixture_cannot_take_the_catch():
    result = explain(flounder(), scaled(flounder(current_catch=2e5), numbers=40))
    assert result.effects is None
    assert "mixture" in " ".join(result.warnings)
    assert sum(result.story.steps.values()) == pytest.approx(result.change)


@pytest.mark.parametrize(
    ("new", "options", "words"),
    [
        (cod(rule="pacific"), {}, "rule"),
        (cod(unit="lb"), {}, "unit"),
        (cod(), {"year": 2024}, "year"),
        (cod(), {"method": "keyfitz"}, "method"),
        (with_rows(cod(), "at_age", slice(1, None)), {}, "first ages"),
        (with_rows(cod(), "at_age", slice(11)), {"plus_group": False}, "plus_group"),
    ],
)
def test_refusals(new, options, words):
    with pytest.raises(InputError, match=words):
        explain(cod(2021), new, **options)
