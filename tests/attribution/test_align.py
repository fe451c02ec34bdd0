"""Assessments of unlike structure: aligning changes neither, and invents no cause."""

import numpy as np
import pytest

import engine
from engine.attribution.change import METHODS
from engine.stock.edits import TableEdit
from engine.stock.table import Table
from engine.workspace.samples import sample_stock
from tests.attribution.by_hand import long_lived
from tests.simulator import stock_of
from tests.support import assert_presentable

PLAIN, REGIONS = long_lived(8), sample_stock("simulated_three_regions")
ROWS = PLAIN.tables["at_age"].to_lists()


def repeated(key, labels, rows=ROWS):
    copies = {name: column * len(labels) for name, column in rows.items()}
    return copies | {key: np.repeat(labels, len(rows["age"]))}


def variant(tables, **settings):
    return stock_of({"at_age": ROWS} | tables, **dict(PLAIN.given) | settings)


def with_fleets(names, f, tilt=1.0):
    rows = repeated("fleet", names, {name: ROWS[name] for name in ("age", "selectivity")})
    rows["selectivity"] = np.array(rows["selectivity"]) * np.where(rows["fleet"] == "b", tilt, 1)
    at_age = {name: column for name, column in ROWS.items() if name != "selectivity"}
    return variant({"at_age": at_age, "selectivity": rows, "fleets": {"fleet": names, "f": f}})


def with_regions(names, mortality=(0.15, 0.15), **settings):
    at_age = repeated("region", names) | {"natural_mortality": np.repeat(mortality, 8)}
    movement = {"from": [min(names)], "to": [max(names)], "proportion": [0.2]}
    return variant({"at_age": at_age, "movement": movement}, **settings)


def older_rows(count):
    longer = {name: column + column[-1:] * count for name, column in ROWS.items()}
    return variant({"at_age": longer | {"age": np.arange(1, 9 + count)}})


def causes(base, new, **options):
    return {
        group for group, effect in engine.explain(base, new, **options).effects.items() if effect
    }


TWO_SEXES = variant({"at_age": repeated("sex", ["female", "male"])}, female_fraction=0.4)
SHAPES = {
    "plain": PLAIN,
    "younger": long_lived(11, first=0),
    "no plus group": long_lived(6, first=2, plus_group=False),
    "two sexes": TWO_SEXES,
    "two fleets": with_fleets(["a", "b"], [0.1, 0.3], tilt=0.5),
    "three regions": REGIONS,
    "independent": REGIONS.with_settings(spatial="independent"),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "same", [older_rows(3), TWO_SEXES, with_fleets(["a", "b"], [1, 2]), with_regions(["N", "S"])]
)
def test_cutting_a_stock_into_identical_parts_causes_nothing(same, method):
    assert causes(PLAIN, same, method=method) == causes(same, PLAIN, method=method) == set()


def test_counting_only_females_has_its_own_line():
    result = engine.explain(PLAIN, TWO_SEXES, quantity="ssb_msy")
    assert result.effects["sexes_counted"] == pytest.approx(-0.6 * result.base)
    assert causes(PLAIN, TWO_SEXES, quantity="ssb_msy") == {"sexes_counted"}


@pytest.mark.parametrize("new", SHAPES)
@pytest.mark.parametrize("base", list(SHAPES)[:5])
def test_aligning_changes_neither_end(base, new):
    stocks = SHAPES[base], SHAPES[new]
    points = [engine.refpoints(stock).f_spr for stock in stocks]
    for quantity, key, held in (("msy", "yield_", False), ("ssb_msy", "ssb", True)):
        result = engine.explain(*stocks, quantity=quantity, method="horiuchi", f_as_input=held)
        assert [result.base, result.new] == pytest.approx([getattr(p, key) for p in points])
        assert sum(result.effects.values()) == pytest.approx(result.change, abs=1e-6 * result.base)


def test_fleets_and_regions_are_matched_by_name():
    assert (
        causes(with_fleets(["a", "b"], [1, 3], 0.5), with_fleets(["b", "a"], [6, 2], 0.5)) == set()
    )
    north_first = with_regions(["N", "S"], (0.1, 0.2))
    assert causes(north_first, with_regions(["S", "N"], (0.2, 0.1))) == set()


def test_a_fleet_that_starts_to_fish_shows_as_shares():
    idle, fishing = with_fleets(["a", "b"], [1, 0], 0.1), with_fleets(["a", "b"], [1, 1], 0.5)
    assert causes(idle, fishing, quantity="f_spr") == {"fleet_shares"}


def test_movement_and_sexes_by_age_add_up():
    tables = REGIONS.tables["at_age"], REGIONS.tables["movement"]
    lighter = tables[0].changed({"weight": tables[0]["weight"] * 0.9})
    moves = Table("movement", {"from": ["Inshore"], "to": ["Slope"], "proportion": [0.1]})
    new = REGIONS.edited(TableEdit("at_age", lighter), TableEdit("movement", moves))
    result = engine.explain(REGIONS, new, method="horiuchi")
    answer = result.to_dict()
    for group in ("weight", "movement"):
        by_sex = np.add(*(answer["by_sex"][sex][group] for sex in ("female", "male")))
        assert by_sex == pytest.approx(answer["by_age"][group])
        assert by_sex.sum() == pytest.approx(answer["effects"][group], abs=1e-8 * result.base)
    assert_presentable(result)


def test_eggs_against_tonnes_compare_only_in_f_and_yield():
    eggs = PLAIN.with_settings(spawning_output_scale=1e5)
    assert causes(PLAIN, eggs) == set()
    assert "units" in engine.explain(PLAIN, eggs).warnings[0]
    with pytest.raises(engine.InputError, match="units"):
        engine.explain(PLAIN, eggs, quantity="ssb_msy")


@pytest.mark.parametrize(
    ("base", "new", "word"),
    [
        (PLAIN, long_lived(5, first=20), "no age in common"),
        (REGIONS, with_regions(["N", "S"]), "region"),
        (REGIONS, SHAPES["independent"], "spatial"),
        (PLAIN, SHAPES["independent"], "independent"),
        (PLAIN, long_lived(8, columns={"maturity": np.zeros(8)}), "no fish ever spawns"),
    ],
)
def test_refusals(base, new, word):
    with pytest.raises(engine.InputError, match=word):
        engine.explain(base, new, quantity="f_spr")
