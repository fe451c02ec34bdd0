"""Reference points with sexes, fleets and regions."""

import numpy as np
import pytest

import engine
from engine.dynamics.per_recruit import equilibrium, lifetime_sums
from engine.equilibrium.allocation import BASES, fleets_taking, shares_now
from engine.equilibrium.refpoints import compare_spatial
from engine.export.stock_files import write_stock
from engine.stock.edits import ColumnEdit, TableEdit
from engine.stock.movement import movement_blocks, movement_with
from engine.stock.stock import Stock
from engine.stock.table import Table
from engine.workspace.samples import sample_stock
from tests.pages import charts_on, run_page
from tests.simulator import stock_of
from tests.support import SAMPLES, assert_presentable

LING = "simulated_three_regions"


@pytest.fixture(scope="module")
def ling():
    return sample_stock(LING).with_settings(f_before_spawning=0.4, m_before_spawning=0.3)


def settled(stock, f, recruits_from):
    """Step a stock through many years. Returns SSB [region] and catch [fleet, region]."""
    biology = stock.biology
    by_fleet = f[None, :, None, None] * biology.fleet_shares[..., None, None] * biology.selectivity
    fishing, m = by_fleet.sum(axis=0), biology.natural_mortality
    z, numbers, ssb = fishing + m, np.ones(m.shape), np.full(f.size, 1e6)
    for _ in range(900):
        survivors = numbers * np.exp(-z)
        entering = np.outer(recruits_from(ssb), biology.sex_shares)[..., None]
        numbers = np.concatenate([entering, survivors[..., :-1]], axis=2)
        numbers[..., -1] += survivors[..., -1]
        numbers = np.einsum("osa,saor->rsa", numbers, biology.movement)
        spawners = numbers * np.exp(-0.4 * fishing - 0.3 * m)
        ssb = (spawners * biology.weight * biology.maturity).sum(axis=(1, 2))
    return ssb, (numbers * by_fleet / z * -np.expm1(-z) * biology.catch_weight).sum(axis=(2, 3))


def test_the_spr_point_is_where_the_regions_settle(ling):
    point = engine.refpoints(ling).f_spr
    recruits = ling.mean_recruitment * ling.recruitment_shares
    ssb, catch = settled(ling, point.regional_f, lambda _: recruits)
    assert [region.ssb for region in point.regions.values()] == pytest.approx(ssb)
    assert [region.yield_ for region in point.regions.values()] == pytest.approx(catch.sum(axis=0))
    assert list(point.fleets.values()) == pytest.approx(catch.sum(axis=1))
    assert ssb.sum() / settled(ling, np.zeros(3), lambda _: recruits)[0].sum() == pytest.approx(0.4)


def test_no_nearby_fishing_beats_the_local_msy(ling):
    point = engine.refpoints(ling, spatial="local").f_msy
    r0, h = 34_000 * ling.recruitment_shares, 0.7
    s0 = settled(ling, np.zeros(3), lambda _: r0)[0]

    def total(f):
        return settled(ling, f, lambda s: 4 * h * r0 * s / ((1 - h) * s0 + (5 * h - 1) * s))[
            1
        ].sum()

    assert total(point.regional_f) == pytest.approx(point.yield_)
    for step in np.vstack([np.eye(3), -np.eye(3)]) * 0.01:
        assert total(np.maximum(point.regional_f + step, 0)) <= point.yield_ * (1 + 1e-9)
    assert point.f is None
    assert point.yield_ > engine.refpoints(ling).f_msy.yield_


@pytest.mark.parametrize("steepness", [0.2001, 0.201, 0.9])
def test_an_f_for_each_region_yields_no_less_than_one_for_all(steepness):
    at_age = {"age": [1, 2], "weight": [1, 2], "maturity": [0, 1], "natural_mortality": [0.2] * 2}
    moving = {"from": ["N", "S"], "to": ["S", "N"], "proportion": [0.4, 0.4]}
    tables = {"at_age": at_age | {"selectivity": [50, 100]}, "movement": moving}
    stock = Stock(tables={name: Table(name, columns) for name, columns in tables.items()})
    one, each = (
        engine.refpoints(stock, steepness=steepness, unfished_recruitment=1, spatial=spatial).f_msy
        for spatial in ("global", "local")
    )
    assert each.yield_ >= one.yield_ * (1 - 1e-6) > 0


def test_independent_regions_are_stocks_of_their_own(ling):
    together = engine.refpoints(ling, spatial="independent")
    for region in ling.axes.regions:
        tables = {}
        for name in ("at_age", "fleets"):
            table, rows = ling.tables[name], ling.tables[name]["region"] == region
            tables[name] = {key: table[key][rows] for key in table if key != "region"}
        alone = engine.refpoints(
            stock_of(tables | {"selectivity": ling.tables["selectivity"]}, **ling.given)
        )
        assert together.f_spr.regions[region].f == pytest.approx(alone.f_spr.f)
        assert together.f_msy.regions[region].f == pytest.approx(alone.f_msy.f)


