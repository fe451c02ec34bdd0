"""The command: what it prints, saves and refuses."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.export.stock_files import write_stock
from engine.stock.table import Table
from tests.crosschecks.vpa.stocks import catch_stock, correlation_table, random_catch
from tests.simulator import three_regions
from tests.support import SAMPLES, assert_presentable

COD = SAMPLES / "simulated_cod_2024"
GOOD = random_catch(4, 3)


def with_cell(value, at=(1, 1)):
    catch = GOOD.copy()
    catch[at] = value
    return catch


def test_the_readable_answer(yearclass):
    text = yearclass.text("vpa", COD, "--terminal-f", 0.3, "--multipliers", "0.9 1")
    assert all(words in text for words in ("F weighted", "Reference F", "Terminal F changed"))


def test_a_saved_stock_feeds_the_other_verbs(yearclass, tmp_path):
    answer = yearclass.json("vpa", COD, "--save", tmp_path, "--spawning-output-scale", 0.5)
    saved, last = engine.read_stock(tmp_path), answer["history"][-1]
    assert saved.tables["at_age"]["numbers"].tolist() == answer["next_numbers"]
    assert saved.tables["at_age"]["selectivity"].tolist() == answer["selectivity"]
    assert saved.biology.maturity == pytest.approx(engine.read_stock(COD).biology.maturity / 2)
    assert (saved.name, saved.terminal_year) == ("Simulated cod 2024", 2025)
    assert saved.settings.current_f == saved.settings.recent_f == max(answer["reference_f"])
    assert saved.series("f")[-5:].mean() == pytest.approx(saved.settings.current_f)
    assert saved.mean_recruitment == pytest.approx(saved.series("recruits").mean())
    assert saved.series("ssb")[-1] == last["ssb"]
    assert yearclass.json("refpoints", tmp_path)["f_spr"]["spr"] == pytest.approx(0.4)
    assert yearclass.json("project", tmp_path, "--projection-years", 2)
    assert yearclass.json("replacement-yield", tmp_path, "--catchability", "spring=0.6")["nll"]


def test_saving_never_overwrites_the_inputs(yearclass, tmp_path):
    write_stock(catch_stock(GOOD), tmp_path)
    before = (tmp_path / "at_age.csv").read_bytes()
    assert "another folder" in yearclass.refusal("vpa", tmp_path, "--save", tmp_path)
    assert (tmp_path / "at_age.csv").read_bytes() == before


def test_a_skipped_year_and_a_negative_catch_are_named(yearclass, tmp_path):
    write_stock(catch_stock(GOOD), tmp_path)
    for rows, year in (("2001,3,2,1\n2003,3,2,1", 2002), ("2001,3,2,1\n2002,3,-2,1", 2002)):
        (tmp_path / "catch_at_age.csv").write_text(f"year,1,2,3+\n{rows}\n")
        message = yearclass.refusal("vpa", tmp_path)
        assert "catch" in message
        assert f"year {year}" in message


@pytest.mark.parametrize(
    ("catch", "changes", "message"),
    [
        (with_cell(np.nan), {}, "column 2, year 2002: the catch is blank"),
        (0 * GOOD, {}, "every catch is 0"),
        (GOOD, {"terminal_f": None}, "terminal_f"),
        (GOOD, {"terminal_f": 1e-200}, "too large to compute"),
        (GOOD, {"at_age": {"selectivity": [0, 0, 0]}}, "terminal F"),
        (GOOD, {"at_age": {"selectivity": [0, 1, 1]}}, "age 1 in 2004 .* terminal F"),
        (GOOD, {"tables": {"history": {"year": [2002], "oldest_age_f": [0]}}}, "terminal.*2002"),
        (GOOD, {"reference_years": "2000-2003"}, "from 2001 to 2004"),
        (GOOD, {"at_age": {"age": [2, 3, 4]}}, "ages 1-3, but at_age has ages 2-4"),
        (GOOD, {"at_age": {"natural_mortality": None}}, "natural_mortality"),
        (GOOD, {"at_age": {"catch_cv": [0.1, np.nan, 0.1]}}, "catch_cv, age 2"),
        (GOOD, {"tables": correlation_table(np.eye(2))}, "same ages"),
        (GOOD, {"tables": correlation_table(np.tri(3))}, "not symmetric"),
        (GOOD, {"tables": correlation_table(0.5 * np.eye(3))}, "with itself"),
        (GOOD, {"tables": correlation_table(1.9 * np.eye(3) - 0.9)}, "cannot all hold"),
        (GOOD, {"multipliers": [1e6]}, "multipliers cannot pass"),
        (GOOD, {"multipliers": range(1001)}, "Too many multipliers"),
        (np.ones((300, 200)), {"reference_years": "2001-2300"}, "Too many derivatives"),
    ],
)
def test_refusals(catch, changes, message):
    with pytest.raises(engine.InputError, match=message):
        engine.vpa(catch_stock(catch, **changes))


def test_structure_is_refused_by_name():
    plain = catch_stock(GOOD)
    regions = {"region": ["North", "South"]}
    fleets = {"fleet": ["Trawl", "Line"], "f": [0.1, 0.2]}
    stocks = {
        "sex": replace(plain, tables={**plain.tables, **three_regions().tables}),
        "region": replace(plain, tables={**plain.tables, "regions": Table("regions", regions)}),
        "fleet": replace(plain, tables={**plain.tables, "fleets": Table("fleets", fleets)}),
    }
    for key, stock in stocks.items():
        with pytest.raises(engine.InputError, match=f"takes one {key}"):
            engine.vpa(stock)


@pytest.mark.parametrize(
    "stock",
    [
        catch_stock(random_catch(zeros=0.3), catch_cv=0.2, terminal_f_cv=0.3),
        catch_stock(GOOD[:1]),
        catch_stock(GOOD[:, :1]),
        catch_stock(GOOD * [0, 0, 1]),
        catch_stock(with_cell(0, at=3), reference_years=2004),
        catch_stock(GOOD, at_age={"weight": [0, 0, 0]}),
        catch_stock(GOOD, spawning_output_scale=1e6).with_settings(terminal_f=2),
    ],
    ids=["zeros", "one year", "one age", "plus group only", "closed", "weightless", "eggs"],
)
def test_every_chart_and_table_of_an_awkward_stock(stock):
    assert_presentable(engine.vpa(stock))