def test_slopes_with_movement_are_exact(ling):
    model, shares = ling.biology.model, ling.recruitment_shares
    above, at, below = (np.array(lifetime_sums(model, f, shares)) for f in (0.30001, 0.3, 0.29999))
    np.testing.assert_allclose(at[[1, 3]], (above - below)[[0, 2]] / 2e-5, rtol=1e-7)


def test_the_fast_path_is_the_general_one(ling):
    model, shares = ling.edited(TableEdit("movement", None)).biology.model, ling.recruitment_shares
    general = equilibrium(model, np.full(3, 0.3), shares)[1].sum(axis=1)
    np.testing.assert_allclose(lifetime_sums(model, 0.3, shares), general, rtol=1e-12)


def test_two_identical_sexes_halve_only_ssb():
    plain = sample_stock("bluefish_2022")
    columns = {key: np.tile(column, 2) for key, column in plain.tables["at_age"].items()}
    sexed = stock_of({"at_age": columns | {"sex": ["F"] * 8 + ["M"] * 8}}, **plain.given)
    one, two = engine.refpoints(plain).f_spr, engine.refpoints(sexed).f_spr
    assert (two.f, two.yield_, two.ssb) == pytest.approx((one.f, one.yield_, one.ssb / 2))


@pytest.mark.parametrize("basis", BASES)
def test_fleets_take_the_shares_asked_for(ling, basis):
    table = fleets_taking(ling, {"Trawl": "0,3", "Longline": 0.7}, basis)
    shared = ling.edited(TableEdit("fleets", table))
    assert shares_now(shared, basis) == pytest.approx([0.3, 0.7])
    assert table["f"].sum() == pytest.approx(ling.tables["fleets"]["f"].sum())


def test_catch_shares_from_an_option_or_a_column(yearclass, tmp_path):
    options = "--catch-share", "Trawl=0.25", "--catch-share", "Longline=0.75"
    by_option = yearclass.json("refpoints", SAMPLES / LING, *options)["f_spr"]
    write_stock(sample_stock(LING), tmp_path)
    (tmp_path / "fleets.csv").write_text("fleet,catch share\nTrawl,0.25\nLongline,0.75\n")
    for point in (by_option, yearclass.json("refpoints", tmp_path)["f_spr"]):
        assert point["fleets"]["Trawl"]["yield"] / point["yield"] == pytest.approx(0.25)
    assert "sum to 0.25" in yearclass.refusal("refpoints", tmp_path, *options[:3], "Longline=0")


def test_an_unlisted_stay_is_the_remainder_and_a_matrix_holds_until_the_next(ling):
    rows = {"age": [3, 6], "from": ["Inshore"] * 2, "to": ["Slope"] * 2, "proportion": [0.2, 0.5]}
    movement = ling.edited(TableEdit("movement", Table("movement", rows))).biology.movement
    assert movement[0, :, 0, 2].tolist() == [0, 0, 0.2, 0.2, 0.2] + [0.5] * 7
    assert movement.sum(axis=3) == pytest.approx(1)


def test_retyping_one_block_of_movement_leaves_the_others(ling):
    leaving = dict.fromkeys([(1, 0), (1, 2), (2, 0), (2, 1)], "0") | {(0, 1): "0,5", (0, 2): "0.1"}
    edited = ling.edited(TableEdit("movement", movement_with(ling, 1, leaving)))
    young, old = movement_blocks(edited)
    assert young.proportions == pytest.approx(movement_blocks(ling)[0].proportions)
    assert old.proportions.tolist() == [[0.4, 0.5, 0.1], [0, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (ColumnEdit("movement", "proportion", 0.5), "movement"),
        (ColumnEdit("fleets", "f", 0), "region"),
        (TableEdit("fleets", Table("fleets", {"fleet": ["Trawl"], "f": [1]})), "fleet"),
        (TableEdit("fleets", None), "fleets"),
        (TableEdit("regions", Table("regions", {"region": ["Banks"]})), "region"),
    ],
)
def test_tables_that_disagree_are_refused(ling, edit, words):
    with pytest.raises(engine.InputError, match=words):
        engine.refpoints(ling.edited(edit))


def test_ricker_needs_one_curve(ling):
    with pytest.raises(engine.InputError, match="ricker"):
        engine.refpoints(ling, stock_recruit="ricker", spatial="local")
    assert list(compare_spatial(ling.with_settings(stock_recruit="ricker")).under) == ["global"]


@pytest.mark.parametrize("spatial", ["global", "local", "independent"])
def test_results_can_be_shown(ling, spatial):
    assert_presentable(engine.refpoints(ling, spatial=spatial))
    assert_presentable(compare_spatial(ling.with_settings(spatial=spatial)))


@pytest.mark.parametrize("view", ["shares_f_spr", "shares_f_msy", "assumptions_f_msy", "movement"])
def test_the_page_draws_each_view(ling, view):
    assert charts_on(run_page("reference_points", ling, choices={"refpoints.view": view})) == 1
